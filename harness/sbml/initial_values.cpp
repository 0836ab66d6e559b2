#include <set>
#include <string>
#include <utility>
#include <vector>

#include "harness/sbml/translation.hpp"

namespace odeaudit::sbml {
namespace {

/// The names whose value at t = 0 is used by that of a state or a parameter.
std::set<std::string> used_at_start(const Model& model, const Bindings& start) {
    std::vector<Expr> roots;
    for (const auto& [name, value] : start) {
        if (!model.definitions.contains(name)) {
            roots.push_back(value);
        }
    }
    return names_reached(roots, start);
}

}  // namespace

// A study's initial values may use parameters only. Where one uses a state or a definition X, the value of X at
// t = 0 becomes a parameter X_initial; writing it out instead could double the text at every link of a chain.
void settle_initial_values(Translation& translation, Bindings start, Names& names) {
    Model& model = translation.model;
    static_cast<void>(evaluation_order(model.definitions));  // a loop at later times need not show at t = 0
    start.insert(model.definitions.begin(), model.definitions.end());
    const std::set<std::string> used = used_at_start(model, start);

    Bindings stand_ins{{time_name, Expr(0)}};
    const auto add_stand_in = [&](const std::string& name, const std::optional<Expr>& value) {
        const std::string parameter = names.fresh(name + "_initial");
        model.parameters[parameter] = value;
        translation.order.push_back(parameter);
        if (translation.literals.contains(name)) {
            translation.literals[parameter] = translation.literals.at(name);
        }
        return stand_ins[name] = Expr::symbol(parameter);
    };
    for (const std::string& state : model.states) {
        if (!start.contains(state)) {
            model.initial[state] = add_stand_in(state, std::nullopt);
        }
    }
    for (const std::string& name : evaluation_order(start)) {
        const Expr value = rewrite(start.at(name), [&](const Expr& part) {
            return part.op() == Op::symbol && stand_ins.contains(part.name()) ? stand_ins.at(part.name()) : part;
        });
        if (model.parameters.contains(name)) {
            model.parameters[name] = value;
            continue;
        }
        const Expr initial = used.contains(name) ? add_stand_in(name, value) : value;
        if (!model.definitions.contains(name)) {
            model.initial[name] = initial;
        }
    }
}

}  // namespace odeaudit::sbml
