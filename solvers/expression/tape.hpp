#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "solvers/expression/expr.hpp"

namespace odeaudit {

using Slot = std::uint32_t;

/// slots[result] = op(slots[a], slots[b], slots[c]). Unused operands repeat `a`.
struct Instruction {
    Op op;
    Slot result;
    Slot a;
    Slot b;
    Slot c;
};

/// Expressions compiled to straight-line code over numbered slots, each written once. Shared
/// subexpressions are computed once, and small whole powers become products. Both branches of an `if` are
/// computed; an undefined value in the branch not taken does no harm.
///
/// The variables take the first slots, then the parameters.
class Tape {
public:
    struct Constant {
        Slot slot;
        Expr value;  ///< a number or π
    };

    /// Throws std::invalid_argument for a call, or a symbol that is in neither list.
    Tape(std::span<const Expr> outputs, const std::vector<std::string>& variables,
         const std::vector<std::string>& parameters = {});

    [[nodiscard]] std::size_t slot_count() const { return varies_.size(); }
    [[nodiscard]] std::size_t variable_count() const { return variable_count_; }
    [[nodiscard]] std::size_t parameter_count() const { return parameter_count_; }
    [[nodiscard]] const std::vector<Constant>& constants() const { return constants_; }
    /// What depends on constants and parameters alone.
    [[nodiscard]] const std::vector<Instruction>& setup() const { return setup_; }
    /// What depends on a variable.
    [[nodiscard]] const std::vector<Instruction>& body() const { return body_; }
    [[nodiscard]] const std::vector<Slot>& outputs() const { return outputs_; }
    [[nodiscard]] bool varies(Slot slot) const { return varies_[slot]; }

private:
    Slot new_slot(bool varies);
    Slot emit(Op op, const std::vector<Slot>& operands);
    Slot emit_whole_power(Slot base, unsigned long exponent);
    Slot compile(const Expr& node, const ExprMap<Slot>& slots);

    std::size_t variable_count_;
    std::size_t parameter_count_;
    std::vector<bool> varies_;
    std::vector<Constant> constants_;
    std::vector<Instruction> setup_;
    std::vector<Instruction> body_;
    std::vector<Slot> outputs_;
};

}  // namespace odeaudit
