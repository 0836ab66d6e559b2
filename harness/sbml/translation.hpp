#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "harness/sbml/network.hpp"
#include "harness/study/model.hpp"

namespace odeaudit::sbml {

/// A network as a model of a study, with what makes that readable.
struct Translation {
    Model model;
    std::vector<std::string> order;  ///< of all names, as the file introduces them
    std::map<std::string, std::string> labels;
    std::map<std::string, Literal> literals;  ///< the value that the file gives a name
};

/// Throws InputError for a network that is inconsistent, or that a study cannot represent.
[[nodiscard]] Translation translate(Network network);

// The stages of `translate`.

/// The events in terms of the model's states and parameters, in an order that SBML allows.
[[nodiscard]] std::vector<Event> translate_events(const Network& network, const Model& model);

/// Replaces each rateOf(x), in the model, in `start` and in the network's events, by a new definition.
void define_rates_of_change(Translation& translation, Bindings& start, Network& network);

/// Gives the parameters and the states their values. `start` holds the value of each at t = 0, in terms of any
/// names of the model; it may also hold that of a definition, where the file says it directly.
void settle_initial_values(Translation& translation, Bindings start, Names& names);

/// The names that the expressions depend on, through any chain of the bindings.
[[nodiscard]] std::set<std::string> names_reached(const std::vector<Expr>& roots, const Bindings& bindings);

/// Each name after those that it uses. Throws InputError for a cycle.
[[nodiscard]] std::vector<std::string> evaluation_order(const Bindings& bindings);

}  // namespace odeaudit::sbml
