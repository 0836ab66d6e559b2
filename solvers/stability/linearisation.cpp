#include "solvers/stability/linearisation.hpp"

#include <algorithm>
#include <unordered_set>

#include "solvers/expression/derivative.hpp"

namespace odeaudit {

std::vector<Expr> kink_guards(const std::vector<Expr>& functions, const std::vector<std::string>& symbols) {
    std::unordered_set<Expr, ExprHash> varying;
    for (const std::string& symbol : symbols) {
        varying.insert(Expr::symbol(symbol));
    }
    const auto varies = [&](const Expr& node) { return varying.contains(node); };
    std::vector<Expr> guards;
    for (const Expr& node : postorder(functions)) {
        if (std::ranges::none_of(node.operands(), varies)) {
            continue;
        }
        varying.insert(node);
        const Op op = node.op();
        if (op == Op::abs) {
            guards.push_back(node.operand(0));
        } else if (op == Op::floor || op == Op::ceil) {
            guards.push_back(node.operand(0) - node);
        } else if (op == Op::min || op == Op::max || is_comparison(op)) {
            guards.push_back(node.operand(0) - node.operand(1));
        } else if (is_switching(op)) {  // a number that is read as a truth value
            for (std::size_t i = 0; i < (op == Op::if_else ? 1 : node.operands().size()); ++i) {
                if (varies(node.operand(i)) && !is_logical(node.operand(i).op())) {
                    guards.push_back(node.operand(i));
                }
            }
        }
    }
    return guards;
}

Tape linearisation_tape(const std::vector<Expr>& functions, const std::vector<std::string>& states) {
    std::vector<Expr> outputs = functions;
    for (const std::vector<Expr>& row : jacobian(functions, states)) {
        outputs.insert(outputs.end(), row.begin(), row.end());
    }
    std::ranges::copy(kink_guards(functions, states), std::back_inserter(outputs));
    return {outputs, states};
}

bool is_smooth(const Linearisation<Number>& linearisation) {
    const auto all_finite = [](const std::vector<Number>& values) {
        return std::ranges::all_of(values, [](const Number& value) { return is_finite(value); });
    };
    return all_finite(linearisation.values) && std::ranges::all_of(linearisation.jacobian, all_finite) &&
           std::ranges::all_of(linearisation.guards, is_surely_nonzero);
}

}  // namespace odeaudit
