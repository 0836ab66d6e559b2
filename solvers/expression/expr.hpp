#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "solvers/expression/operation.hpp"
#include "solvers/numbers/rational.hpp"

namespace odeaudit {

/// The symbol of the independent variable.
inline constexpr const char* time_name = "t";

/// The longest chain of operations in one expression. Building a longer one throws LimitError.
inline constexpr std::size_t max_expression_depth = 5'000;

/// An immutable expression with exact literals. Equal expressions are one node, so comparing is O(1) and
/// common subexpressions are shared. Safe to build and use on any thread.
class Expr {
public:
    Expr();  ///< zero
    Expr(int value);
    explicit Expr(const Rational& value);
    Expr(double value) = delete;  // it would cap every result at 16 digits

    [[nodiscard]] static Expr symbol(std::string name);
    /// A function that the expression language does not define, such as `run.S(3)` or `c.order`.
    [[nodiscard]] static Expr call(std::string name, std::vector<Expr> arguments);
    /// The operation exactly as given; `fold` and the operators below simplify.
    [[nodiscard]] static Expr verbatim(Op op, std::vector<Expr> operands);

    [[nodiscard]] Op op() const;
    [[nodiscard]] const std::vector<Expr>& operands() const;
    [[nodiscard]] const Expr& operand(std::size_t index) const { return operands()[index]; }
    [[nodiscard]] const Rational& value() const;    ///< of a number
    [[nodiscard]] const std::string& name() const;  ///< of a symbol or a call

    [[nodiscard]] bool is_number() const { return op() == Op::number; }
    [[nodiscard]] bool is_zero() const { return is_number() && value() == 0; }
    /// Free of symbols and calls.
    [[nodiscard]] bool is_constant() const;
    /// Holds a division by a literal zero, so that multiplying it by zero must not hide it.
    [[nodiscard]] bool divides_by_zero() const;
    /// The number of nodes when written out without sharing; saturates.
    [[nodiscard]] std::size_t tree_size() const;
    [[nodiscard]] std::size_t hash() const;

    /// The same operation or call on other operands, verbatim.
    [[nodiscard]] Expr with_operands(std::vector<Expr> operands) const;

    friend bool operator==(const Expr& a, const Expr& b) { return a.node_ == b.node_; }

    struct Node;

private:
    explicit Expr(Node&& node);

    std::shared_ptr<const Node> node_;
};

struct ExprHash {
    std::size_t operator()(const Expr& expr) const { return expr.hash(); }
};

template <class Value>
using ExprMap = std::unordered_map<Expr, Value, ExprHash>;

/// The operation, with exact constants folded and the neutral elements (x + 0, 1·x, 0·x, x¹) removed.
[[nodiscard]] Expr fold(Op op, std::vector<Expr> operands);

[[nodiscard]] Expr operator-(const Expr& a);
[[nodiscard]] Expr operator+(const Expr& a, const Expr& b);
[[nodiscard]] Expr operator-(const Expr& a, const Expr& b);
[[nodiscard]] Expr operator*(const Expr& a, const Expr& b);
[[nodiscard]] Expr operator/(const Expr& a, const Expr& b);
[[nodiscard]] Expr pow(const Expr& base, const Expr& exponent);

/// Every distinct node under the roots, each after its operands. Nodes for which `skip` holds are left
/// out, with whatever only they lead to.
[[nodiscard]] std::vector<Expr> postorder(std::span<const Expr> roots,
                                          const std::function<bool(const Expr&)>& skip = nullptr);
[[nodiscard]] std::vector<Expr> postorder(const Expr& root);

[[nodiscard]] std::set<std::string> symbols_in(std::span<const Expr> roots);
[[nodiscard]] std::set<std::string> symbols_in(const Expr& root);

}  // namespace odeaudit
