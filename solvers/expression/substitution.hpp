#pragma once

#include <functional>
#include <map>
#include <string>

#include "solvers/expression/expr.hpp"

namespace odeaudit {

using Bindings = std::map<std::string, Expr>;

/// Replaces symbols, all at once, and folds constants. It remembers the nodes it has seen, so applying one
/// substitution to many expressions costs no more than their shared graph.
class Substitution {
public:
    Substitution() = default;
    explicit Substitution(const Bindings& bindings);

    /// Binds a symbol that no expression given so far contained.
    void bind(const std::string& name, const Expr& value);

    [[nodiscard]] Expr operator()(const Expr& expr);

private:
    ExprMap<Expr> replaced_;
};

[[nodiscard]] Expr substitute(const Expr& expr, const Bindings& bindings);

/// Rebuilds the expression from the leaves up, verbatim, putting `change(node)` in place of each node.
[[nodiscard]] Expr rewrite(const Expr& expr, const std::function<Expr(const Expr&)>& change);

}  // namespace odeaudit
