#include "solvers/lanes/lane_code.hpp"

#include <array>
#include <bit>
#include <cstring>
#include <limits>
#include <utility>

#include "solvers/expression/apply.hpp"
#include "solvers/lanes/vectors.hpp"

namespace odeaudit {
namespace {

using TermForm = LaneTerm::Form;
using Word = std::uint32_t;

constexpr bool has_constant(TermForm form) { return form == TermForm::constant || form == TermForm::scaled; }

[[gnu::always_inline]] inline Lanes* next_slot(LaneCode::Cursor& at) {
    return reinterpret_cast<Lanes*>(at.slots + *at.words++);
}

/// A term's operands, decoded.
template <TermForm Form>
struct DecodedTerm {
    double k = 0;
    const Lanes* a = nullptr;
    const Lanes* b = nullptr;

    [[gnu::always_inline]] void decode(LaneCode::Cursor& at) {
        if constexpr (has_constant(Form)) {
            std::memcpy(&k, at.words, sizeof k);
            at.words += 2;
        }
        if constexpr (Form != TermForm::constant) {
            a = next_slot(at);
        }
        if constexpr (Form == TermForm::product || Form == TermForm::difference) {
            b = next_slot(at);
        }
    }

    template <class V>
    [[gnu::always_inline]] void read(typename V::Vector& value, std::size_t part) const {
        if constexpr (Form == TermForm::slot) {
            value = V::of(*a)[part];
        } else if constexpr (Form == TermForm::constant) {
            value = k - typename V::Vector{};  // k in every element
        } else if constexpr (Form == TermForm::scaled) {
            value = k * V::of(*a)[part];
        } else if constexpr (Form == TermForm::product) {
            value = V::of(*a)[part] * V::of(*b)[part];
        } else {
            value = V::of(*a)[part] - V::of(*b)[part];
        }
    }
};

template <Op Operation, TermForm Left, TermForm Right>
struct ArithmeticShape {
    DecodedTerm<Left> left;
    DecodedTerm<Right> right;

    [[gnu::always_inline]] void decode(LaneCode::Cursor& at) {
        left.decode(at);
        right.decode(at);
    }

    template <class V>
    [[gnu::always_inline]] void compute(typename V::Vector& result, std::size_t part) const {
        typename V::Vector a;
        typename V::Vector b;
        left.template read<V>(a, part);
        right.template read<V>(b, part);
        if constexpr (Operation == Op::add) {
            result = a + b;
        } else if constexpr (Operation == Op::subtract) {
            result = a - b;
        } else if constexpr (Operation == Op::multiply) {
            result = a * b;
        } else {
            result = a / b;
        }
    }
};

template <std::size_t Count>
struct SumShape {
    SumShape<Count - 1> earlier;
    DecodedTerm<TermForm::scaled> last;

    [[gnu::always_inline]] void decode(LaneCode::Cursor& at) {
        earlier.decode(at);
        last.decode(at);
    }

    template <class V>
    [[gnu::always_inline]] void compute(typename V::Vector& result, std::size_t part) const {
        typename V::Vector term;
        earlier.template compute<V>(result, part);
        last.template read<V>(term, part);
        result += term;
    }
};

template <>
struct SumShape<2> : ArithmeticShape<Op::add, TermForm::scaled, TermForm::scaled> {};

/// As in `apply_op`, a choice is undefined where its condition is.
template <Op Operation>
struct SwitchShape {
    std::array<const Lanes*, 3> operands;

    [[gnu::always_inline]] void decode(LaneCode::Cursor& at) {
        operands = {next_slot(at), next_slot(at), next_slot(at)};
    }

    template <class V>
    [[gnu::always_inline]] void compute(typename V::Vector& result, std::size_t part) const {
        using Vector = typename V::Vector;
        const Vector zero{};
        const Vector one = zero + 1;
        const Vector undefined = zero + std::numeric_limits<double>::quiet_NaN();
        const Vector a = V::of(*operands[0])[part];
        const Vector b = V::of(*operands[1])[part];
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
            const Vector c = V::of(*operands[2])[part];
            result = a == zero ? c : (a * zero == zero ? b : undefined);
        }
    }
};

template <class Shape>
struct ShapeLoop {
    template <class V>
    [[gnu::always_inline]] static void run(LaneCode::Cursor* cursor, Word count, Op /*op*/) {
        LaneCode::Cursor at = *cursor;
        do {
            // A little with each instruction, since a burst of prefetches would stall like the loads themselves.
            __builtin_prefetch(at.prefetch, 0, 2);
            at.prefetch += at.prefetch_stride;
            Lanes* const result = next_slot(at);
            Shape shape;
            shape.decode(at);
#pragma GCC unroll 4
            for (std::size_t part = 0; part < V::count; ++part) {
                typename V::Vector value;
                shape.template compute<V>(value, part);
                V::of(*result)[part] = value;
            }
        } while (--count != 0);
        cursor->words = at.words;
        cursor->prefetch = at.prefetch;
    }
};

/// The elementary functions are left to the C library, whose results the scalar tape has too.
void lane_by_lane_loop(LaneCode::Cursor* cursor, Word count, Op op) {
    for (; count > 0; --count) {
        Lanes& result = *next_slot(*cursor);
        const Lanes& a = *next_slot(*cursor);
        const Lanes& b = *next_slot(*cursor);
        const Lanes& c = *next_slot(*cursor);
        for (std::size_t lane = 0; lane < lane_count; ++lane) {
            result[lane] = apply_op(op, a[lane], b[lane], c[lane]);
        }
    }
}

template <class Shape>
LaneCode::Loop loop_of(InstructionSet set) {
    return kernel_for<ShapeLoop<Shape>, LaneCode::Cursor*, Word, Op>(set);
}

constexpr std::size_t term_form_count = 5;

/// Only the shapes that `compile_for_lanes` emits are compiled.
template <Op Operation, TermForm Left, TermForm Right>
LaneCode::Loop arithmetic_loop_of(InstructionSet set) {
    if constexpr (Operation == Op::divide ? Left <= TermForm::constant && Right <= TermForm::constant
                                          : Operation == Op::subtract || Left <= Right) {
        return loop_of<ArithmeticShape<Operation, Left, Right>>(set);
    } else {
        return nullptr;
    }
}

template <Op Operation, std::size_t... Pairs>
LaneCode::Loop arithmetic_loop(const LaneInstruction& instruction, InstructionSet set,
                               std::index_sequence<Pairs...> /*pairs*/) {
    constexpr std::array choices{arithmetic_loop_of<Operation, static_cast<TermForm>(Pairs / term_form_count),
                                                    static_cast<TermForm>(Pairs % term_form_count)>...};
    const auto form = [&](std::size_t term) { return static_cast<std::size_t>(instruction.terms[term].form); };
    return choices[form(0) * term_form_count + form(1)](set);
}

LaneCode::Loop loop_for(const LaneInstruction& instruction, InstructionSet set) {
    if (instruction.op == Op::add && instruction.terms.size() > 2) {
        static_assert(max_lane_sum_terms == 5);
        constexpr std::array sums{loop_of<SumShape<3>>, loop_of<SumShape<4>>, loop_of<SumShape<5>>};
        return sums[instruction.terms.size() - 3](set);
    }
    constexpr std::make_index_sequence<term_form_count * term_form_count> pairs;
    switch (instruction.op) {
        case Op::add: return arithmetic_loop<Op::add>(instruction, set, pairs);
        case Op::subtract: return arithmetic_loop<Op::subtract>(instruction, set, pairs);
        case Op::multiply: return arithmetic_loop<Op::multiply>(instruction, set, pairs);
        case Op::divide: return arithmetic_loop<Op::divide>(instruction, set, pairs);
        case Op::abs: return loop_of<SwitchShape<Op::abs>>(set);
        case Op::min: return loop_of<SwitchShape<Op::min>>(set);
        case Op::max: return loop_of<SwitchShape<Op::max>>(set);
        case Op::less: return loop_of<SwitchShape<Op::less>>(set);
        case Op::less_equal: return loop_of<SwitchShape<Op::less_equal>>(set);
        case Op::greater: return loop_of<SwitchShape<Op::greater>>(set);
        case Op::greater_equal: return loop_of<SwitchShape<Op::greater_equal>>(set);
        case Op::if_else: return loop_of<SwitchShape<Op::if_else>>(set);
        default: return lane_by_lane_loop;
    }
}

}  // namespace

LaneCode::LaneCode(const std::vector<LaneInstruction>& instructions, InstructionSet set)
    : instruction_count_(instructions.size()) {
    const auto add_slot = [this](Slot slot) { words_.push_back(static_cast<Word>(slot * sizeof(Lanes))); };
    for (const LaneInstruction& instruction : instructions) {
        const Loop loop = loop_for(instruction, set);
        if (stretches_.empty() || stretches_.back().loop != loop || stretches_.back().op != instruction.op) {
            stretches_.push_back({loop, 0, instruction.op});
        }
        ++stretches_.back().count;
        add_slot(instruction.result);
        for (const LaneTerm& term : instruction.terms) {
            if (has_constant(term.form)) {
                const auto halves = std::bit_cast<std::array<Word, 2>>(term.k);
                words_.insert(words_.end(), halves.begin(), halves.end());
            }
            for (const Slot slot : term.slots) {
                add_slot(slot);
            }
        }
    }
}

void LaneCode::run(Lanes* slots, std::span<const Lanes> needed_soon) const {
    Cursor cursor{words_.data(), reinterpret_cast<char*>(slots),
                  reinterpret_cast<const char*>(needed_soon.empty() ? slots : needed_soon.data()),
                  needed_soon.size_bytes() / (instruction_count_ + 1)};
    for (const auto& [loop, count, op] : stretches_) {
        loop(&cursor, count, op);
    }
}

}  // namespace odeaudit
