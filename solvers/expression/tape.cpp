#include "solvers/expression/tape.hpp"

#include <algorithm>
#include <stdexcept>

namespace odeaudit {

Tape::Tape(std::span<const Expr> outputs, const std::vector<std::string>& variables,
           const std::vector<std::string>& parameters)
    : variable_count_(variables.size()), parameter_count_(parameters.size()) {
    ExprMap<Slot> slots;
    for (const std::string& name : variables) {
        slots.emplace(Expr::symbol(name), new_slot(true));
    }
    for (const std::string& name : parameters) {
        slots.emplace(Expr::symbol(name), new_slot(false));
    }
    for (const Expr& node : postorder(outputs, [&](const Expr& node) { return slots.contains(node); })) {
        slots.emplace(node, compile(node, slots));
    }
    for (const Expr& output : outputs) {
        outputs_.push_back(slots.at(output));
    }
}

Slot Tape::new_slot(bool varies) {
    varies_.push_back(varies);
    return static_cast<Slot>(varies_.size() - 1);
}

Slot Tape::emit(Op op, const std::vector<Slot>& operands) {
    const bool varying = std::ranges::any_of(operands, [this](Slot slot) { return varies(slot); });
    const auto operand = [&](std::size_t index) { return operands[index < operands.size() ? index : 0]; };
    const Slot result = new_slot(varying);
    (varying ? body_ : setup_).push_back({op, result, operand(0), operand(1), operand(2)});
    return result;
}

/// By squaring. Products, unlike the general power, have a Taylor series where the base is zero.
Slot Tape::emit_whole_power(Slot base, unsigned long exponent) {
    if (exponent == 1) {
        return base;
    }
    const Slot half = emit_whole_power(base, exponent / 2);
    const Slot square = emit(Op::multiply, {half, half});
    return exponent % 2 == 0 ? square : emit(Op::multiply, {square, base});
}

Slot Tape::compile(const Expr& node, const ExprMap<Slot>& slots) {
    constexpr int max_unrolled_exponent = 1024;
    if (node.op() == Op::symbol || node.op() == Op::call) {
        throw std::invalid_argument("'" + node.name() + "' has no value");
    }
    if (node.operands().empty()) {
        constants_.push_back({new_slot(false), node});
        return constants_.back().slot;
    }
    std::vector<Slot> operands;
    for (const Expr& operand : node.operands()) {
        operands.push_back(slots.at(operand));
    }
    if (node.op() == Op::power && node.operand(1).is_number()) {
        const Rational& exponent = node.operand(1).value();
        if (is_integer(exponent) && exponent >= 1 && exponent <= max_unrolled_exponent) {
            return emit_whole_power(operands[0], exponent.get_num().get_ui());
        }
    }
    return emit(node.op(), operands);
}

}  // namespace odeaudit
