#include "solvers/lanes/lane_program.hpp"

#include <optional>

#include "solvers/numbers/scalar.hpp"

namespace odeaudit {
namespace {

constexpr Slot no_slot = LaneInstruction::nowhere;

/// Covers the tape with instructions. A value that is used once, by arithmetic, is computed where it is used;
/// the others are stored. Slots keep the tape's numbers.
class LaneSelector {
public:
    explicit LaneSelector(const Tape& tape)
        : one_(static_cast<Slot>(tape.slot_count())), minus_one_(one_ + 1), values_(tape.slot_count() + 2) {
        values_[one_].constant = true;
        values_[minus_one_].constant = true;
        for (const Tape::Constant& constant : tape.constants()) {
            values_[constant.slot].constant = true;
        }
        for (const Instruction& instruction : tape.setup()) {
            values_[instruction.result].source = as_arithmetic(instruction);
        }
        for (const Instruction& instruction : tape.body()) {
            values_[instruction.result].source = as_arithmetic(instruction);
        }
        count_uses(tape);
    }

    [[nodiscard]] Slot one() const { return one_; }
    [[nodiscard]] Slot minus_one() const { return minus_one_; }

    std::vector<LaneInstruction> select(const std::vector<Instruction>& instructions) {
        code_.clear();
        for (const Instruction& instruction : instructions) {
            if (!is_inlined(instruction.result)) {
                compute(instruction.result);
                code_.back().result = instruction.result;
            }
        }
        return code_;
    }

private:
    struct Value {
        std::optional<Instruction> source;
        int uses = 0;
        bool stored = false;
        bool constant = false;
    };
    struct Term {
        LaneTerm form = LaneTerm::previous;
        Slot a = no_slot;
        Slot b = no_slot;
    };

    [[nodiscard]] Instruction as_arithmetic(const Instruction& given) const {
        return given.op == Op::negate ? Instruction{Op::multiply, given.result, minus_one_, given.a, given.a} : given;
    }

    void count_uses(const Tape& tape) {
        for (const Value& value : values_) {
            if (!value.source) {
                continue;
            }
            const auto& [op, result, a, b, c] = *value.source;
            ++values_[a].uses;
            ++values_[b].uses;
            for (const Slot operand : {a, b, c}) {
                const bool from_setup = tape.varies(result) && operand < one_ && !tape.varies(operand);
                values_[operand].stored |= !is_arithmetic(op) || from_setup;
            }
        }
        for (const Slot output : tape.outputs()) {
            values_[output].stored = true;
        }
    }

    [[nodiscard]] bool is_inlined(Slot slot) const {
        const Value& value = values_[slot];
        return value.source && is_arithmetic(value.source->op) && value.uses == 1 && !value.stored;
    }

    /// The value as one side of an instruction, if it is that simple. A quotient has plain sides only.
    [[nodiscard]] std::optional<Term> term_for(Slot slot, Op user) const {
        if (!is_inlined(slot)) {
            return Term{values_[slot].constant ? LaneTerm::constant : LaneTerm::slot, slot};
        }
        const auto& [op, result, a, b, c] = *values_[slot].source;
        if (user == Op::divide || is_inlined(a) || is_inlined(b)) {
            return std::nullopt;
        }
        if (op == Op::multiply && (values_[a].constant || values_[b].constant)) {
            return values_[a].constant ? Term{LaneTerm::scaled, a, b} : Term{LaneTerm::scaled, b, a};
        }
        if (op == Op::multiply || op == Op::subtract) {
            return Term{op == Op::multiply ? LaneTerm::product : LaneTerm::difference, a, b};
        }
        return std::nullopt;
    }

    /// Appends code whose last instruction gives the value.
    void compute(Slot slot) {
        const auto [op, result, a, b, c] = *values_[slot].source;
        if (!is_arithmetic(op)) {
            code_.push_back({.op = op, .operands = {a, b, c, no_slot}});
            return;
        }
        std::optional<Term> left = term_for(a, op);
        std::optional<Term> right = term_for(b, op);
        if (!left) {
            compute(a);
            left = Term{};
            if (!right) {
                code_.back().result = a;
                left = Term{LaneTerm::slot, a};
            }
        }
        if (!right) {
            compute(b);
            right = Term{};
        }
        if ((op == Op::add || op == Op::multiply) && left->form > right->form) {
            std::swap(left, right);  // halves the number of forms
        }
        code_.push_back({op, left->form, right->form, no_slot, {left->a, left->b, right->a, right->b}});
    }

    Slot one_;
    Slot minus_one_;
    std::vector<Value> values_;
    std::vector<LaneInstruction> code_;
};

/// Gives the tape's slots their places in the program.
class LaneAllocator {
public:
    LaneAllocator(std::size_t value_count, Slot first_free) : places_(value_count, no_slot), next_(first_free) {}

    [[nodiscard]] Slot slot_count() const { return next_; }
    [[nodiscard]] Slot place_of(Slot value) const { return places_[value]; }
    void pin(Slot value, Slot place) { places_[value] = place; }
    Slot pin(Slot value) { return places_[value] = next_++; }

    /// With `reuse`, the place of a result that is not pinned is free again after its last use.
    void renumber(std::vector<LaneInstruction>& code, bool reuse) {
        std::vector<int> uses_left(places_.size());
        for (const LaneInstruction& instruction : code) {
            for (const Slot operand : instruction.operands) {
                if (reuse && operand != no_slot && places_[operand] == no_slot) {
                    ++uses_left[operand];
                }
            }
        }
        for (LaneInstruction& instruction : code) {
            for (Slot& operand : instruction.operands) {
                if (operand == no_slot) {
                    continue;
                }
                if (--uses_left[operand] == 0) {
                    free_.push_back(places_[operand]);
                }
                operand = places_[operand];
            }
            if (instruction.result != no_slot) {
                instruction.result = place_result(instruction.result);
            }
        }
    }

private:
    Slot place_result(Slot value) {
        if (places_[value] != no_slot) {
            return places_[value];
        }
        if (free_.empty()) {
            return pin(value);
        }
        places_[value] = free_.back();
        free_.pop_back();
        return places_[value];
    }

    std::vector<Slot> places_;
    std::vector<Slot> free_;
    Slot next_;
};

}  // namespace

LaneProgram compile_for_lanes(const Tape& tape) {
    LaneSelector selector(tape);
    LaneProgram program{.variable_count = tape.variable_count(),
                        .parameter_count = tape.parameter_count(),
                        .output_count = tape.outputs().size(),
                        .setup = selector.select(tape.setup()),
                        .body = selector.select(tape.body())};

    const auto input_count = static_cast<Slot>(tape.variable_count() + tape.parameter_count());
    LaneAllocator allocator(selector.minus_one() + 1, input_count + static_cast<Slot>(program.output_count));
    for (Slot input = 0; input < input_count; ++input) {
        allocator.pin(input, input);
    }
    program.constants = {{allocator.pin(selector.one()), 1}, {allocator.pin(selector.minus_one()), -1}};
    for (const auto& [slot, value] : tape.constants()) {
        program.constants.emplace_back(allocator.pin(slot),
                                       value.is_number() ? to_double(value.value()) : pi<double>());
    }

    // An output that has a place already, as an input, a constant or an earlier output, is copied.
    std::vector<std::pair<Slot, Slot>> copies;
    for (Slot index = 0; index < program.output_count; ++index) {
        const Slot output = tape.outputs()[index];
        if (allocator.place_of(output) == no_slot) {
            allocator.pin(output, input_count + index);
        } else {
            copies.emplace_back(output, input_count + index);
        }
    }
    allocator.renumber(program.setup, false);
    allocator.renumber(program.body, true);
    for (const auto& [value, place] : copies) {
        (tape.varies(value) ? program.body : program.setup)
            .push_back({Op::multiply,
                        LaneTerm::slot,
                        LaneTerm::constant,
                        place,
                        {allocator.place_of(value), no_slot, allocator.place_of(selector.one()), no_slot}});
    }
    program.slot_count = allocator.slot_count();
    return program;
}

}  // namespace odeaudit
