#include "harness/sbml/translation.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "harness/sbml/refusal.hpp"
#include "harness/support/text.hpp"

namespace odeaudit::sbml {
namespace {

Expr size_around(const Substance& species) {
    return species.compartment ? Expr::symbol(*species.compartment) : Expr(1);
}

/// The names that a rate rule, a reaction or an event changes, directly or through assignment rules.
std::set<std::string> varying_names(const Network& network) {
    std::set<std::string> varying{time_name};
    Bindings rules;
    for (const Variable& variable : network.variables) {
        if (variable.rate_rule) {
            varying.insert(variable.name);
        } else if (variable.assignment_rule) {
            rules[variable.name] = *variable.assignment_rule;
        }
    }
    for (const Substance& species : network.species) {
        varying.insert(species.variable.name);
    }
    for (const Process& reaction : network.reactions) {
        varying.insert(reaction.name);
    }
    for (const Occurrence& event : network.events) {
        for (const auto& [target, value] : event.assignments) {
            varying.insert(target);
        }
    }
    for (const std::string& name : evaluation_order(rules)) {
        if (std::ranges::any_of(symbols_in(rules.at(name)), [&](const auto& used) { return varying.contains(used); })) {
            varying.insert(name);
        }
    }
    return varying;
}

/// For each species, the sum of stoichiometry times rate over its reactions.
Bindings net_production(const Network& network) {
    std::set<std::string> species;
    for (const Substance& substance : network.species) {
        species.insert(substance.variable.name);
    }
    Bindings net;
    for (const Process& reaction : network.reactions) {
        for (const Participant& participant : reaction.participants) {
            if (!species.contains(participant.species)) {
                throw InputError(in_quotes(participant.species) + " takes part in a reaction, but is no species");
            }
            const Expr flow = participant.stoichiometry * Expr::symbol(reaction.name);
            Expr& sum = net[participant.species];
            sum = participant.consumed ? sum - flow : sum + flow;
        }
    }
    return net;
}

class Translator {
public:
    explicit Translator(Network network)
        : network_(std::move(network)), varying_(varying_names(network_)), production_(net_production(network_)) {}

    Translation finish() {
        for (const Variable& variable : network_.variables) {
            add_variable(variable);
        }
        for (const Process& reaction : network_.reactions) {
            introduce(reaction.name, reaction.label);
            result_.model.definitions[reaction.name] = reaction.rate;
        }
        for (const Substance& species : network_.species) {
            add_species(species);
        }
        define_rates_of_change(result_, start_, network_);
        result_.model.events = translate_events(network_, result_.model);
        settle_initial_values(result_, std::move(start_), network_.names);
        return std::move(result_);
    }

private:
    void introduce(const std::string& name, const std::string& label) {
        result_.order.push_back(name);
        result_.labels[name] = label;
    }

    /// A state if it has a rate, and a parameter otherwise.
    void add_stored(const std::string& name, const std::optional<Expr>& rate) {
        if (rate) {
            result_.model.states.push_back(name);
            result_.model.equations.push_back(*rate);
        } else {
            result_.model.parameters[name] = std::nullopt;
        }
    }

    void add_variable(const Variable& variable) {
        introduce(variable.name, variable.label);
        if (variable.assignment_rule && varying_.contains(variable.name)) {
            result_.model.definitions[variable.name] = *variable.assignment_rule;
            return;
        }
        add_stored(variable.name, variable.rate_rule);
        if (const auto& formula = variable.assignment_rule ? variable.assignment_rule : variable.initial_assignment) {
            start_[variable.name] = *formula;
        } else if (variable.value) {
            start_[variable.name] = Expr(variable.value->value);
            result_.literals[variable.name] = *variable.value;
        }
    }

    /// The rate at which reactions change the amount, if any do.
    [[nodiscard]] std::optional<Expr> amount_rate(const Substance& species) const {
        const Variable& variable = species.variable;
        if (!species.reacts || !production_.contains(variable.name)) {
            return std::nullopt;
        }
        if (variable.rate_rule || variable.assignment_rule) {
            throw InputError("the species " + in_quotes(variable.name) + " is changed by a rule and by reactions");
        }
        return species.conversion_factor.value_or(1) * production_.at(variable.name);
    }

    void start_species(const Substance& species) {
        const Variable& variable = species.variable;
        if (variable.initial_assignment) {
            start_[variable.name] = *variable.initial_assignment;
        } else if (variable.value) {
            const Expr value(variable.value->value);
            const Expr converted = species.means_amount ? value * size_around(species) : value / size_around(species);
            start_[variable.name] = species.value_is_amount == species.means_amount ? value : converted;
            result_.literals[variable.name] = *variable.value;
        }
    }

    /// When its compartment changes size, a species keeps its amount. So that is what is stored.
    void store_amount(const Substance& species, const std::optional<Expr>& rate) {
        const Variable& variable = species.variable;
        add_stored(species.amount, rate);
        result_.model.definitions[variable.name] = Expr::symbol(species.amount) / size_around(species);
        if (variable.value && species.value_is_amount && !variable.initial_assignment) {
            start_[species.amount] = Expr(variable.value->value);
            result_.literals[species.amount] = *variable.value;
        } else if (variable.has_value()) {
            start_[species.amount] = Expr::symbol(variable.name) * size_around(species);
        }
    }

    void add_species(const Substance& species) {
        const Variable& variable = species.variable;
        const Expr symbol = Expr::symbol(variable.name);
        const Expr size = size_around(species);
        const std::optional<Expr> rate = amount_rate(species);
        Bindings& definitions = result_.model.definitions;
        introduce(variable.name, variable.label);
        introduce(species.amount, "");
        introduce(species.concentration, "");
        definitions[species.amount] = species.means_amount ? symbol : symbol * size;
        definitions[species.concentration] = species.means_amount ? symbol / size : symbol;
        if (variable.assignment_rule) {
            definitions[variable.name] = *variable.assignment_rule;
            return;
        }
        start_species(species);
        if (variable.rate_rule) {
            add_stored(variable.name, variable.rate_rule);
        } else if (species.means_amount) {
            add_stored(variable.name, rate);
        } else if (varying_.contains(size.name())) {
            definitions.erase(species.amount);
            store_amount(species, rate);
        } else {
            add_stored(variable.name, rate ? std::optional(*rate / size) : std::nullopt);
        }
    }

    Network network_;
    std::set<std::string> varying_;
    Bindings production_;
    Bindings start_;
    Translation result_;
};

}  // namespace

std::set<std::string> names_reached(const std::vector<Expr>& roots, const Bindings& bindings) {
    std::set<std::string> reached = symbols_in(roots);
    std::vector<std::string> pending(reached.begin(), reached.end());
    while (!pending.empty()) {
        const auto bound = bindings.find(pending.back());
        pending.pop_back();
        if (bound == bindings.end()) {
            continue;
        }
        for (const std::string& name : symbols_in(bound->second)) {
            if (reached.insert(name).second) {
                pending.push_back(name);
            }
        }
    }
    return reached;
}

std::vector<std::string> evaluation_order(const Bindings& bindings) {
    DependencyOrder sorted = dependency_order(bindings);
    if (!sorted.cycle.empty()) {
        refuse_feature("an algebraic loop, in which values are defined by each other: " +
                       in_quotes(joined(sorted.cycle)));
    }
    return std::move(sorted.order);
}

Translation translate(Network network) { return Translator(std::move(network)).finish(); }

}  // namespace odeaudit::sbml
