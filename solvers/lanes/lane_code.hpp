#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solvers/lanes/lane_program.hpp"
#include "solvers/lanes/lanes.hpp"

namespace odeaudit {

/// Instructions in the form in which they run. Each stretch of one shape is a call of a loop compiled for that
/// shape, since choosing the code anew for each instruction would take longer than its arithmetic.
class LaneCode {
public:
    /// Where the loops have got to.
    struct Cursor {
        const std::uint32_t* words;
        char* slots;
        const char* prefetch;
        std::size_t prefetch_stride;
    };
    using Loop = void (*)(Cursor* cursor, std::uint32_t count, Op op);

    LaneCode() = default;
    LaneCode(const std::vector<LaneInstruction>& instructions, InstructionSet set);

    void run(Lanes* slots, std::span<const Lanes> needed_soon) const;

private:
    struct Stretch {
        Loop loop;
        std::uint32_t count;
        Op op;
    };

    std::vector<Stretch> stretches_;
    /// For each instruction: the byte offset of its result, and for each term its k and the offsets of its slots.
    std::vector<std::uint32_t> words_;
    std::size_t instruction_count_ = 0;
};

}  // namespace odeaudit
