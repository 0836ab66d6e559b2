#pragma once

#include <string>

#include "harness/support/input_error.hpp"

namespace odeaudit::sbml {

/// Refuses valid SBML that has no counterpart in a study.
[[noreturn]] inline void refuse_feature(const std::string& feature) {
    throw InputError("a study cannot represent " + feature);
}

}  // namespace odeaudit::sbml
