#include "solvers/expression/kinks.hpp"

#include <algorithm>
#include <unordered_set>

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

}  // namespace odeaudit
