#include <map>
#include <set>
#include <string>
#include <vector>

#include "harness/sbml/refusal.hpp"
#include "harness/sbml/translation.hpp"
#include "harness/support/text.hpp"
#include "solvers/expression/derivative.hpp"

namespace odeaudit::sbml {
namespace {

class RateDefiner {
public:
    RateDefiner(Translation& translation, Names& names)
        : translation_(translation), model_(translation.model), names_(names) {}

    void replace_calls(Expr& expr) {
        expr = rewrite(expr, [&](const Expr& part) {
            if (part.op() == Op::call && part.operand(0).op() != Op::symbol) {
                throw InputError("rateOf takes the id of a variable, not a formula");
            }
            return part.op() == Op::call ? rate_of(part.operand(0).name()) : part;
        });
    }

    /// Defines the rates that were asked for, and those that they need.
    void define_all() {
        while (!pending_.empty()) {
            const std::string name = pending_.back();
            pending_.pop_back();
            const auto state = model_.find_state(name);
            const Expr rate = state ? model_.equations[*state] : chain_rule(model_.definitions.at(name));
            model_.definitions[rate_names_.at(name)] = rate;
        }
    }

private:
    Expr rate_of(const std::string& name) {
        if (name == time_name || model_.parameters.contains(name)) {
            return name == time_name ? 1 : 0;
        }
        if (rates_.contains(name)) {
            refuse_feature("rateOf of a value that itself depends on a rateOf, " + in_quotes(name));
        }
        if (!rate_names_.contains(name)) {
            const std::string rate = names_.fresh(name + "_rate");
            rate_names_[name] = rate;
            rates_.insert(rate);
            translation_.order.push_back(rate);
            pending_.push_back(name);
        }
        return Expr::symbol(rate_names_.at(name));
    }

    Expr chain_rule(const Expr& definition) {
        Expr total;
        for (const std::string& name : symbols_in(definition)) {
            if (const Expr rate = rate_of(name); !rate.is_zero()) {
                total = total + derivative(definition, name) * rate;
            }
        }
        return total;
    }

    Translation& translation_;
    Model& model_;
    Names& names_;
    std::map<std::string, std::string> rate_names_;
    std::set<std::string> rates_;
    std::vector<std::string> pending_;
};

}  // namespace

void define_rates_of_change(Translation& translation, Bindings& start, Network& network) {
    RateDefiner definer(translation, network.names);
    for (Expr& equation : translation.model.equations) {
        definer.replace_calls(equation);
    }
    for (Bindings* bindings : {&translation.model.definitions, &start}) {
        for (auto& [name, value] : *bindings) {
            definer.replace_calls(value);
        }
    }
    for (Occurrence& event : network.events) {
        definer.replace_calls(event.trigger);
        for (auto& [target, value] : event.assignments) {
            definer.replace_calls(value);
        }
    }
    definer.define_all();
}

}  // namespace odeaudit::sbml
