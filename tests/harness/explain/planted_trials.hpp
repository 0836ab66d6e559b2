#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "harness/results/results.hpp"
#include "tests/harness/explain/trial_models.hpp"

namespace odeaudit::test {

inline constexpr std::array planted_kinds{"parameter", "initial", "swap",   "symbol", "sign",
                                          "term",      "step",    "method", "time",   "rounding"};

/// Tables that no single change of the model or the recipe has made.
inline constexpr std::array causeless_kinds{"noise", "correct", "one typo", "truncated"};

struct TrialOutcome {
    bool ranks_first = false;  ///< the planted change is the best explanation
    bool is_offered = false;   ///< it is among the explanations
    bool is_explained = false;
    std::string account;  ///< what was planted and what was found
};

/// Whether a mistake of that kind can be made at all: a true solution has no step.
[[nodiscard]] bool admits(const TrialModel& model, const std::string& kind);

/// Prints a table at 3 to 6 digits under a mistake of that kind, or of a causeless kind, and audits and explains
/// it against the model as it is.
[[nodiscard]] TrialOutcome run_trial(const TrialModel& model, const std::string& kind, std::uint64_t seed);

}  // namespace odeaudit::test
