#include "solvers/control/global_start.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/control/arc_finder.hpp"
#include "solvers/control/control_search.hpp"

namespace odeaudit {
namespace {

using CellControls = std::vector<std::vector<double>>;

constexpr double cells_per_efold = 2;
constexpr int least_horizon_stages = 40;
constexpr int max_horizon_stages = 120;
constexpr int steps_per_horizon = 12;
constexpr int max_cell_refinements = 3;

enum class StartKind { rest, low, high };

/// Rest is zero, or the bound nearest to it. The others ripple, so that no symmetry holds them on a saddle.
CellControls starting_controls(const CanonicalSystem& system, StartKind kind, std::size_t cells) {
    CellControls controls(cells);
    for (std::size_t cell = 0; cell < cells; ++cell) {
        for (const ControlRange& range : system.ranges) {
            const double rest = std::clamp(0.0, range.lowest, range.highest);
            const double low = std::isfinite(range.lowest) ? range.lowest : rest - 1;
            const double high = std::isfinite(range.highest) ? range.highest : rest + 1;
            const double phase = 7.0 * static_cast<double>(cell) / static_cast<double>(cells);
            const double share = 0.15 + 0.1 * std::sin(phase + static_cast<double>(controls[cell].size()));
            controls[cell].push_back(
                kind == StartKind::rest ? rest : std::lerp(low, high, kind == StartKind::low ? share : 1 - share));
        }
    }
    return controls;
}

/// How far the path goes before its states pass twice their size on the settled cells; at least one cell more.
std::size_t cells_before_runaway(const CellPath& path, std::size_t settled, std::size_t states) {
    double limit = 1;
    std::size_t knot = 0;
    for (; knot < path.points.size(); ++knot) {
        double size = 0;
        for (std::size_t state = 0; state < states; ++state) {
            size = std::max(size, std::abs(path.points[knot][state]));
        }
        if (knot > settled && size > limit) {
            break;
        }
        limit = knot > settled ? limit : std::max(limit, 2 * size);
    }
    return std::max(knot, settled + 2) - 1;
}

/// Optimises over ever longer horizons, for equations whose solution runs away unless it is steered.
std::optional<CellPath> grown_path(const CanonicalSystem& system, CellModel& model, std::size_t cells) {
    const double length = system.until / static_cast<double>(cells);
    CellControls controls = starting_controls(system, StartKind::high, 1);
    for (int stage = 0; stage < max_horizon_stages; ++stage) {
        const std::size_t settled = stage == 0 ? 0 : controls.size();
        controls.resize(std::min(cells, settled + cells / least_horizon_stages), std::vector(controls.back()));
        controls.resize(
            cells_before_runaway(cell_path(system, model, controls, length), settled, system.layout.states));
        CellPath path = cell_path(system, model, controls, length);
        if (!std::isfinite(path.cost)) {
            break;
        }
        if (controls.size() == cells) {
            return path;
        }
        path = descend(system, model, std::move(path), steps_per_horizon).path;
        for (std::size_t cell = 0; cell < controls.size(); ++cell) {
            std::copy_n(path.points[cell].data() + system.layout.states, system.layout.controls,
                        controls[cell].begin());
        }
    }
    return std::nullopt;
}

bool is_minimum(const Descent& descent) { return descent.outcome == Descent::Outcome::minimum; }

std::vector<Descent> descents_from_all_starts(const CanonicalSystem& system, CellModel& model, std::size_t cells) {
    std::vector<Descent> descents;
    for (const StartKind kind : {StartKind::rest, StartKind::low, StartKind::high}) {
        CellPath path =
            cell_path(system, model, starting_controls(system, kind, cells), system.until / static_cast<double>(cells));
        if (std::isfinite(path.cost)) {
            descents.push_back(descend(system, model, std::move(path), max_descent_steps));
        }
    }
    if (std::ranges::none_of(descents, is_minimum)) {
        if (std::optional<CellPath> path = grown_path(system, model, cells)) {
            descents.push_back(descend(system, model, std::move(*path), max_descent_steps));
        }
    }
    return descents;
}

/// Whether a control or a state of one path is, on average, far from the other's.
bool are_distinct(const CellPath& a, const CellPath& b) {
    for (std::size_t entry = 0; entry < a.points.front().size(); ++entry) {
        double gap = 0;
        double size = 0;
        for (std::size_t cell = 0; cell < a.cells(); ++cell) {
            gap += std::abs(a.points[cell][entry] - b.points[cell][entry]);
            size += std::abs(a.points[cell][entry]) + 1e-2;
        }
        if (gap > 0.1 * size) {
            return true;
        }
    }
    return false;
}

/// A control that H is linear in can stay between its bounds for more than a cell or two only on a singular arc.
std::optional<std::string> singular_stretch(const CanonicalSystem& system, const CellPath& path) {
    for (std::size_t control = 0; control < system.layout.controls; ++control) {
        const std::optional<ControlLaw>& law = system.conditions.laws[control];
        const ControlRange& range = system.ranges[control];
        std::size_t run = 0;
        for (std::size_t cell = 0; law && !law->clamped && cell < path.cells(); ++cell) {
            const double value = path.points[cell][system.layout.states + control];
            const double margin = 1e-3 * range.scale(1);
            run = value > range.lowest + margin && value < range.highest - margin ? run + 1 : 0;
            if (run > path.cells() / 40) {
                return singular_arc_reason(system.problem.controls[control].name,
                                           static_cast<double>(cell) * path.cell_length);
            }
        }
    }
    return std::nullopt;
}

GlobalStart best_of(const CanonicalSystem& system, const std::vector<Descent>& descents) {
    if (descents.empty()) {
        return {.failure = "no control was found for which the states and the objective stay finite"};
    }
    const auto rank = [](const Descent& descent) {
        return descent.path.cost - (is_minimum(descent) ? 1e-6 * descent.path.cost_scale + 1e-30 : 0);
    };
    GlobalStart result{.best = *std::ranges::min_element(descents, {}, rank),
                       .starts = static_cast<int>(descents.size())};
    const CellPath& best = result.best.path;
    for (const Descent& other : descents) {
        if (is_minimum(other) && are_distinct(best, other.path)) {
            const bool is_as_good = other.path.cost <= best.cost + 1e-6 * best.cost_scale + 1e-14;
            result.has_rival = result.has_rival || is_as_good;
            result.worse_minima += is_as_good ? 0 : 1;
        }
    }
    if (result.best.outcome == Descent::Outcome::unbounded) {
        result.failure = "there is no finite optimum: the objective improves without bound";
    } else {
        result.failure = singular_stretch(system, best);
    }
    if (!result.failure && !is_minimum(result.best)) {
        result.failure = "the search for the optimum has not converged after " + std::to_string(max_descent_steps) +
                         " steps from each of " + std::to_string(result.starts) + " starts; there may be no optimum";
    }
    return result;
}

double cells_needed(const CanonicalSystem& system, CellModel& model, const CellPath& path) {
    double rate = 0;
    for (std::size_t cell = 0; cell < path.cells(); ++cell) {
        rate = std::max(rate, model.fastest_rate_at(path.points[cell], static_cast<double>(cell) * path.cell_length));
    }
    return cells_per_efold * rate * system.until;
}

}  // namespace

GlobalStart find_global_start(const CanonicalSystem& system, CellModel& model, std::size_t cells) {
    double needed = 0;
    for (const StartKind kind : {StartKind::rest, StartKind::high}) {
        const CellPath first_instant = cell_path(system, model, starting_controls(system, kind, 1), 0);
        needed = std::max(needed, cells_needed(system, model, first_instant));
    }
    for (int refinement = 0; refinement < max_cell_refinements && needed <= 2 * max_descent_cells; ++refinement) {
        cells = std::clamp(static_cast<std::size_t>(needed), cells, max_descent_cells);
        GlobalStart result = best_of(system, descents_from_all_starts(system, model, cells));
        needed = cells_needed(system, model, result.best.path);
        if (needed <= 2.0 * static_cast<double>(cells) || (result.failure && needed > 2 * max_descent_cells)) {
            return result;
        }
    }
    return {.failure = "the equations are too stiff for the search for the optimum: it would need more than " +
                       std::to_string(max_descent_cells) + " steps in time"};
}

Extremal<double> sketch_of(const CanonicalSystem& system, const Descent& descent) {
    const PointLayout& layout = system.layout;
    const CellPath& path = descent.path;
    const double sign = system.problem.maximize ? -1 : 1;
    std::vector<std::vector<double>> knots;
    double cost = 0;
    for (std::size_t cell = 0; cell <= path.cells(); ++cell) {
        std::vector<double>& knot = knots.emplace_back(layout.dynamic());
        for (std::size_t state = 0; state < layout.states; ++state) {
            knot[state] = path.points[cell][state];
            knot[layout.adjoint(state)] = sign * descent.adjoints[cell][state];
        }
        knot[layout.time()] = static_cast<double>(cell) * path.cell_length;
        knot[layout.cost()] = sign * cost;
        cost += cell < path.cells() ? path.costs[cell] : 0;
    }
    Extremal<double> curve{.layout = layout, .rule = std::make_shared<const GaussRule<double>>(2), .end = knots.back()};
    ControlSearch search(system);
    for (std::size_t cell = 0; cell < path.cells(); ++cell) {
        std::vector<double> stages;
        for (std::size_t index = 0; index < curve.rule->size(); ++index) {
            for (std::size_t entry = 0; entry < layout.dynamic(); ++entry) {
                stages.push_back(std::lerp(knots[cell][entry], knots[cell + 1][entry], curve.rule->node(index)));
            }
            stages.insert(stages.end(), path.points[cell].end() - static_cast<long>(layout.controls),
                          path.points[cell].end());
        }
        curve.pieces.push_back({.arc = cell, .length = path.cell_length, .start = knots[cell], .stages = stages});
        for (std::size_t index = 0; index < curve.rule->size(); ++index) {
            const std::span<double> stage = curve.stage(cell, index);
            if (std::vector<double> best(stage.begin(), stage.end()); search.optimise(best)) {
                std::ranges::copy(best, stage.begin());
            }
        }
        curve.arcs.push_back({.regime = search.regime_at(curve.stage(cell, 1))});
    }
    return curve;
}

}  // namespace odeaudit
