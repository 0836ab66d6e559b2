#pragma once

#include <string>
#include <vector>

#include "harness/sbml/translation.hpp"

namespace odeaudit::sbml {

struct StudyHeading {
    std::string id;
    std::string title;
    std::vector<std::string> remarks;
};

/// The study as indented JSON. Throws InputError for a formula that a study's limits would not let it hold.
[[nodiscard]] std::string study_text(const StudyHeading& heading, const Translation& translation);

}  // namespace odeaudit::sbml
