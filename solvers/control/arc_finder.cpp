#include "solvers/control/arc_finder.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include "solvers/control/figure_text.hpp"

namespace odeaudit {
namespace {

// Shares of the horizon.
constexpr double junction_resolution = 1e-14;
constexpr double knot_clearance = 1e-11;  // a sample this near a knot is still surely on its own side

/// Controls that differ by more than this share of their scale at one instant have jumped.
constexpr double smallest_jump = 1e-3;
constexpr int grazing_refinements = 3;

template <class Predicate>
std::optional<std::size_t> first_difference(const std::vector<int>& a, const std::vector<int>& b, Predicate counts) {
    for (std::size_t index = 0; index < a.size(); ++index) {
        if (a[index] != b[index] && counts(index)) {
            return index;
        }
    }
    return std::nullopt;
}

}  // namespace

std::string singular_arc_reason(const std::string& control, double time) {
    return "the optimum seems to have a singular arc near t = " + figure_text(time, 3) +
           ": the Hamiltonian does not determine '" + control + "' there, and such arcs are not solved";
}

ArcFinder::ArcFinder(const CanonicalSystem& system, const Extremal<double>& curve, const std::vector<double>& scales)
    : system_(system), curve_(curve), scales_(scales), search_(system), runner_(system) {
    const double clearance = knot_clearance * system.until;
    const std::size_t count = curve.rule->size() * 3 / 2;
    for (std::size_t piece = 0; piece < curve.pieces.size(); ++piece) {
        const double from = curve.knot_time(piece) + clearance;
        const double until = curve.knot_time(piece + 1) - clearance;
        const bool samples_end = piece + 1 == curve.pieces.size() || curve.ends_at_junction(piece);
        for (std::size_t index = 0; until > from && index < count + (samples_end ? 1 : 0); ++index) {
            samples_.push_back(
                sample_at(std::lerp(from, until, static_cast<double>(index) / static_cast<double>(count))));
        }
    }
    std::vector<double> last = curve.point_in(curve.pieces.size() - 1, 1);
    last[system.layout.time()] = system.until;
    TapeRunner<double> final_adjoints(system.tape(system.conditions.final_adjoints));
    run_in_regime<double>(final_adjoints, last, {});
    for (std::size_t state = 0; state < system.layout.states; ++state) {
        last[system.layout.adjoint(state)] = final_adjoints.output(state);
    }
    if (!search_.optimise(last)) {
        failure_ = no_optimiser_reason(system.problem, system.until);
    }
    for (int round = 0; round < grazing_refinements && !failure_; ++round) {
        add_grazing_samples();
    }
    for (const Sample& sample : samples_) {
        double size = std::abs(runner_.hamiltonian(sample.point, sample.regime));
        for (std::size_t control = 0; control < system.layout.controls; ++control) {
            size +=
                std::abs(runner_.slope(sample.point, sample.regime, control)) * scales[system.layout.control(control)];
        }
        tie_ = std::isfinite(size) ? std::max(tie_, 1e-13 * size) : tie_;
    }
}

ArcFinder::Sample ArcFinder::sample_at(double time) {
    Sample sample{.time = time, .point = curve_.point_at(time)};
    if (!search_.optimise(sample.point) && !failure_) {
        failure_ = no_optimiser_reason(system_.problem, time);
    }
    sample.regime = search_.regime_at(sample.point);
    return sample;
}

/// Numbers that reach zero where the regime ends.
std::vector<double> ArcFinder::margins(const Sample& sample) {
    std::vector<double> result;
    for (std::size_t control = 0; control < system_.layout.controls; ++control) {
        const double slope = runner_.slope(sample.point, sample.regime, control);
        for (const double stop : system_.ranges[control].stop_values) {
            const bool is_free = sample.regime.held[control] == Regime::free;
            result.push_back(std::abs(is_free ? sample.point[system_.layout.control(control)] - stop : slope));
        }
    }
    for (std::size_t index = 0; index < system_.switches.size(); ++index) {
        const double level = runner_.level(sample.point, sample.regime, index);
        result.push_back(std::abs(is_comparison(system_.switches[index].op) ? level : level - std::round(level)));
    }
    return result;
}

/// A short arc can hide between two samples. Where a parabola says that a margin dips, this looks closer.
void ArcFinder::add_grazing_samples() {
    std::vector<std::vector<double>> all;
    all.reserve(samples_.size());
    for (const Sample& sample : samples_) {
        all.push_back(margins(sample));
    }
    for (std::size_t middle = 1; middle + 1 < all.size(); ++middle) {
        if (samples_[middle - 1].regime != samples_[middle].regime ||
            samples_[middle + 1].regime != samples_[middle].regime) {
            continue;
        }
        const double time = samples_[middle].time;
        const double back = time - samples_[middle - 1].time;
        const double ahead = samples_[middle + 1].time - time;
        for (std::size_t index = 0; index < all[middle].size(); ++index) {
            const double margin = all[middle][index];
            const double falling = (margin - all[middle - 1][index]) / back;
            const double rising = (all[middle + 1][index] - margin) / ahead;
            const double bend = (rising - falling) / (back + ahead);
            const double shift = -(falling + bend * back) / (2 * bend);
            if (falling < 0 && rising >= 0 && bend * shift * shift > margin / 4) {
                samples_.push_back(sample_at(time + shift));
            }
        }
    }
    std::ranges::stable_sort(samples_, {}, &Sample::time);
}

double ArcFinder::control_distance(std::span<const double> a, std::span<const double> b) const {
    double distance = 0;
    for (std::size_t entry = system_.layout.dynamic(); entry < a.size(); ++entry) {
        distance = std::max(distance, std::abs(a[entry] - b[entry]) / scales_[entry]);
    }
    return distance;
}

/// Of the states and the cost.
double ArcFinder::rate_distance(std::span<const double> a, const Regime& in_a, std::span<const double> b,
                                const Regime& in_b) {
    std::vector<double> first(system_.layout.dynamic());
    std::vector<double> second(first.size());
    runner_.rates(a, in_a, first);
    runner_.rates(b, in_b, second);
    double distance = 0;
    for (std::size_t entry = 0; entry < first.size(); ++entry) {
        if (entry < system_.layout.states || entry == system_.layout.cost()) {
            const double gap = std::abs(first[entry] - second[entry]) * system_.until / scales_[entry];
            distance = std::max(distance, std::isfinite(gap) ? gap : 1);
        }
    }
    return distance;
}

double ArcFinder::gap(const Sample& sample, const Regime& regime, std::span<const double> near) {
    std::vector<double> point = sample.point;
    std::ranges::copy(near.subspan(system_.layout.dynamic()), point.data() + system_.layout.dynamic());
    if (!runner_.settle(point, regime)) {
        return 1;
    }
    const double distance = control_distance(point, sample.point);
    const Regime actual = search_.regime_at(point);
    if (distance > smallest_jump && actual == regime) {
        bool is_feasible = true;
        for (std::size_t control = 0; control < system_.layout.controls; ++control) {
            const double value = point[system_.layout.control(control)];
            is_feasible =
                is_feasible && value >= system_.ranges[control].lowest && value <= system_.ranges[control].highest;
        }
        const double loss = runner_.hamiltonian(point, regime) - runner_.hamiltonian(sample.point, sample.regime);
        return is_feasible && loss <= tie_ ? 0 : distance;
    }
    return actual.switches == regime.switches ? distance
                                              : std::max(distance, rate_distance(point, regime, point, actual));
}

bool ArcFinder::continues(const Sample& from, const Sample& to) {
    return to.regime == from.regime &&
           (system_.conditions.has_closed_laws() || gap(to, from.regime, from.point) <= arc_tolerance);
}

Arc ArcFinder::arc_between(const Sample& before, const Sample& after) const {
    const auto any = [](std::size_t) { return true; };
    const auto ignores_controls = [&](std::size_t index) { return !system_.switches[index].on_control; };
    Arc arc{.regime = before.regime, .end = Arc::End::model_switch, .end_time = after.time};
    const auto corner = first_difference(before.regime.held, after.regime.held, any);
    const auto kink = first_difference(before.regime.switches, after.regime.switches, any);
    if (const auto outside = first_difference(before.regime.switches, after.regime.switches, ignores_controls)) {
        arc.index = *outside;
    } else if (control_distance(before.point, after.point) > smallest_jump || (!corner && !kink)) {
        arc.end = Arc::End::jump;
    } else if (corner) {
        const bool has_free_side = std::min(before.regime.held[*corner], after.regime.held[*corner]) == Regime::free;
        arc.end = has_free_side ? Arc::End::corner : Arc::End::jump;
        arc.index = *corner;
    } else {
        arc.index = *kink;
    }
    return arc;
}

std::vector<Arc> ArcFinder::arcs() {
    const double resolution = junction_resolution * system_.until;
    std::vector<Arc> result;
    Sample known = samples_.front();  // the latest that lies exactly on the present arc
    for (const Sample& sample : samples_) {
        while (sample.time > known.time && gap(sample, known.regime, known.point) > arc_tolerance) {
            double beyond = sample.time;
            while (beyond - known.time > resolution) {
                if (Sample middle = sample_at(std::midpoint(known.time, beyond)); continues(known, middle)) {
                    known = std::move(middle);
                } else {
                    beyond = middle.time;
                }
            }
            Sample after = sample_at(beyond + resolution);
            if (!continues(known, after)) {
                result.push_back(arc_between(known, after));
            }
            if (result.size() >= max_control_arcs) {
                return {};
            }
            known = std::move(after);
        }
        if (sample.time > known.time && continues(known, sample)) {
            known = sample;
        }
    }
    result.push_back({.regime = known.regime, .end_time = system_.until});
    return result;
}

double ArcFinder::violation() {
    double largest = 0;
    for (const Sample& sample : samples_) {
        const Regime& regime = curve_.regime(curve_.piece_at(sample.time));
        largest = std::max(largest, gap(sample, regime, curve_.point_at(sample.time)));
    }
    return largest;
}

std::optional<std::string> ArcFinder::obstacle() {
    for (std::size_t piece = 0; piece < curve_.pieces.size(); ++piece) {
        const Regime& regime = curve_.regime(piece);
        for (std::size_t control = 0; control < system_.layout.controls; ++control) {
            const double scale = scales_[system_.layout.control(control)];
            bool is_flat = curve_.pieces[piece].length > 1e-4 * system_.until &&
                           system_.ranges[control].highest > system_.ranges[control].lowest;
            for (std::size_t index = 0; is_flat && index < curve_.rule->size(); ++index) {
                is_flat = std::abs(runner_.slope(curve_.stage(piece, index), regime, control)) * scale <= tie_ &&
                          runner_.curvature(curve_.stage(piece, index), regime, control) == 0 &&
                          system_.conditions.laws[control];
            }
            if (is_flat) {
                return singular_arc_reason(system_.problem.controls[control].name, curve_.knot_time(piece));
            }
        }
        if (!curve_.ends_at_junction(piece)) {
            continue;
        }
        const Arc& arc = curve_.arcs[curve_.pieces[piece].arc];
        const std::vector<double> point = curve_.point_in(piece, 1);
        if (arc.end == Arc::End::model_switch && system_.switches[arc.index].on_state &&
            !system_.switches[arc.index].on_control &&
            rate_distance(point, regime, point, curve_.regime(piece + 1)) > 1e-8) {
            return "the equations or the cost jump where a state crosses a threshold at t = " +
                   figure_text(arc.end_time, 6) + "; the adjoints jump there too, which is not solved";
        }
    }
    return std::nullopt;
}

}  // namespace odeaudit
