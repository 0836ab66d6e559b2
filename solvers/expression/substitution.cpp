#include "solvers/expression/substitution.hpp"

namespace odeaudit {
namespace {

std::vector<Expr> mapped_operands(const Expr& node, const ExprMap<Expr>& images) {
    std::vector<Expr> operands;
    operands.reserve(node.operands().size());
    for (const Expr& operand : node.operands()) {
        operands.push_back(images.at(operand));
    }
    return operands;
}

}  // namespace

Substitution::Substitution(const Bindings& bindings) {
    for (const auto& [name, value] : bindings) {
        bind(name, value);
    }
}

void Substitution::bind(const std::string& name, const Expr& value) { replaced_[Expr::symbol(name)] = value; }

Expr Substitution::operator()(const Expr& expr) {
    const auto is_done = [this](const Expr& node) { return replaced_.contains(node); };
    for (const Expr& node : postorder(std::span(&expr, 1), is_done)) {
        std::vector<Expr> operands = mapped_operands(node, replaced_);
        replaced_.emplace(node, arity(node.op()) == 0 ? node.with_operands(std::move(operands))
                                                      : fold(node.op(), std::move(operands)));
    }
    return replaced_.at(expr);
}

Expr substitute(const Expr& expr, const Bindings& bindings) { return Substitution(bindings)(expr); }

Expr rewrite(const Expr& expr, const std::function<Expr(const Expr&)>& change) {
    ExprMap<Expr> images;
    for (const Expr& node : postorder(expr)) {
        images.emplace(node, change(node.with_operands(mapped_operands(node, images))));
    }
    return images.at(expr);
}

}  // namespace odeaudit
