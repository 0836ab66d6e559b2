#include "solvers/lanes/lane_program.hpp"

#include <algorithm>
#include <map>
#include <ranges>

#include "solvers/expression/tape_runner.hpp"
#include "solvers/lanes/lane_selection.hpp"

namespace odeaudit {
namespace {

constexpr Slot no_place = UINT32_MAX;

template <class AnyInstruction, class Action>
void for_each_operand(AnyInstruction& instruction, const Action& action) {
    for (auto& term : instruction.terms) {
        std::ranges::for_each(term.slots, action);
    }
}

/// List scheduling: of the instructions whose operands are ready, take the one with the longest way still to go,
/// and with it all of its shape. The others wait for company.
std::vector<LaneInstruction> grouped_by_shape(const std::vector<LaneInstruction>& code, std::size_t slot_count) {
    std::vector<int> way_to_go(slot_count);
    std::vector<std::vector<const LaneInstruction*>> users(slot_count);
    for (const LaneInstruction& instruction : std::views::reverse(code)) {
        for_each_operand(instruction, [&](Slot slot) {
            way_to_go[slot] = std::max(way_to_go[slot], way_to_go[instruction.result] + 1);
            users[slot].push_back(&instruction);
        });
    }
    struct Group {
        std::vector<const LaneInstruction*> members;
        int longest_way = 0;
    };
    std::map<decltype(code.front().shape()), Group> ready;
    const auto make_ready = [&](const LaneInstruction& instruction) {
        Group& group = ready[instruction.shape()];
        group.members.push_back(&instruction);
        group.longest_way = std::max(group.longest_way, way_to_go[instruction.result]);
    };
    std::vector<int> awaited(slot_count);
    for (const LaneInstruction& instruction : code) {
        if (awaited[instruction.result] == 0) {
            make_ready(instruction);
        }
        for (const LaneInstruction* user : users[instruction.result]) {
            ++awaited[user->result];
        }
    }
    std::vector<LaneInstruction> result;
    while (!ready.empty()) {
        const auto next =
            std::ranges::max_element(ready, {}, [](const auto& entry) { return entry.second.longest_way; });
        const Group group = ready.extract(next).mapped();
        for (const LaneInstruction* instruction : group.members) {
            result.push_back(*instruction);
            for (const LaneInstruction* user : users[instruction->result]) {
                if (--awaited[user->result] == 0) {
                    make_ready(*user);
                }
            }
        }
    }
    return result;
}

/// Gives the tape's slots their places in the program.
class LaneAllocator {
public:
    LaneAllocator(std::size_t value_count, Slot first_free) : places_(value_count, no_place), next_(first_free) {}

    [[nodiscard]] Slot slot_count() const { return next_; }
    [[nodiscard]] Slot place_of(Slot value) const { return places_[value]; }
    void pin(Slot value, Slot place) { places_[value] = place; }
    Slot pin(Slot value) { return places_[value] = next_++; }

    /// With `reuse`, the place of a result that is not pinned is free again after its last use.
    void renumber(std::vector<LaneInstruction>& code, bool reuse) {
        std::vector<int> uses_left(places_.size());
        for (const LaneInstruction& instruction : code) {
            for_each_operand(instruction, [&](Slot slot) { uses_left[slot] += reuse && places_[slot] == no_place; });
        }
        for (LaneInstruction& instruction : code) {
            for_each_operand(instruction, [&](Slot& slot) {
                if (--uses_left[slot] == 0) {
                    free_.push_back(places_[slot]);
                }
                slot = places_[slot];
            });
            instruction.result = place_result(instruction.result);
        }
    }

private:
    Slot place_result(Slot value) {
        if (places_[value] != no_place) {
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
    LaneProgram program;
    for (LaneInstruction& instruction : select_lane_instructions(tape)) {
        (tape.varies(instruction.result) ? program.body : program.setup).push_back(std::move(instruction));
    }
    program.body = grouped_by_shape(program.body, tape.slot_count());

    const auto input_count = static_cast<Slot>(tape.variable_count() + tape.parameter_count());
    const auto output_count = static_cast<Slot>(tape.outputs().size());
    LaneAllocator allocator(tape.slot_count(), input_count + output_count);
    for (Slot input = 0; input < input_count; ++input) {
        allocator.pin(input, input);
    }
    for (const auto& [slot, value] : tape.constants()) {
        program.constants.emplace_back(allocator.pin(slot), evaluate_constant<double>(value));
    }
    // An output that has a place already, as an input, a constant or an earlier output, is copied.
    std::vector<std::pair<Slot, Slot>> copies;
    for (Slot index = 0; index < output_count; ++index) {
        const Slot output = tape.outputs()[index];
        if (allocator.place_of(output) == no_place) {
            allocator.pin(output, input_count + index);
        } else {
            copies.emplace_back(output, input_count + index);
        }
    }
    allocator.renumber(program.setup, false);
    allocator.renumber(program.body, true);
    for (const auto& [value, place] : copies) {
        const std::vector<LaneTerm> times_one{{LaneTerm::Form::slot, {allocator.place_of(value)}},
                                              {LaneTerm::Form::constant, {}, 1}};
        (tape.varies(value) ? program.body : program.setup).push_back({Op::multiply, place, times_one});
    }
    program.slot_count = allocator.slot_count();
    return program;
}

}  // namespace odeaudit
