#include "solvers/lanes/streamline.hpp"

#include <algorithm>
#include <ranges>

namespace odeaudit {
namespace {

/// ±magnitude, with the sign not yet applied.
struct SignedExpr {
    Expr magnitude;
    bool negative = false;
    bool varies = false;

    [[nodiscard]] Expr value() const { return negative ? -magnitude : magnitude; }
};

SignedExpr signed_sum(const SignedExpr& a, const SignedExpr& b) {
    if (a.negative == b.negative) {
        return {a.magnitude + b.magnitude, a.negative, true};
    }
    return {a.negative ? b.magnitude - a.magnitude : a.magnitude - b.magnitude, false, true};
}

SignedExpr signed_product(Op op, const SignedExpr& a, const SignedExpr& b) {
    const bool negative = a.negative != b.negative;
    if (negative && !(a.varies && b.varies)) {
        // The side that does not vary takes the sign, once, in the tape's setup.
        return {Expr::verbatim(op, {a.varies ? a.magnitude : -a.magnitude, b.varies ? b.magnitude : -b.magnitude}),
                false, true};
    }
    return {Expr::verbatim(op, {a.magnitude, b.magnitude}), negative, true};
}

SignedExpr streamlined_node(const Expr& node, const std::vector<SignedExpr>& operands, bool keep_divisions) {
    const SignedExpr& a = operands.front();
    const SignedExpr& b = operands.back();
    switch (node.op()) {
        case Op::negate: return {a.magnitude, !a.negative, true};
        case Op::add: return signed_sum(a, b);
        case Op::subtract: return signed_sum(a, {b.magnitude, !b.negative, b.varies});
        case Op::multiply: return signed_product(Op::multiply, a, b);
        case Op::divide:
            return keep_divisions || b.varies ? signed_product(Op::divide, a, b)
                                              : signed_product(Op::multiply, a, {1 / b.magnitude});
        default: break;
    }
    std::vector<Expr> values(operands.size());
    std::ranges::transform(operands, values.begin(), &SignedExpr::value);
    return {node.with_operands(values), false, true};
}

}  // namespace

Tape streamlined_tape(const std::vector<Expr>& outputs, const std::vector<std::string>& variables,
                      const std::vector<std::string>& parameters) {
    const std::vector<Expr> nodes = postorder(outputs);
    ExprMap<bool> decides_a_jump;
    for (const Expr& node : std::views::reverse(nodes)) {
        if (decides_a_jump.contains(node) || is_logical(node.op()) || node.op() == Op::floor || node.op() == Op::ceil) {
            for (const Expr& operand : node.operands()) {
                decides_a_jump.emplace(operand, true);
            }
        }
    }
    ExprMap<SignedExpr> forms;
    for (const std::string& name : variables) {
        forms.emplace(Expr::symbol(name), SignedExpr{Expr::symbol(name), false, true});
    }
    for (const Expr& node : nodes) {
        std::vector<SignedExpr> operands;
        for (const Expr& operand : node.operands()) {
            operands.push_back(forms.at(operand));
        }
        const bool varies = std::ranges::any_of(operands, &SignedExpr::varies);
        forms.emplace(node,
                      varies ? streamlined_node(node, operands, decides_a_jump.contains(node)) : SignedExpr{node});
    }
    std::vector<Expr> result(outputs.size());
    std::ranges::transform(outputs, result.begin(), [&](const Expr& output) { return forms.at(output).value(); });
    return {result, variables, parameters};
}

}  // namespace odeaudit
