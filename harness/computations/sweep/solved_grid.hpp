#pragma once

#include <array>
#include <map>
#include <mutex>
#include <optional>

#include "harness/computations/sweep/grid_summary.hpp"

namespace odeaudit {

/// The most points of a sweep, and of one whose points run one at a time.
inline constexpr std::size_t max_sweep_points = 10'000'000;
inline constexpr std::size_t max_general_sweep_points = 200'000;

/// The points that double precision cannot tell from the best.
struct Contest {
    std::vector<MeasuredPoint> contenders;  ///< best first
    double error = 0;                       ///< covers that of the double values near the lead
    bool is_complete = true;                ///< false if there may be more contenders than are remembered
    bool can_rerun = true;                  ///< they are few enough to be computed at high precision
};

/// A grid that has been run in double, and what follows from it; the same for every pass and number of threads.
/// Any thread may use it. What needs high precision is worked out once, when it is first asked for.
class SolvedGrid {
public:
    /// Runs the grid. Throws Undecided past the limits.
    SolvedGrid(SweepProblem problem, int jobs);

    [[nodiscard]] const SweepProblem& problem() const { return problem_; }
    [[nodiscard]] const GridSummary& summary() const { return summary_; }
    [[nodiscard]] bool ran_in_lanes() const { return ran_in_lanes_; }
    [[nodiscard]] bool is_dear() const { return is_dear_; }

    /// These two need a point that did not fail.
    [[nodiscard]] const Contest& contest(Extreme extreme);
    /// The contenders that high precision leaves: one, or several that tie. Throws Undecided unless `can_rerun`.
    [[nodiscard]] const std::vector<MeasuredPoint>& winners(Extreme extreme);

private:
    using Solvers = std::vector<std::unique_ptr<PointSolver>>;

    void run_grid(const Solvers& solvers);
    [[nodiscard]] std::vector<MeasuredPoint> probes(std::size_t sample_count) const;
    void probe_by_rounding(const Solvers& solvers);
    void probe_at_high_precision();
    [[nodiscard]] std::vector<MeasuredPoint> survivors(const std::vector<MeasuredPoint>& contenders, Extreme extreme,
                                                       bool raise_precision) const;

    SweepProblem problem_;
    int jobs_;
    GridSummary summary_;
    bool ran_in_lanes_ = false;
    bool is_dear_ = false;

    std::mutex lock_;
    std::map<MeasuredPoint, double> probed_errors_;
    std::array<std::optional<Contest>, 2> contests_;
    std::array<std::vector<MeasuredPoint>, 2> winners_;
};

}  // namespace odeaudit
