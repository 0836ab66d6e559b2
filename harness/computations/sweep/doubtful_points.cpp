#include "harness/computations/sweep/doubtful_points.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <ranges>

#include "harness/support/progress.hpp"
#include "solvers/numbers/scalar.hpp"
#include "solvers/support/parallel.hpp"

namespace odeaudit {
namespace {

/// As many as a double holds.
constexpr int settling_digits = 16;
/// Failures come in regions, and can be slow. If these all fail again, the others are believed.
constexpr std::size_t tried_failures = 16;

struct PreciseOutcome {
    PointOutcome outcome;
    double error = 0;
};

PreciseOutcome precise_outcome(const SweepProblem& problem, std::size_t point) {
    try {
        const Number value = problem.estimate_at(point, settling_digits);
        if (!std::isfinite(to_double(value))) {
            return {{.failure = "the measure is too large for double precision"}};
        }
        return {{.value = to_double(value)}, value.is_exact() ? 0 : to_double(value.ball().radius())};
    } catch (const Undecided& reason) {
        return {{.failure = reason.what()}};
    }
}

}  // namespace

void DoubtfulPoints::add(std::size_t point, const PointOutcome& outcome) {
    if (!outcome.is_doubtful) {
        summary_.add(point, outcome);
        return;
    }
    constexpr std::uint64_t golden_share = 0x9E37'79B9'7F4A'7C15;  // odd, so no two points get one place
    Group& group = outcome.failure.empty() ? near_a_jump_ : failed_;
    group.held.emplace(golden_share * point, Held{point, outcome});
    if (group.held.size() > capacity_) {
        const Held last = group.held.extract(std::prev(group.held.end())).mapped();
        summary_.add(last.point, last.outcome);
        ++group.passed_count;
    }
}

bool DoubtfulPoints::rerun(const std::vector<Held>& points, const SweepProblem& problem, int jobs,
                           Settlement& settlement) {
    Progress progress("doubtful points of the sweep of " + problem.of, points.size());
    std::vector<PreciseOutcome> results(points.size());
    parallel_for(points.size(), jobs, [&](std::size_t index) {
        results[index] = precise_outcome(problem, points[index].point);
        progress.advance();
    });
    bool is_overturned = false;
    for (std::size_t index = 0; index < points.size(); ++index) {
        const auto& [point, before] = points[index];
        const auto& [after, error] = results[index];
        summary_.add(point, after);
        if (after.failure.empty()) {
            settlement.errors.emplace(MeasuredPoint{after.value, point}, error);
        }
        if (after.failure.empty() != before.failure.empty()) {
            is_overturned = true;
        } else if (after.failure.empty()) {
            settlement.largest_change =
                std::max(settlement.largest_change, std::abs(after.value - before.value) + error);
        }
    }
    return is_overturned;
}

Settlement DoubtfulPoints::settle(const SweepProblem& problem, int jobs) {
    Settlement settlement{.unchecked_count = near_a_jump_.passed_count};
    std::vector<Held> near;
    std::ranges::copy(std::views::values(near_a_jump_.held), std::back_inserter(near));
    std::vector<Held> first_failed;
    std::vector<Held> other_failed;
    for (const Held& held : std::views::values(failed_.held)) {
        (first_failed.size() < tried_failures ? first_failed : other_failed).push_back(held);
    }
    std::size_t undecided_count = rerun(near, problem, jobs, settlement) ? near_a_jump_.passed_count : 0;
    if (rerun(first_failed, problem, jobs, settlement)) {
        rerun(other_failed, problem, jobs, settlement);
        undecided_count += failed_.passed_count;
    } else {
        for (const auto& [point, outcome] : other_failed) {
            summary_.add(point, outcome);
        }
    }
    if (undecided_count > 0) {
        settlement.obstacle = fmt::format(
            "double and high precision disagree on which points of the sweep fail, and {} doubtful points are past "
            "the {} that are rerun",
            undecided_count, capacity_);
    }
    return settlement;
}

}  // namespace odeaudit
