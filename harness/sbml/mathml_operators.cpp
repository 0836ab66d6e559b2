#include "harness/sbml/mathml_operators.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <utility>

namespace odeaudit::sbml {
namespace {

/// A factorial of a variable is a table up to here, and has no value beyond.
constexpr int largest_tabled_factorial = 20;
constexpr int largest_literal_factorial = 1'000;

template <class... Operands>
Expr node(Op op, const Operands&... operands) {
    return Expr::verbatim(op, {Expr(operands)...});
}

Expr no_value() { return node(Op::divide, 0, 0); }
Expr reciprocal(const Expr& x) { return node(Op::divide, 1, x); }

Expr chained(Op op, const std::vector<Expr>& operands, int if_none) {
    Expr result = operands.empty() ? Expr(if_none) : operands.front();
    for (std::size_t i = 1; i < operands.size(); ++i) {
        result = node(op, result, operands[i]);
    }
    return result;
}

Expr connected(Op op, const std::vector<Expr>& operands, int if_none) {
    std::vector<Expr> conditions;
    std::ranges::transform(operands, std::back_inserter(conditions), as_condition);
    return chained(op, conditions, if_none);
}

/// a < b < c holds when each neighbouring pair does.
Expr related(Op op, const std::vector<Expr>& operands) {
    std::vector<Expr> links;
    for (std::size_t i = 1; i < operands.size(); ++i) {
        const bool same_constant = operands[i - 1] == operands[i] && operands[i].is_constant();
        links.push_back(same_constant ? node(op, 0, 0) : node(op, operands[i - 1], operands[i]));
    }
    return chained(Op::logical_and, links, 1);
}

/// The operands are value, condition, value, condition, …, and perhaps a last value for otherwise.
Expr piecewise(const std::vector<Expr>& operands) {
    Expr result = operands.size() % 2 == 1 ? operands.back() : no_value();
    for (std::size_t piece = operands.size() / 2; piece-- > 0;) {
        result = node(Op::if_else, as_condition(operands[2 * piece + 1]), operands[2 * piece], result);
    }
    return result;
}

Expr factorial_of(const Expr& n) {
    const auto exact = [](const Integer& k) { return Expr(Rational(Integer(factorial(k)))); };
    if (n.is_number() && is_integer(n.value()) && n.value() >= 0 && n.value() <= largest_literal_factorial) {
        return exact(n.value().get_num());
    }
    Expr table = no_value();
    for (int k = largest_tabled_factorial; k >= 0; --k) {
        table = node(Op::if_else, node(Op::equal, n, k), exact(k), table);
    }
    return table;
}

/// a/b rounded toward zero, so that the remainder has the sign of a.
Expr quotient_of(const Expr& a, const Expr& b) {
    const Expr ratio = node(Op::divide, a, b);
    return node(Op::if_else, node(Op::less, ratio, 0), node(Op::ceil, ratio), node(Op::floor, ratio));
}

Expr area_sine(const Expr& x) { return node(Op::log, x + node(Op::sqrt, pow(x, 2) + 1)); }
Expr area_cosine(const Expr& x) { return node(Op::log, x + node(Op::sqrt, pow(x, 2) - 1)); }
Expr area_tangent(const Expr& x) { return node(Op::log, (1 + x) / (1 - x)) / 2; }

std::optional<Expr> of_one(ASTNodeType_t type, const Expr& x, const Expr& pi) {
    static const std::map<ASTNodeType_t, Op> direct{
        {AST_MINUS, Op::negate},         {AST_FUNCTION_ABS, Op::abs},      {AST_FUNCTION_EXP, Op::exp},
        {AST_FUNCTION_LN, Op::log},      {AST_FUNCTION_LOG, Op::log10},    {AST_FUNCTION_ROOT, Op::sqrt},
        {AST_FUNCTION_FLOOR, Op::floor}, {AST_FUNCTION_CEILING, Op::ceil}, {AST_FUNCTION_SIN, Op::sin},
        {AST_FUNCTION_COS, Op::cos},     {AST_FUNCTION_TAN, Op::tan},      {AST_FUNCTION_SINH, Op::sinh},
        {AST_FUNCTION_COSH, Op::cosh},   {AST_FUNCTION_TANH, Op::tanh},    {AST_FUNCTION_ARCSIN, Op::asin},
        {AST_FUNCTION_ARCCOS, Op::acos}, {AST_FUNCTION_ARCTAN, Op::atan}};
    if (direct.contains(type)) {
        return node(direct.at(type), x);
    }
    switch (type) {
        case AST_LOGICAL_NOT: return node(Op::logical_not, as_condition(x));
        case AST_FUNCTION_FACTORIAL: return factorial_of(x);
        case AST_FUNCTION_SEC: return reciprocal(node(Op::cos, x));
        case AST_FUNCTION_CSC: return reciprocal(node(Op::sin, x));
        case AST_FUNCTION_COT: return node(Op::divide, node(Op::cos, x), node(Op::sin, x));
        case AST_FUNCTION_SECH: return reciprocal(node(Op::cosh, x));
        case AST_FUNCTION_CSCH: return reciprocal(node(Op::sinh, x));
        case AST_FUNCTION_COTH: return reciprocal(node(Op::tanh, x));
        case AST_FUNCTION_ARCSEC: return node(Op::acos, reciprocal(x));
        case AST_FUNCTION_ARCCSC: return node(Op::asin, reciprocal(x));
        case AST_FUNCTION_ARCCOT:  // atan(1/x), and π/2 at zero
            return fold(Op::if_else, {fold(Op::less, {x, 0}), -pi / 2, pi / 2}) - node(Op::atan, x);
        case AST_FUNCTION_ARCSINH: return area_sine(x);
        case AST_FUNCTION_ARCCOSH: return area_cosine(x);
        case AST_FUNCTION_ARCTANH: return area_tangent(x);
        case AST_FUNCTION_ARCSECH: return area_cosine(reciprocal(x));
        case AST_FUNCTION_ARCCSCH: return area_sine(reciprocal(x));
        case AST_FUNCTION_ARCCOTH: return area_tangent(reciprocal(x));
        default: return std::nullopt;
    }
}

std::optional<Expr> of_two(ASTNodeType_t type, const Expr& a, const Expr& b) {
    switch (type) {
        case AST_MINUS: return node(Op::subtract, a, b);
        case AST_DIVIDE: return node(Op::divide, a, b);
        case AST_POWER:
        case AST_FUNCTION_POWER: return node(Op::power, a, b);
        // The degree and the base come first.
        case AST_FUNCTION_ROOT: return a == Expr(2) ? node(Op::sqrt, b) : node(Op::power, b, reciprocal(a));
        case AST_FUNCTION_LOG: return a == Expr(10) ? node(Op::log10, b) : node(Op::log, b) / node(Op::log, a);
        case AST_FUNCTION_QUOTIENT: return quotient_of(a, b);
        case AST_FUNCTION_REM: return a - b * quotient_of(a, b);
        case AST_RELATIONAL_NEQ: return related(Op::not_equal, {a, b});
        case AST_LOGICAL_IMPLIES: return node(Op::logical_or, node(Op::logical_not, as_condition(a)), as_condition(b));
        default: return std::nullopt;
    }
}

std::optional<Expr> of_any_number(ASTNodeType_t type, const std::vector<Expr>& operands) {
    switch (type) {
        case AST_PLUS: return chained(Op::add, operands, 0);
        case AST_TIMES: return chained(Op::multiply, operands, 1);
        case AST_FUNCTION_MIN: return operands.empty() ? std::nullopt : std::optional(chained(Op::min, operands, 0));
        case AST_FUNCTION_MAX: return operands.empty() ? std::nullopt : std::optional(chained(Op::max, operands, 0));
        case AST_LOGICAL_AND: return connected(Op::logical_and, operands, 1);
        case AST_LOGICAL_OR: return connected(Op::logical_or, operands, 0);
        case AST_LOGICAL_XOR: return connected(Op::not_equal, operands, 0);
        case AST_RELATIONAL_EQ: return related(Op::equal, operands);
        case AST_RELATIONAL_LT: return related(Op::less, operands);
        case AST_RELATIONAL_LEQ: return related(Op::less_equal, operands);
        case AST_RELATIONAL_GT: return related(Op::greater, operands);
        case AST_RELATIONAL_GEQ: return related(Op::greater_equal, operands);
        case AST_FUNCTION_PIECEWISE: return piecewise(operands);
        default: return std::nullopt;
    }
}

}  // namespace

Expr as_condition(const Expr& expr) { return is_logical(expr.op()) ? expr : node(Op::not_equal, expr, 0); }

std::optional<Expr> apply_mathml(ASTNodeType_t type, const std::vector<Expr>& operands, const Expr& pi) {
    if (auto result = of_any_number(type, operands)) {
        return result;
    }
    if (operands.size() == 1) {
        return of_one(type, operands[0], pi);
    }
    return operands.size() == 2 ? of_two(type, operands[0], operands[1]) : std::nullopt;
}

}  // namespace odeaudit::sbml
