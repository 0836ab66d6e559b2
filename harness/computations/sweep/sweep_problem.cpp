#include "harness/computations/sweep/sweep_problem.hpp"

#include <cmath>

#include "harness/quantities/evaluator.hpp"
#include "solvers/support/errors.hpp"

namespace odeaudit {
namespace {

class GeneralPointSolver final : public PointSolver {
public:
    explicit GeneralPointSolver(const SweepProblem& problem) : problem_(problem) {}

    [[nodiscard]] std::unique_ptr<PointSolver> clone() const override { return general_point_solver(problem_); }
    [[nodiscard]] std::size_t batch_size() const override { return 1; }

    [[nodiscard]] std::vector<PointOutcome> solve(std::span<const std::size_t> points,
                                                  RoundingDirection /*rounding*/) override {
        try {
            const double value = to_double(problem_.measure_at(points.front(), Pass{}));
            return {{value, std::isfinite(value) ? "" : "the measure is too large for double precision"}};
        } catch (const Undecided& reason) {
            return {{0, reason.what()}};
        }
    }

private:
    const SweepProblem& problem_;
};

}  // namespace

Bindings SweepProblem::overrides_at(std::size_t point) const {
    Bindings values = grid.values_at(point);
    values.insert(overrides.begin(), overrides.end());  // the sweep's own values stay
    return values;
}

Number SweepProblem::measure_at(std::size_t point, Pass pass) const {
    pass.jobs = 1;
    try {
        Number value = Evaluator(computations, pass, overrides_at(point)).value(measure);
        if (!is_finite(value)) {
            throw Undecided("the measure is not a finite number");
        }
        return value;
    } catch (const LimitError& limit) {
        throw Undecided(limit.what());
    }
}

std::unique_ptr<PointSolver> general_point_solver(const SweepProblem& problem) {
    return std::make_unique<GeneralPointSolver>(problem);
}

}  // namespace odeaudit
