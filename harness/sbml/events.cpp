#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "harness/sbml/refusal.hpp"
#include "harness/sbml/translation.hpp"
#include "harness/support/text.hpp"

// A study computes all events of one instant from the state before it. SBML executes them one by one, in any
// order, and an event may look at what the earlier ones left. The two agree when each event comes before all
// that write what it looks at.

namespace odeaudit::sbml {
namespace {

constexpr std::size_t max_imported_events = 1'000;

/// A trigger that compares something with a number.
struct Threshold {
    Expr subject;
    Rational level;
    bool above = false;
};

struct PlannedEvent {
    std::string label;
    Event event;
    std::optional<Threshold> threshold;
    Bindings writes;
    std::set<std::string> trigger_reads;
    std::set<std::string> late_reads;  ///< when it is executed, which may be after other events
    std::set<std::size_t> watchers;    ///< the other events whose triggers read what it writes
};

class EventPlanner {
public:
    EventPlanner(const Network& network, const Model& model) : network_(network), model_(model) {
        for (const Substance& species : network.species) {
            if (!species.means_amount && !model.definitions.contains(species.amount)) {
                stored_as_amount_[species.variable.name] = &species;
            }
        }
        for (const Variable& variable : network.variables) {
            if (variable.value && !variable.has_formula()) {
                constants_[variable.name] = Expr(variable.value->value);
            }
        }
        for (const Occurrence& occurrence : network.events) {
            for (const auto& [target, value] : occurrence.assignments) {
                constants_.erase(target);
            }
        }
    }

    [[nodiscard]] PlannedEvent plan(const Occurrence& occurrence) const {
        PlannedEvent planned{.label = occurrence.label,
                             .event = {.when = occurrence.trigger, .at_start = occurrence.at_start},
                             .threshold = threshold_of(occurrence.trigger),
                             .trigger_reads = names_reached({occurrence.trigger}, model_.definitions)};
        std::vector<Expr> late;
        if (!occurrence.persistent) {
            late.push_back(occurrence.trigger);
        }
        for (const auto& [target, value] : occurrence.assignments) {
            if (!occurrence.values_from_trigger_time) {
                late.push_back(value);
            }
            if (const auto found = stored_as_amount_.find(target); found != stored_as_amount_.end()) {
                late.push_back(Expr::symbol(found->second->compartment.value_or("")));
                assign(planned, found->second->amount, value * late.back());
            } else {
                assign(planned, target, value);
            }
        }
        dilute(planned);
        planned.late_reads = names_reached(late, model_.definitions);
        return planned;
    }

private:
    void assign(PlannedEvent& planned, const std::string& target, const Expr& value) const {
        if (model_.definitions.contains(target)) {
            throw InputError(planned.label + " assigns to " + in_quotes(target) + ", which a formula determines");
        }
        if (!planned.writes.emplace(target, value).second) {
            throw InputError(planned.label + " assigns to " + in_quotes(target) + " twice");
        }
        planned.event.assignments.emplace_back(target, value);
    }

    /// The size of a compartment once the assignments are made.
    [[nodiscard]] Expr size_after(const Expr& size, const Bindings& writes) const {
        Substitution after(writes);
        Bindings involved;
        for (const std::string& name : names_reached({size}, model_.definitions)) {
            if (model_.definitions.contains(name)) {
                involved[name] = model_.definitions.at(name);
            }
        }
        for (const std::string& name : evaluation_order(involved)) {
            after.bind(name, after(involved.at(name)));
        }
        return after(size);
    }

    /// A concentration under a rate rule is a state. Its amount is kept when the event resizes its compartment.
    void dilute(PlannedEvent& planned) const {
        for (const Substance& species : network_.species) {
            if (species.means_amount || !species.variable.rate_rule) {
                continue;
            }
            const std::string& name = species.variable.name;
            const Expr size = Expr::symbol(species.compartment.value_or(""));
            if (std::ranges::none_of(names_reached({size}, model_.definitions),
                                     [&](const std::string& used) { return planned.writes.contains(used); })) {
                continue;
            }
            if (planned.writes.contains(name)) {
                refuse_feature(planned.label + ", which sets both the concentration " + in_quotes(name) +
                               " of a rate rule and the size of its compartment");
            }
            assign(planned, name, Expr::symbol(name) * size / size_after(size, planned.writes));
        }
    }

    [[nodiscard]] std::optional<Threshold> threshold_of(const Expr& trigger) const {
        const Op op = trigger.op();
        if (!is_comparison(op) || op == Op::equal || op == Op::not_equal) {
            return std::nullopt;
        }
        const bool greater = op == Op::greater || op == Op::greater_equal;
        for (const std::size_t side : {0, 1}) {
            if (const Expr level = substitute(trigger.operand(1 - side), constants_); level.is_number()) {
                return Threshold{trigger.operand(side), level.value(), greater == (side == 0)};
            }
        }
        return std::nullopt;
    }

    const Network& network_;
    const Model& model_;
    std::map<std::string, const Substance*> stored_as_amount_;
    Bindings constants_;
};

enum class Coincidence { never, perhaps, always };

Coincidence coincidence(const PlannedEvent& a, const PlannedEvent& b) {
    if (a.event.when == b.event.when) {
        return Coincidence::always;
    }
    if (!a.threshold || !b.threshold || a.threshold->subject != b.threshold->subject) {
        return Coincidence::perhaps;
    }
    const Threshold& first = *a.threshold;
    const Threshold& second = *b.threshold;
    if (first.above != second.above) {
        const bool disjoint = first.above ? first.level > second.level : first.level < second.level;
        return disjoint ? Coincidence::never : Coincidence::perhaps;
    }
    if (first.level == second.level) {
        return Coincidence::always;
    }
    const bool by_clock = first.subject == Expr::symbol(time_name) && first.above;
    return by_clock && std::max(first.level, second.level) > 0 ? Coincidence::never : Coincidence::perhaps;
}

bool writes_any(const PlannedEvent& planned, const std::set<std::string>& names) {
    return std::ranges::any_of(planned.writes, [&](const auto& write) { return names.contains(write.first); });
}

[[noreturn]] void refuse_order(const PlannedEvent& a, const PlannedEvent& b) {
    refuse_feature("simultaneous events whose outcome depends on their order: " + a.label + " and " + b.label);
}

/// Events that always fire together must commute: otherwise the model has more than one trajectory.
void check_commuting(const PlannedEvent& a, const PlannedEvent& b) {
    const bool disagree = std::ranges::any_of(a.writes, [&](const auto& write) {
        return b.writes.contains(write.first) && b.writes.at(write.first) != write.second;
    });
    // A third trigger could turn true between the two.
    const bool watched = std::ranges::any_of(a.watchers, [&](std::size_t third) { return b.watchers.contains(third); });
    if (disagree || watched || writes_any(a, b.late_reads)) {
        refuse_order(a, b);
    }
}

void find_watchers(std::vector<PlannedEvent>& events) {
    for (std::size_t i = 0; i < events.size(); ++i) {
        for (std::size_t j = 0; j < events.size(); ++j) {
            if (i != j && writes_any(events[i], events[j].trigger_reads)) {
                events[i].watchers.insert(j);
            }
        }
    }
}

/// For each event, those that must come before it.
std::vector<std::set<std::size_t>> predecessors_of(const std::vector<PlannedEvent>& events) {
    std::vector<std::set<std::size_t>> predecessors(events.size());
    for (std::size_t i = 0; i < events.size(); ++i) {
        for (std::size_t j = 0; j < events.size(); ++j) {
            const Coincidence together = i == j ? Coincidence::never : coincidence(events[i], events[j]);
            if (together == Coincidence::always) {
                check_commuting(events[i], events[j]);
            } else if (together == Coincidence::perhaps && writes_any(events[i], events[j].late_reads)) {
                predecessors[i].insert(j);
            }
        }
    }
    return predecessors;
}

std::vector<Event> in_allowed_order(const std::vector<PlannedEvent>& events) {
    std::vector<std::set<std::size_t>> predecessors = predecessors_of(events);
    std::set<std::size_t> waiting;
    for (std::size_t i = 0; i < events.size(); ++i) {
        waiting.insert(i);
    }
    std::vector<Event> ordered;
    while (!waiting.empty()) {
        const auto next = std::ranges::find_if(waiting, [&](std::size_t i) { return predecessors[i].empty(); });
        if (next == waiting.end()) {
            refuse_order(events[*waiting.begin()], events[*predecessors[*waiting.begin()].begin()]);
        }
        ordered.push_back(events[*next].event);
        for (std::set<std::size_t>& before : predecessors) {
            before.erase(*next);
        }
        waiting.erase(next);
    }
    return ordered;
}

}  // namespace

std::vector<Event> translate_events(const Network& network, const Model& model) {
    if (network.events.size() > max_imported_events) {
        throw InputError("the model has more than " + counted(max_imported_events, "event"));
    }
    const EventPlanner planner(network, model);
    std::vector<PlannedEvent> events;
    events.reserve(network.events.size());
    for (const Occurrence& occurrence : network.events) {
        events.push_back(planner.plan(occurrence));
    }
    find_watchers(events);
    return in_allowed_order(events);
}

}  // namespace odeaudit::sbml
