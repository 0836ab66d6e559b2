#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "solvers/control/lane_tapes.hpp"
#include "solvers/lanes/progression.hpp"

namespace odeaudit {

/// The forward-backward sweep of `textbook_sweep` in double, for `lane_count` values of the parameters at once.
/// A lane's result is taken at the iteration in which that lane stops, so it does not depend on its neighbours.
/// It belongs to one thread; a copy is independent.
class LaneSweep {
public:
    /// One entry of the final arrays: a column of `TextbookResult::grid` at a grid point.
    struct Sample {
        std::size_t column;
        std::size_t point;
    };

    struct Request {
        std::vector<Sample> samples;
        bool objective = false;
    };

    enum class Status : std::uint8_t { not_converged, converged, not_finite };

    struct Result {
        std::array<Status, lane_count> status{};
        Lanes iterations{};
        Lanes objective{};
        std::vector<Lanes> samples;
    };

    /// The only symbols of the problem, besides its variables, are the `parameters`. Throws
    /// std::invalid_argument unless every control has a closed law.
    LaneSweep(const ControlProblem& problem, const std::vector<std::string>& parameters,
              const LaneSweepOptions& options);

    [[nodiscard]] Result run(std::span<const Lanes> parameters, const Request& request);

    /// The memory that the first `run` takes for the arrays.
    [[nodiscard]] std::size_t bytes() const { return (options_.steps + 1) * width() * sizeof(Lanes); }
    [[nodiscard]] std::size_t operations_per_iteration() const;

private:
    [[nodiscard]] std::size_t width() const { return 2 * state_count_ + control_count_; }
    [[nodiscard]] Lanes* row(std::size_t point) { return grid_.data() + point * width(); }

    void start(std::span<const Lanes> parameters);
    void sweep_forward();
    void sweep_backward();
    void load(LaneStage& stage, std::size_t point);
    void settle(std::span<const Lanes> values, std::size_t point, std::size_t first_column, Lanes* carried);
    [[nodiscard]] Status status_of(std::size_t lane) const;
    [[nodiscard]] Lanes objective();

    LaneSweepOptions options_;
    std::size_t state_count_;
    std::size_t control_count_;
    Progression half_steps_;
    LaneSweepTapes tapes_;
    std::vector<Lanes> grid_;
    std::vector<Lanes> sums_;  ///< Σ|new − old| and Σ|new| for each column in turn
};

}  // namespace odeaudit
