#pragma once

namespace odeaudit::baseline {

struct GridResult {
    double fewest_deaths;
    double most_deaths;
    double best_b2;
    double best_b3;
};

/// One 21 × 21 grid of study.json, by a forward-backward sweep written for that model alone.
[[nodiscard]] GridResult solve_grid(int days);

}  // namespace odeaudit::baseline
