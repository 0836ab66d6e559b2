#include <algorithm>
#include <optional>

#include "solvers/expression/apply.hpp"
#include "solvers/expression/expr.hpp"
#include "solvers/expression/tape_runner.hpp"

namespace odeaudit {
namespace {

bool is_literal(const Expr& expr, int value) { return expr.is_number() && expr.value() == value; }

std::optional<Expr> fold_numbers(Op op, const std::vector<Expr>& operands) {
    if (operands.empty() || !std::ranges::all_of(operands, &Expr::is_number)) {
        return std::nullopt;
    }
    const auto operand = [&](std::size_t index) {
        return Number(operands[std::min(index, operands.size() - 1)].value());
    };
    const Number result = apply_op(op, operand(0), operand(1), operand(2));
    return result.is_exact() ? std::optional(Expr(result.exact())) : std::nullopt;
}

/// Zero times the expression is zero only if it has a value.
bool may_be_dropped(const Expr& expr) {
    return !expr.divides_by_zero() &&
           (expr.is_number() || !expr.is_constant() || is_finite(evaluate_constant<Number>(expr)));
}

std::optional<Expr> fold_product(const Expr& a, const Expr& b) {
    if ((a.is_zero() && may_be_dropped(b)) || (b.is_zero() && may_be_dropped(a))) {
        return Expr();
    }
    if (is_literal(a, 1) || is_literal(b, 1)) {
        return is_literal(a, 1) ? b : a;
    }
    if (is_literal(a, -1) || is_literal(b, -1)) {
        return -(is_literal(a, -1) ? b : a);
    }
    return std::nullopt;
}

std::optional<Expr> fold_binary(Op op, const Expr& a, const Expr& b) {
    if (op == Op::multiply) {
        return fold_product(a, b);
    }
    const bool additive = op == Op::add || op == Op::subtract;
    if ((additive && b.is_zero()) || ((op == Op::divide || op == Op::power) && is_literal(b, 1))) {
        return a;
    }
    if (additive && a.is_zero()) {
        return op == Op::add ? b : -b;
    }
    if (additive && b.op() == Op::negate) {
        return fold(op == Op::add ? Op::subtract : Op::add, {a, b.operand(0)});
    }
    if (op == Op::divide && a.is_zero() && may_be_dropped(Expr::verbatim(Op::divide, {1, b}))) {
        return a;
    }
    if (op == Op::power && b.is_zero() && may_be_dropped(a)) {
        return Expr(1);
    }
    return std::nullopt;
}

}  // namespace

Expr fold(Op op, std::vector<Expr> operands) {
    std::optional<Expr> simpler = fold_numbers(op, operands);
    if (!simpler && operands.size() == 2) {
        simpler = fold_binary(op, operands[0], operands[1]);
    }
    if (simpler) {
        return *simpler;
    }
    if (op == Op::negate && operands[0].op() == Op::negate) {
        return operands[0].operand(0);
    }
    if (op == Op::if_else && (operands[0].is_number() || operands[1] == operands[2])) {
        return operands[operands[0].is_zero() ? 2 : 1];
    }
    return Expr::verbatim(op, std::move(operands));
}

Expr operator-(const Expr& a) { return fold(Op::negate, {a}); }
Expr operator+(const Expr& a, const Expr& b) { return fold(Op::add, {a, b}); }
Expr operator-(const Expr& a, const Expr& b) { return fold(Op::subtract, {a, b}); }
Expr operator*(const Expr& a, const Expr& b) { return fold(Op::multiply, {a, b}); }
Expr operator/(const Expr& a, const Expr& b) { return fold(Op::divide, {a, b}); }
Expr pow(const Expr& base, const Expr& exponent) { return fold(Op::power, {base, exponent}); }

}  // namespace odeaudit
