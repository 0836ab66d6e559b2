#include "solvers/expression/derivative.hpp"

#include <algorithm>
#include <stdexcept>

namespace odeaudit {
namespace {

/// d f(a) = f'(a)·da for a function of one operand.
Expr chain_rule(const Expr& node, const Expr& da) {
    const Expr& a = node.operand(0);
    switch (node.op()) {
        case Op::negate: return -da;
        case Op::exp: return node * da;
        case Op::log: return da / a;
        case Op::log10: return da / (a * fold(Op::log, {10}));
        case Op::sqrt: return da / (2 * node);
        case Op::sin: return fold(Op::cos, {a}) * da;
        case Op::cos: return -(fold(Op::sin, {a}) * da);
        case Op::tan: return (1 + pow(node, 2)) * da;
        case Op::asin: return da / fold(Op::sqrt, {1 - pow(a, 2)});
        case Op::acos: return -(da / fold(Op::sqrt, {1 - pow(a, 2)}));
        case Op::atan: return da / (1 + pow(a, 2));
        case Op::sinh: return fold(Op::cosh, {a}) * da;
        case Op::cosh: return fold(Op::sinh, {a}) * da;
        case Op::tanh: return da / pow(fold(Op::cosh, {a}), 2);
        case Op::abs: return fold(Op::if_else, {fold(Op::less, {a, 0}), -da, da});
        default: return 0;  // floor, ceil and not are piecewise constant
    }
}

Expr binary_rule(const Expr& node, const Expr& da, const Expr& db) {
    const Expr& a = node.operand(0);
    const Expr& b = node.operand(1);
    switch (node.op()) {
        case Op::add: return da + db;
        case Op::subtract: return da - db;
        case Op::multiply: return da * b + a * db;
        case Op::divide: return (da - node * db) / b;
        case Op::power: return b * pow(a, b - 1) * da + node * fold(Op::log, {a}) * db;
        case Op::min: return fold(Op::if_else, {fold(Op::less, {a, b}), da, db});
        case Op::max: return fold(Op::if_else, {fold(Op::greater, {a, b}), da, db});
        default: return 0;  // truth values are piecewise constant
    }
}

/// The derivative of the last of `nodes`, which are in postorder.
Expr derivative_of_last(const std::vector<Expr>& nodes, const Expr& symbol) {
    const Expr zero;
    ExprMap<Expr> varying{{symbol, 1}};
    const auto of = [&](const Expr& node) -> const Expr& {
        const auto found = varying.find(node);
        return found == varying.end() ? zero : found->second;
    };
    for (const Expr& node : nodes) {
        const std::vector<Expr>& operands = node.operands();
        if (std::ranges::all_of(operands, [&](const Expr& operand) { return of(operand) == zero; })) {
            continue;
        }
        if (node.op() == Op::call) {
            throw std::invalid_argument("'" + node.name() + "' has no derivative by " + symbol.name());
        }
        if (node.op() == Op::if_else) {
            varying.emplace(node, fold(Op::if_else, {operands[0], of(operands[1]), of(operands[2])}));
        } else if (operands.size() == 2) {
            varying.emplace(node, binary_rule(node, of(operands[0]), of(operands[1])));
        } else {
            varying.emplace(node, chain_rule(node, of(operands[0])));
        }
    }
    return of(nodes.back());
}

}  // namespace

Expr derivative(const Expr& expr, const std::string& symbol) {
    return derivative_of_last(postorder(expr), Expr::symbol(symbol));
}

std::vector<std::vector<Expr>> jacobian(const std::vector<Expr>& functions, const std::vector<std::string>& symbols) {
    std::vector<std::vector<Expr>> rows;
    for (const Expr& function : functions) {
        const std::vector<Expr> nodes = postorder(function);
        const std::set<std::string> present = symbols_in(function);
        std::vector<Expr>& row = rows.emplace_back();
        for (const std::string& symbol : symbols) {
            row.push_back(present.contains(symbol) ? derivative_of_last(nodes, Expr::symbol(symbol)) : Expr());
        }
    }
    return rows;
}

}  // namespace odeaudit
