#pragma once

#include <span>
#include <vector>

#include "solvers/expression/substitution.hpp"
#include "solvers/expression/tape.hpp"
#include "solvers/numbers/number.hpp"

namespace odeaudit {

/// Runs a tape on double, Real, Ball or Number, at the working precision it was built under.
template <class T>
class TapeRunner {
public:
    explicit TapeRunner(Tape tape, std::span<const T> parameters = {});

    void set_parameters(std::span<const T> parameters);
    [[nodiscard]] T& variable(std::size_t index) { return slots_[index]; }
    void run() { execute(tape_.body()); }
    [[nodiscard]] const T& output(std::size_t index) const { return slots_[tape_.outputs()[index]]; }

    /// Sets the variables, runs, and copies the outputs.
    void evaluate(std::span<const T> variables, std::span<T> outputs);

    [[nodiscard]] const Tape& tape() const { return tape_; }
    [[nodiscard]] const T& slot(Slot index) const { return slots_[index]; }

private:
    void execute(const std::vector<Instruction>& instructions);

    Tape tape_;
    std::vector<T> slots_;
};

/// The value of an expression without symbols, on double, Real, Ball or Number.
template <class T>
[[nodiscard]] T evaluate_constant(const Expr& expr);

}  // namespace odeaudit
