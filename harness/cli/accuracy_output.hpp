#pragma once

#include <string>
#include <vector>

#include "harness/computations/stepping/accuracy_study.hpp"
#include "harness/results/plot.hpp"

namespace odeaudit {

[[nodiscard]] std::string accuracy_text(const AccuracyStudy& study);
[[nodiscard]] std::string accuracy_csv(const AccuracyStudy& study);
[[nodiscard]] std::string accuracy_json(const AccuracyStudy& study);

/// The error against the step, the evaluations and the time; those that have points.
[[nodiscard]] std::vector<Plot> accuracy_plots(const AccuracyStudy& study);

}  // namespace odeaudit
