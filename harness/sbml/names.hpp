#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

namespace odeaudit::sbml {

[[nodiscard]] inline std::string amount_name(const std::string& species_id) { return species_id + "_amount"; }
[[nodiscard]] inline std::string concentration_name(const std::string& species_id) {
    return species_id + "_concentration";
}

/// The names of a study. An id is kept unless it already means something there; then it gains an underscore.
class Names {
public:
    Names() = default;
    /// `ids` are all that formulas can refer to, the species among them. Throws InputError for a repeated one.
    Names(const std::vector<std::string>& ids, const std::vector<std::string>& species_ids);

    [[nodiscard]] bool has_id(const std::string& id) const { return by_id_.contains(id); }
    /// Throws InputError if the model has no such id.
    [[nodiscard]] const std::string& of(const std::string& id) const;
    /// A new name, as near to the wish as is free.
    [[nodiscard]] std::string fresh(std::string wish);
    /// id → name, where they differ.
    [[nodiscard]] std::map<std::string, std::string> renamed() const;

private:
    std::map<std::string, std::string> by_id_;
    std::set<std::string> taken_;
};

}  // namespace odeaudit::sbml
