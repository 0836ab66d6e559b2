#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "solvers/expression/expr.hpp"
#include "solvers/expression/syntax_error.hpp"

namespace odeaudit {

/// The deepest nesting of brackets, signs and powers in one expression.
inline constexpr int max_expression_nesting = 200;

/// Where the text names a symbol or a call.
struct NameUse {
    Expr node;
    std::size_t offset;
};

struct ParsedExpression {
    Expr expr;  ///< as written: nothing is folded
    std::vector<NameUse> names;
};

/// Parses the expression language (docs/study-format.md). `declared` holds the names that the text may use,
/// which settle what notation leaves open; any other name still becomes a symbol, for the caller to refuse.
/// Throws SyntaxError.
[[nodiscard]] ParsedExpression parse_with_positions(std::string_view text, const std::set<std::string>& declared = {});

[[nodiscard]] Expr parse_expression(std::string_view text);

}  // namespace odeaudit
