#include "solvers/control/optimum.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/control/arc_finder.hpp"
#include "solvers/control/cell_simulation.hpp"
#include "solvers/control/collocation.hpp"
#include "solvers/control/figure_text.hpp"
#include "solvers/control/global_start.hpp"
#include "solvers/control/mesh.hpp"

namespace odeaudit {
namespace {

constexpr double double_tolerance = 1e-14;
/// A correction below this size is put down to rounding.
constexpr double rounding_limit = 1e-9;
constexpr int max_newton_failures = 4;

std::string unsolved_reason() {
    return "the necessary conditions could not be solved near the best control found; the optimum may be singular, or "
           "may not exist";
}

/// The descent has short cells around a narrow peak in time, which a mesh that started coarse might step over.
void follow_short_cells(const CanonicalSystem& system, const Extremal<double>& sketch, MeshReview& review) {
    constexpr double cells_per_piece = 4;
    const double longest = std::ranges::max(sketch.pieces, {}, &Extremal<double>::Piece::length).length;
    for (std::size_t cell = 0; cell < sketch.pieces.size(); ++cell) {
        if (const double length = sketch.pieces[cell].length; length < 0.4 * longest && length > 1e-9 * system.until) {
            review.wanted_lengths[cell] = std::min(review.wanted_lengths[cell], cells_per_piece * length);
        }
    }
}

/// Alternates between finding the arcs and the mesh that the curve calls for, and solving on them.
std::optional<std::string> solve_conditions(Optimum& optimum, ReducedJacobian& jacobian) {
    const CanonicalSystem& system = *optimum.system;
    Extremal<double>& curve = optimum.curve;
    bool is_solution = false;
    for (int round = 0, failures = 0; round < max_mesh_rounds && failures < max_newton_failures; ++round) {
        optimum.scales = entry_scales(system, curve, jacobian);
        ArcFinder finder(system, curve, optimum.scales);
        if (finder.failure()) {
            return finder.failure();
        }
        MeshReview review = review_mesh(curve, is_solution, jacobian, optimum.scales);
        if (round == 0 && varies_with_time(system.problem)) {
            follow_short_cells(system, curve, review);
        }
        if (is_solution && review.is_fine_enough && finder.violation() <= arc_tolerance) {
            return review.tail <= rounding_limit ? finder.obstacle() : unsolved_reason();
        }
        std::vector<Arc> arcs = finder.arcs();
        if (arcs.empty()) {
            return "the optimal control seems to switch more than " + std::to_string(max_control_arcs) + " times";
        }
        std::optional<Extremal<double>> next = remeshed(system, curve, std::move(arcs), review);
        if (!next) {
            return "the necessary conditions are too stiff or too large to solve within the limits of the mesh";
        }
        curve = std::move(*next);
        is_solution = solve_collocation(system, curve, jacobian, optimum.scales, {.tolerance = double_tolerance}) <=
                      rounding_limit;
        failures += is_solution ? 0 : 1;
    }
    return unsolved_reason();
}

/// Makes the corners unknowns. That fails where a control only touches its bound; they then stay as they are.
void locate_corners(Optimum& optimum, ReducedJacobian& jacobian) {
    Extremal<double> trial = optimum.curve;
    const double error = solve_collocation(*optimum.system, trial, jacobian, optimum.scales,
                                           {.corners = Corners::free, .tolerance = double_tolerance});
    if (error > rounding_limit) {
        return;
    }
    if (ArcFinder finder(*optimum.system, trial, optimum.scales);
        !finder.failure() && finder.violation() <= arc_tolerance) {
        optimum.curve = std::move(trial);
        optimum.has_located_corners = true;
    }
}

/// A control's scale can be far too large for finite differences, as when its bounds are generous. A cost that is
/// zero at the optimum is all error of the steps, until they are short.
OptimalityCheck checked(const Optimum& optimum, CellModel& model, const Descent& descent) {
    constexpr int attempts = 3;
    constexpr int high_fineness = 16;
    std::vector<double> scales = optimum.scales;
    int fineness = 1;
    for (int attempt = 1;; ++attempt) {
        OptimalityCheck check = check_optimality(*optimum.system, model, optimum.curve, descent, scales, fineness);
        if (attempt == 1 && !check.matches_objective()) {
            fineness = high_fineness;
            check = check_optimality(*optimum.system, model, optimum.curve, descent, scales, fineness);
        }
        if (check.has_passed() || check.least_loss < 0 || attempt == attempts) {
            return check;
        }
        std::ranges::transform(scales, scales.begin(), [](double scale) { return scale / 100; });
    }
}

/// The extremal near a descent's result.
Optimum solved_from(const std::shared_ptr<const CanonicalSystem>& system, const Descent& descent,
                    ReducedJacobian& jacobian) {
    Optimum optimum{.system = system, .curve = sketch_of(*system, descent)};
    optimum.failure = solve_conditions(optimum, jacobian);
    if (!optimum.failure) {
        locate_corners(optimum, jacobian);
    }
    return optimum;
}

bool are_one_extremal(const Optimum& a, const Optimum& b) {
    for (std::size_t piece = 0; piece < a.curve.pieces.size(); ++piece) {
        const std::vector<double> other = b.curve.point_at(a.curve.knot_time(piece + 1));
        for (std::size_t entry = 0; entry < a.curve.layout.dynamic(); ++entry) {
            if (std::abs(a.curve.knot(piece + 1)[entry] - other[entry]) > 1e-6 * a.scales[entry]) {
                return false;
            }
        }
    }
    return true;
}

/// Whether H is at most quadratic in each control, and nowhere on the curve bends the wrong way.
bool is_convex_in_controls(const Optimum& optimum) {
    const CanonicalSystem& system = *optimum.system;
    RegimeRunner<double> runner(system);
    for (std::size_t piece = 0; piece < optimum.curve.pieces.size(); ++piece) {
        for (std::size_t control = 0; control < system.layout.controls; ++control) {
            if (runner.curvature(optimum.curve.stage(piece, 0), optimum.curve.regime(piece), control) < 0) {
                return false;
            }
        }
    }
    return system.conditions.has_closed_laws();
}

/// The cells cannot rank minima that are close, so their extremals do. Returns the descent that leads to the best.
const Descent& settle_contenders(Optimum& optimum, const GlobalStart& start, CellModel& model,
                                 ReducedJacobian& jacobian) {
    const CanonicalSystem& system = *optimum.system;
    const Descent* leader = &start.best;
    const double scale = start.best.path.cost_scale;
    for (const Descent& contender : start.contenders) {
        Optimum other = solved_from(optimum.system, contender, jacobian);
        if (!other.failure && are_one_extremal(optimum, other)) {
            // Where H has several optimisers, collocation takes the same one from any start.
            const bool is_as_good = contender.path.cost <= start.best.path.cost + 1e-6 * scale + 1e-14;
            optimum.has_rival = optimum.has_rival || (is_as_good && !is_convex_in_controls(optimum));
            continue;
        }
        const double tie = (other.failure ? 1e-6 : 1e-12) * scale;
        const double loss = other.failure ? contender.path.cost - start.best.path.cost
                                          : cost_of_extremal(system, model, other.curve) -
                                                cost_of_extremal(system, model, optimum.curve);
        if (std::abs(loss) <= tie + (other.failure ? 1e-14 : 1e-24)) {
            optimum.has_rival = true;
            optimum.objective_doubt = std::max(optimum.objective_doubt, 2 * tie);
            continue;
        }
        ++optimum.worse_minima;
        if (loss < 0 && !other.failure) {
            other.starts = optimum.starts;
            other.worse_minima = optimum.worse_minima;
            optimum = std::move(other);
            leader = &contender;
        }
    }
    return *leader;
}

/// What to suggest where a control without a bound has beaten the extremal.
std::string bound_advice(const CanonicalSystem& system) {
    std::string names;
    for (std::size_t control = 0; control < system.layout.controls; ++control) {
        if (std::isinf(system.ranges[control].highest - system.ranges[control].lowest)) {
            names += (names.empty() ? "'" : ", '") + system.problem.controls[control].name + "'";
        }
    }
    return names.empty() ? ""
                         : "; there may be no finite optimum: if the local one is meant, give " + names +
                               " a 'min' and a 'max' near it";
}

/// Only a control that is simulated accurately, on the extremal's mesh as well as on its own cells, can beat it.
std::optional<std::string> better_control(const Optimum& optimum, const GlobalStart& start, CellModel& model) {
    const CanonicalSystem& system = *optimum.system;
    const double sign = system.problem.maximize ? -1 : 1;
    const SimulatedCost own{.cost = cost_of_extremal(system, model, optimum.curve),
                            .scale = start.best.path.cost_scale};
    std::vector<double> cuts;
    for (std::size_t piece = 0; piece < optimum.curve.pieces.size(); ++piece) {
        cuts.push_back(optimum.curve.knot_time(piece));
    }
    std::ranges::sort(cuts);
    const auto comparison = [&](double cost) {
        const int digits = own.cost - cost > 1e-4 * std::abs(own.cost) ? 6 : 9;
        return "has the objective " + figure_text(sign * own.cost, digits) + ", but another control reaches " +
               figure_text(sign * cost, digits);
    };
    if (start.best.path.cost < own.cost) {
        if (const auto cost = settled_cost(system, model, start.best, cuts); cost && cost->is_below(own)) {
            return "the solution of the necessary conditions " + comparison(cost->cost);
        }
    }
    for (const Witness& witness : start.witnesses) {
        if (witness.cost.is_below(own)) {
            const SimulatedCost cost = settled_cost(system, model, witness.descent, cuts).value_or(witness.cost);
            if (cost.is_below(own)) {
                return "a local optimum " + comparison(cost.cost) + bound_advice(system);
            }
        }
    }
    return std::nullopt;
}

std::optional<std::string> doubt_about(const Optimum& optimum, const Descent& descent) {
    const OptimalityCheck& check = optimum.check;
    if (descent.is_marginal && !optimum.has_rival) {
        return "the horizon ends too near a conjugate point to tell whether the solution of the necessary conditions "
               "is an optimum";
    }
    if (!check.has_passed()) {
        return "simulation does not confirm the solution of the necessary conditions: the objective is off by " +
               figure_text(check.objective_gap, 2) + ", its gradient by " + figure_text(check.gradient_error, 2) +
               ", and a nearby control changes it by " + figure_text(check.least_loss, 2);
    }
    return std::nullopt;
}

}  // namespace

Optimum find_optimum(const ControlProblem& problem) {
    Optimum optimum{.failure = problem_obstacle(problem)};
    if (optimum.failure) {
        return optimum;
    }
    optimum.system = std::make_shared<const CanonicalSystem>(problem);
    const CanonicalSystem& system = *optimum.system;
    optimum.failure = system.time_switches.failure;
    if (optimum.failure) {
        return optimum;
    }
    CellModel model(system);
    ReducedJacobian jacobian(system);
    const GlobalStart start = find_global_start(system, model, least_descent_cells);
    optimum.failure = start.failure;
    if (optimum.failure) {
        return optimum;
    }
    optimum = solved_from(optimum.system, start.best, jacobian);
    optimum.starts = start.starts;
    optimum.worse_minima = start.worse_minima;
    if (optimum.failure) {
        return optimum;
    }
    const Descent& leader = settle_contenders(optimum, start, model, jacobian);
    optimum.check = checked(optimum, model, leader);
    optimum.failure = better_control(optimum, start, model);
    if (!optimum.failure) {
        optimum.failure = doubt_about(optimum, leader);
    }
    return optimum;
}

}  // namespace odeaudit
