#include "harness/sbml/names.hpp"

#include "harness/support/input_error.hpp"
#include "harness/support/text.hpp"
#include "solvers/expression/expr.hpp"

namespace odeaudit::sbml {

Names::Names(const std::vector<std::string>& ids, const std::vector<std::string>& species_ids)
    : taken_{time_name, "note", "and", "or", "not"} {
    for (const std::string& id : species_ids) {
        taken_.insert({amount_name(id), concentration_name(id)});
    }
    std::vector<std::string> clashing;
    for (const std::string& id : ids) {
        if (!by_id_.emplace(id, id).second) {
            throw InputError("the id " + in_quotes(id) + " is used twice");
        }
        if (!taken_.insert(id).second || function_named(id)) {
            clashing.push_back(id);
        }
    }
    for (const std::string& id : clashing) {
        by_id_[id] = fresh(id);
    }
}

const std::string& Names::of(const std::string& id) const {
    const auto found = by_id_.find(id);
    if (found == by_id_.end()) {
        throw InputError(in_quotes(id) + " is not defined in the model");
    }
    return found->second;
}

std::string Names::fresh(std::string wish) {
    while (!taken_.insert(wish).second) {
        wish += '_';
    }
    return wish;
}

std::map<std::string, std::string> Names::renamed() const {
    std::map<std::string, std::string> changed = by_id_;
    std::erase_if(changed, [](const auto& entry) { return entry.first == entry.second; });
    return changed;
}

}  // namespace odeaudit::sbml
