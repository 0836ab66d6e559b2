#include "solvers/lanes/lane_runner.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "solvers/expression/apply.hpp"
#include "solvers/lanes/vectors.hpp"
#include "solvers/support/errors.hpp"

namespace odeaudit {
namespace {

using LaneCode = std::span<const LaneRunner::Encoded>;

constexpr std::size_t max_lane_slots = std::size_t{1} << 18U;  // 64 MB
constexpr int lane_term_count = 6;

constexpr std::uint16_t arithmetic_form(Op op, LaneTerm left, LaneTerm right) {
    const int row = (static_cast<int>(op) - static_cast<int>(Op::add)) * lane_term_count + static_cast<int>(left);
    return static_cast<std::uint16_t>(row * lane_term_count + static_cast<int>(right));
}

/// The switches have vector code; the elementary functions are left to the C library, lane by lane.
constexpr std::uint16_t lane_by_lane_form = 4 * lane_term_count * lane_term_count;
constexpr std::array vector_switches{Op::abs,        Op::min,     Op::max,           Op::less,
                                     Op::less_equal, Op::greater, Op::greater_equal, Op::if_else};

constexpr std::uint16_t function_form(Op op) {
    const auto* const found = std::ranges::find(vector_switches, op);
    return static_cast<std::uint16_t>(lane_by_lane_form + (vector_switches.end() - found));
}

std::uint16_t form_of(const LaneInstruction& instruction) {
    return is_arithmetic(instruction.op) ? arithmetic_form(instruction.op, instruction.left, instruction.right)
                                         : function_form(instruction.op);
}

std::vector<LaneRunner::Encoded> encoded(const std::vector<LaneInstruction>& code) {
    const auto offset = [](Slot slot) {
        return slot == LaneInstruction::nowhere ? slot : static_cast<std::uint32_t>(slot * sizeof(Lanes));
    };
    std::vector<LaneRunner::Encoded> result;
    for (const LaneInstruction& instruction : code) {
        result.push_back({form_of(instruction), instruction.op, offset(instruction.result), {}});
        std::ranges::transform(instruction.operands, result.back().operands.begin(), offset);
    }
    return result;
}

[[gnu::always_inline]] inline Lanes& lanes_at(char* slots, std::uint32_t offset) {
    return *reinterpret_cast<Lanes*>(slots + offset);
}

[[gnu::noinline]] void apply_lane_by_lane(const LaneRunner::Encoded& instruction, char* slots) {
    const Lanes& a = lanes_at(slots, instruction.operands[0]);
    const Lanes& b = lanes_at(slots, instruction.operands[1]);
    const Lanes& c = lanes_at(slots, instruction.operands[2]);
    Lanes& result = lanes_at(slots, instruction.result);
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
        result[lane] = apply_op(instruction.op, a[lane], b[lane], c[lane]);
    }
}

/// The result of the last instruction, held in registers, and the operations that replace it.
template <class V>
struct LaneAccumulator {
    using Vector = typename V::Vector;

    Vector held[V::count];

    template <LaneTerm Form>
    [[gnu::always_inline]] void read(Vector& term, std::size_t part, char* slots, std::uint32_t a, std::uint32_t b) {
        if constexpr (Form == LaneTerm::previous) {
            term = held[part];
        } else if constexpr (Form == LaneTerm::slot) {
            term = V::of(lanes_at(slots, a))[part];
        } else if constexpr (Form == LaneTerm::constant) {
            term = V::of(lanes_at(slots, a))[0];
        } else if constexpr (Form == LaneTerm::product) {
            term = V::of(lanes_at(slots, a))[part] * V::of(lanes_at(slots, b))[part];
        } else if constexpr (Form == LaneTerm::scaled) {
            term = V::of(lanes_at(slots, a))[0] * V::of(lanes_at(slots, b))[part];
        } else {
            term = V::of(lanes_at(slots, a))[part] - V::of(lanes_at(slots, b))[part];
        }
    }

    template <Op Operation, LaneTerm Left, LaneTerm Right>
    [[gnu::always_inline]] void combine(char* slots, const std::array<std::uint32_t, 4>& operands) {
#pragma GCC unroll 16
        for (std::size_t part = 0; part < V::count; ++part) {
            Vector left;
            Vector right;
            read<Left>(left, part, slots, operands[0], operands[1]);
            read<Right>(right, part, slots, operands[2], operands[3]);
            if constexpr (Operation == Op::add) {
                held[part] = left + right;
            } else if constexpr (Operation == Op::subtract) {
                held[part] = left - right;
            } else if constexpr (Operation == Op::multiply) {
                held[part] = left * right;
            } else {
                held[part] = left / right;
            }
        }
    }

    /// As in `apply_op`, a choice is undefined where its condition is.
    template <Op Operation>
    [[gnu::always_inline]] void select(char* slots, const std::array<std::uint32_t, 4>& operands) {
        const Vector zero{};
        const Vector one = zero + 1;
        const Vector undefined = zero + std::numeric_limits<double>::quiet_NaN();
#pragma GCC unroll 16
        for (std::size_t part = 0; part < V::count; ++part) {
            const Vector a = V::of(lanes_at(slots, operands[0]))[part];
            const Vector b = V::of(lanes_at(slots, operands[1]))[part];
            Vector& result = held[part];
            if constexpr (Operation == Op::abs) {
                V::magnitude(result, a);
            } else if constexpr (Operation == Op::min) {
                result = a < b ? a : (a >= b ? b : undefined);
            } else if constexpr (Operation == Op::max) {
                result = a > b ? a : (a <= b ? b : undefined);
            } else if constexpr (Operation == Op::less) {
                result = a < b ? one : (a >= b ? zero : undefined);
            } else if constexpr (Operation == Op::less_equal) {
                result = a <= b ? one : (a > b ? zero : undefined);
            } else if constexpr (Operation == Op::greater) {
                result = a > b ? one : (a <= b ? zero : undefined);
            } else if constexpr (Operation == Op::greater_equal) {
                result = a >= b ? one : (a < b ? zero : undefined);
            } else {
                const Vector c = V::of(lanes_at(slots, operands[2]))[part];
                result = a == zero ? c : (a * zero == zero ? b : undefined);
            }
        }
    }

    [[gnu::always_inline]] void load(const Lanes& from) {
#pragma GCC unroll 16
        for (std::size_t part = 0; part < V::count; ++part) {
            held[part] = V::of(from)[part];
        }
    }

    [[gnu::always_inline]] void store(Lanes& to) const {
#pragma GCC unroll 16
        for (std::size_t part = 0; part < V::count; ++part) {
            V::of(to)[part] = held[part];
        }
    }
};

// The cases of the kernel's switch: exactly the forms that `compile_for_lanes` emits.
// clang-format off
#define LANE_FORM(op, left, right) \
    case arithmetic_form(Op::op, LaneTerm::left, LaneTerm::right): \
        accumulator.template combine<Op::op, LaneTerm::left, LaneTerm::right>(slots, instruction.operands); \
        break;
#define LANE_FORMS_FROM_SCALED(op, left) LANE_FORM(op, left, scaled) LANE_FORM(op, left, difference)
#define LANE_FORMS_FROM_PRODUCT(op, left) LANE_FORM(op, left, product) LANE_FORMS_FROM_SCALED(op, left)
#define LANE_FORMS_FROM_CONSTANT(op, left) LANE_FORM(op, left, constant) LANE_FORMS_FROM_PRODUCT(op, left)
#define LANE_FORMS_FROM_SLOT(op, left) LANE_FORM(op, left, slot) LANE_FORMS_FROM_CONSTANT(op, left)
#define LANE_SORTED_FORMS(op) \
    LANE_FORMS_FROM_SLOT(op, previous) LANE_FORMS_FROM_SLOT(op, slot) LANE_FORMS_FROM_CONSTANT(op, constant) \
    LANE_FORMS_FROM_PRODUCT(op, product) LANE_FORMS_FROM_SCALED(op, scaled) LANE_FORM(op, difference, difference)
#define LANE_SWITCH(op) \
    case function_form(Op::op): accumulator.template select<Op::op>(slots, instruction.operands); break;
#define LANE_DIFFERENCES(left) LANE_FORM(subtract, left, previous) LANE_FORMS_FROM_SLOT(subtract, left)
#define LANE_QUOTIENTS(left) \
    LANE_FORM(divide, left, previous) LANE_FORM(divide, left, slot) LANE_FORM(divide, left, constant)
// clang-format on

struct LaneInterpreter {
    template <class V>
    [[gnu::always_inline]] static void run(LaneCode code, Lanes* storage, std::span<const Lanes> needed_soon) {
        char* const slots = reinterpret_cast<char*>(storage);
        // A little with each instruction, since a burst of prefetches would stall like the loads themselves.
        const char* ahead = reinterpret_cast<const char*>(needed_soon.data());
        const std::size_t stride = needed_soon.size_bytes() / std::max<std::size_t>(code.size(), 1);
        ahead = ahead == nullptr ? slots : ahead;
        LaneAccumulator<V> accumulator{};
        for (const LaneRunner::Encoded& instruction : code) {
            __builtin_prefetch(ahead, 0, 2);
            ahead += stride;
            switch (instruction.form) {
                // clang-format off
                LANE_SORTED_FORMS(add)
                LANE_SORTED_FORMS(multiply)
                LANE_DIFFERENCES(previous) LANE_DIFFERENCES(slot) LANE_DIFFERENCES(constant)
                LANE_DIFFERENCES(product) LANE_DIFFERENCES(scaled) LANE_DIFFERENCES(difference)
                LANE_QUOTIENTS(previous) LANE_QUOTIENTS(slot) LANE_QUOTIENTS(constant)
                LANE_SWITCH(abs) LANE_SWITCH(min) LANE_SWITCH(max) LANE_SWITCH(less) LANE_SWITCH(less_equal)
                LANE_SWITCH(greater) LANE_SWITCH(greater_equal) LANE_SWITCH(if_else)
                    // clang-format on
                    case lane_by_lane_form : apply_lane_by_lane(instruction, slots);
                accumulator.load(lanes_at(slots, instruction.result));  // so that nothing is saved for the call
                break;
                default: __builtin_unreachable();
            }
            if (instruction.result != LaneInstruction::nowhere) {
                accumulator.store(lanes_at(slots, instruction.result));
            }
        }
    }
};

#undef LANE_FORM
#undef LANE_FORMS_FROM_SCALED
#undef LANE_FORMS_FROM_PRODUCT
#undef LANE_FORMS_FROM_CONSTANT
#undef LANE_FORMS_FROM_SLOT
#undef LANE_SORTED_FORMS
#undef LANE_SWITCH
#undef LANE_DIFFERENCES
#undef LANE_QUOTIENTS

}  // namespace

LaneRunner::LaneRunner(const Tape& tape, InstructionSet set)
    : set_(set),
      variable_count_(tape.variable_count()),
      parameter_count_(tape.parameter_count()),
      output_count_(tape.outputs().size()),
      operation_count_(tape.body().size()) {
    if (std::ranges::count(available_instruction_sets(), set) == 0) {
        throw std::invalid_argument("this processor lacks " + std::string(name_of(set)));
    }
    const LaneProgram program = compile_for_lanes(tape);
    if (program.slot_count > max_lane_slots) {
        throw LimitError("the expressions are too large to run side by side");
    }
    setup_ = encoded(program.setup);
    body_ = encoded(program.body);
    slots_.resize(program.slot_count);
    for (const auto& [slot, value] : program.constants) {
        slots_[slot].fill(value);
    }
}

void LaneRunner::prepare() {
    run_kernel<LaneInterpreter>(set_, LaneCode(setup_), slots_.data(), std::span<const Lanes>());
}

void LaneRunner::run(std::span<const Lanes> needed_soon) {
    run_kernel<LaneInterpreter>(set_, LaneCode(body_), slots_.data(), needed_soon);
}

}  // namespace odeaudit
