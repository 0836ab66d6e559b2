#pragma once

#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "solvers/expression/tape.hpp"

namespace odeaudit {

/// One side of an arithmetic instruction. With slots a and b, where k is the constant in slot a:
enum class LaneTerm : std::uint8_t {
    previous,    ///< the result of the instruction before, which is still in registers
    slot,        ///< a
    constant,    ///< k, read once for all lanes
    product,     ///< a·b
    scaled,      ///< k·b
    difference,  ///< a − b
};

/// Arithmetic is `left op right`, so that one instruction does up to three operations of the tape and touches
/// memory for none of the values between them. Any other operation takes whole slots and always stores.
struct LaneInstruction {
    static constexpr Slot nowhere = UINT32_MAX;

    Op op = Op::add;
    LaneTerm left = LaneTerm::slot;
    LaneTerm right = LaneTerm::slot;
    Slot result = nowhere;
    /// a and b of the left term, then of the right one; or the operands of a function.
    std::array<Slot, 4> operands{nowhere, nowhere, nowhere, nowhere};
};

[[nodiscard]] constexpr bool is_arithmetic(Op op) { return op >= Op::add && op <= Op::divide; }

/// A tape in the form that runs fastest on lanes. It does the tape's own operations, so it gives the tape's
/// own bits. Slots hold the variables, the parameters and the outputs in that order, then the constants and the
/// values in between, which share a slot when their lives do not overlap.
struct LaneProgram {
    std::size_t variable_count = 0;
    std::size_t parameter_count = 0;
    std::size_t output_count = 0;
    std::size_t slot_count = 0;
    std::vector<std::pair<Slot, double>> constants;
    std::vector<LaneInstruction> setup;
    std::vector<LaneInstruction> body;
};

[[nodiscard]] LaneProgram compile_for_lanes(const Tape& tape);

}  // namespace odeaudit
