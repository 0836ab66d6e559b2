#include "solvers/control/optimum.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/control/arc_finder.hpp"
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
        const MeshReview review = review_mesh(curve, is_solution, jacobian, optimum.scales);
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

/// A control's scale can be far too large for finite differences, as when its bounds are generous.
OptimalityCheck checked(const Optimum& optimum, CellModel& model, const Descent& descent) {
    constexpr int attempts = 3;
    std::vector<double> scales = optimum.scales;
    for (int attempt = 1;; ++attempt) {
        const OptimalityCheck check = check_optimality(*optimum.system, model, optimum.curve, descent, scales);
        if (check.has_passed() || check.least_loss < 0 || attempt == attempts) {
            return check;
        }
        std::ranges::transform(scales, scales.begin(), [](double scale) { return scale / 100; });
    }
}

std::optional<std::string> doubt_about(const Optimum& optimum, const CellPath& best_path) {
    const CanonicalSystem& system = *optimum.system;
    const OptimalityCheck& check = optimum.check;
    const double sign = system.problem.maximize ? -1 : 1;
    // The cells do not follow the model's switches, which costs them their order.
    const double allowance = (system.switches.empty() ? 1e-3 : 3e-2) * best_path.cost_scale + 1e-20;
    if (sign * check.objective > best_path.cost + allowance) {
        return "the solution of the necessary conditions has the objective " + figure_text(check.objective, 6) +
               ", but another control reaches " + figure_text(sign * best_path.cost, 6);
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
    CellModel model(system);
    ReducedJacobian jacobian(system);
    const GlobalStart start = find_global_start(system, model, least_descent_cells);
    optimum.failure = start.failure;
    if (optimum.failure) {
        return optimum;
    }
    optimum.starts = start.starts;
    optimum.worse_minima = start.worse_minima;
    optimum.has_rival = start.has_rival;
    optimum.curve = sketch_of(system, start.best);
    optimum.failure = solve_conditions(optimum, jacobian);
    if (optimum.failure) {
        return optimum;
    }
    locate_corners(optimum, jacobian);
    optimum.check = checked(optimum, model, start.best);
    optimum.failure = doubt_about(optimum, start.best.path);
    return optimum;
}

}  // namespace odeaudit
