#include "harness/study/model.hpp"

#include <algorithm>

namespace odeaudit {

std::optional<std::size_t> Model::find_state(const std::string& state) const {
    const auto found = std::ranges::find(states, state);
    if (found == states.end()) {
        return std::nullopt;
    }
    return static_cast<std::size_t>(found - states.begin());
}

std::set<std::string> Model::state_names() const { return {states.begin(), states.end()}; }

std::set<std::string> Model::parameter_names() const {
    std::set<std::string> names;
    for (const auto& [parameter, value] : parameters) {
        names.insert(names.end(), parameter);
    }
    return names;
}

std::set<std::string> Model::control_names() const {
    std::set<std::string> names;
    for (const Control& control : controls) {
        names.insert(control.name);
    }
    return names;
}

std::set<std::string> Model::all_names() const {
    std::set<std::string> names = parameter_names();
    names.merge(state_names());
    names.merge(control_names());
    for (const auto& [definition, value] : definitions) {
        names.insert(definition);
    }
    names.insert(time_name);
    return names;
}

std::set<std::string> Model::switched_parameters() const {
    std::set<std::string> names;
    for (const Event& event : events) {
        for (const auto& [target, value] : event.assignments) {
            if (parameters.contains(target)) {
                names.insert(target);
            }
        }
    }
    return names;
}

Bindings Model::valued_parameters() const {
    Bindings values;
    for (const auto& [parameter, value] : parameters) {
        if (value) {
            values.emplace_hint(values.end(), parameter, *value);
        }
    }
    return values;
}

DependencyOrder dependency_order(const Bindings& bindings) {
    struct Visit {
        std::string name;
        std::set<std::string> pending;
    };
    DependencyOrder result;
    std::map<std::string, bool> finished;
    std::vector<Visit> path;
    const auto enter = [&](const std::string& name) {
        const auto binding = bindings.find(name);
        if (binding != bindings.end() && finished.emplace(name, false).second) {
            path.push_back({name, symbols_in(binding->second)});
        } else if (binding != bindings.end() && !finished[name] && result.cycle.empty()) {
            for (auto visit = std::ranges::find(path, name, &Visit::name); visit != path.end(); ++visit) {
                result.cycle.push_back(visit->name);
            }
        }
    };
    for (const auto& [root, value] : bindings) {
        for (enter(root); !path.empty();) {
            if (Visit& visit = path.back(); visit.pending.empty()) {
                finished[visit.name] = true;
                result.order.push_back(visit.name);
                path.pop_back();
            } else {
                enter(visit.pending.extract(visit.pending.begin()).value());
            }
        }
    }
    return result;
}

}  // namespace odeaudit
