#include "solvers/extrema/maximum.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace odeaudit {
namespace {

/// Orders midpoints.
bool lies_below(const Ball& a, const Ball& b) { return arf_cmp(arb_midref(a.raw()), arb_midref(b.raw())) < 0; }

struct Sample {
    Number time;
    Number value;

    [[nodiscard]] Ball at() const { return time.ball().midpoint(); }
    [[nodiscard]] Ball height() const { return value.ball().midpoint(); }
};

/// Differences of values smaller than this say nothing.
Ball noise_of(const Sample& sample, const Ball& accuracy) {
    return abs(sample.height()) * accuracy * 100 + sample.value.ball().radius();
}

bool is_level_with(const Sample& sample, const Sample& best, const Ball& accuracy) {
    if (sample.value.is_exact() && best.value.is_exact()) {
        return sample.value.exact() == best.value.exact();
    }
    return !lies_below(sample.height() + noise_of(sample, accuracy) + noise_of(best, accuracy), best.height());
}

/// Three samples around a peak; at an end of the span, `top` may be `left` or `right`.
struct Bracket {
    Sample left;
    Sample top;
    Sample right;
    Ball scale;  ///< the first width

    [[nodiscard]] Ball width() const { return (right.at() - left.at()).midpoint(); }
    [[nodiscard]] Ball drop() const { return (top.height() - min(left.height(), right.height())).midpoint(); }
};

class PeakSearch {
public:
    PeakSearch(const CurveFunction& curve, const MaximumOptions& options)
        : curve_(curve), options_(options), accuracy_(Ball(power_of_ten(-options.digits)).midpoint()) {}

    Maximum run(const std::vector<Number>& knots) {
        first_ = knots.front().ball();
        last_ = knots.back().ball();
        std::vector<Bracket> peaks = brackets(sample_times(with_switches(knots)));
        for (bool narrowed = true; narrowed;) {
            drop_hopeless(peaks);
            narrowed = false;
            for (Bracket& peak : peaks) {
                for (int step = 0; step < 8 && !is_settled(peak); ++step) {
                    narrow(peak);
                    narrowed = true;
                }
            }
        }
        const Bracket& best = highest(peaks);
        const bool has_rival = std::ranges::any_of(peaks, [&](const Bracket& peak) {
            return is_level_with(peak.top, best.top, accuracy_) &&
                   lies_below(best.scale / 1000, abs(peak.top.at() - best.top.at()));
        });
        const Number value = best.top.value.ball().widened(noise_of(best.top, accuracy_));
        return {is_end(best) && best.top.value.is_exact() ? best.top.value : value,
                has_rival ? std::nullopt : std::optional(time_of(best))};
    }

private:
    [[nodiscard]] Sample sample(const Number& time) const { return {time, curve_(time)}; }

    [[nodiscard]] bool is_resolved(const Ball& from, const Ball& until, const Ball& scale) const {
        return !lies_below(accuracy_ * 16 * (abs(from) + scale), until - from);
    }

    [[nodiscard]] std::vector<Number> sample_times(const std::vector<Number>& knots) const {
        const double span = to_double(knots.back() - knots.front());
        std::vector<Number> times{knots.front()};
        for (std::size_t piece = 1; piece < knots.size(); ++piece) {
            const Ball length = (knots[piece] - knots[piece - 1]).ball();
            if (!lies_below(0, length)) {
                continue;
            }
            const double share = std::isnormal(span) ? to_double(length) / span : 0;
            const int count = std::max(options_.samples_per_piece, static_cast<int>(options_.samples * share));
            for (int index = 1; index < count; ++index) {
                times.emplace_back((knots[piece - 1].ball() + length * index / count).midpoint());
            }
            times.push_back(knots[piece]);
        }
        return times;
    }

    [[nodiscard]] std::vector<Number> with_switches(std::vector<Number> knots) const {
        if (options_.switches.empty()) {
            return knots;
        }
        const std::vector<Number> times = sample_times(knots);
        for (const CurveFunction& guard : options_.switches) {
            const auto is_negative = [&](const Number& time) { return lies_below(guard(time).ball(), 0); };
            bool was_negative = is_negative(times.front());
            for (std::size_t index = 1; index < times.size(); ++index) {
                if (is_negative(times[index]) == was_negative) {
                    continue;
                }
                Ball before = times[index - 1].ball().midpoint();
                Ball after = times[index].ball().midpoint();
                for (const Ball scale = after - before; !is_resolved(before, after, scale);) {
                    const Ball middle = ((before + after) / 2).midpoint();
                    (is_negative(middle) == was_negative ? before : after) = middle;
                }
                if (lies_below(after, times.back().ball())) {
                    knots.emplace_back(after);
                }
                was_negative = !was_negative;
            }
        }
        std::ranges::sort(knots, lies_below, &Number::ball);
        return knots;
    }

    [[nodiscard]] std::vector<Bracket> brackets(const std::vector<Number>& times) const {
        std::vector<Bracket> peaks;
        Sample top = sample(times.front());
        Sample left = top;
        for (std::size_t index = 1; index <= times.size(); ++index) {
            Sample right = index < times.size() ? sample(times[index]) : top;
            if (!lies_below(top.height(), left.height()) && !lies_below(top.height(), right.height())) {
                peaks.push_back({left, top, right, (right.at() - left.at()).midpoint()});
            }
            left = std::exchange(top, std::move(right));
        }
        return peaks;
    }

    static const Bracket& highest(const std::vector<Bracket>& peaks) {
        return *std::ranges::max_element(peaks, lies_below, [](const Bracket& peak) { return peak.top.height(); });
    }

    /// Inside its bracket a peak rises above `top` by less than a few times what it falls to the sides.
    void drop_hopeless(std::vector<Bracket>& peaks) const {
        const Sample best = highest(peaks).top;
        std::erase_if(peaks, [&](const Bracket& peak) {
            return lies_below(peak.top.height() + peak.drop() * 4, best.height()) &&
                   !is_level_with(peak.top, best, accuracy_);
        });
    }

    [[nodiscard]] bool is_settled(const Bracket& peak) const {
        return !lies_below(noise_of(peak.top, accuracy_), peak.drop()) ||
               is_resolved(peak.left.at(), peak.right.at(), peak.scale);
    }

    void narrow(Bracket& peak) const {
        const bool rightwards = lies_below(peak.top.at() - peak.left.at(), peak.right.at() - peak.top.at());
        Sample& far = rightwards ? peak.right : peak.left;
        Sample& near = rightwards ? peak.left : peak.right;
        Sample probe = sample((peak.top.at() + (far.at() - peak.top.at()) * 382 / 1000).midpoint());
        if (lies_below(peak.top.height(), probe.height())) {
            near = std::exchange(peak.top, std::move(probe));
        } else {
            far = std::move(probe);
        }
    }

    static bool is_end(const Bracket& peak) {
        return !lies_below(peak.left.at(), peak.top.at()) || !lies_below(peak.top.at(), peak.right.at());
    }

    /// −f′/f″ from five points a spacing apart.
    [[nodiscard]] Ball newton_step(const Ball& time, const Ball& spacing) const {
        const auto f = [&](int offset) { return sample((time + spacing * offset).midpoint()).height(); };
        const Ball slope = ((f(1) - f(-1)) * 8 - f(2) + f(-2)) / (spacing * 12);
        const Ball curvature = (f(1) + f(-1) - f(0) * 2) / (spacing * spacing);
        return -slope / curvature;
    }

    /// Values alone place a smooth peak to half their digits; the slope places it to four fifths.
    [[nodiscard]] Number time_of(const Bracket& peak) const {
        if (is_end(peak)) {
            // A curve that falls away from the end at once has its peak exactly there.
            const bool is_steep = lies_below(peak.width(), pow(accuracy_, Ball(fraction(3, 4))) * peak.scale);
            return is_steep ? peak.top.time : Number(peak.top.at().widened(peak.width()));
        }
        const auto scaled_accuracy = [&](int fifths) {
            return (pow(accuracy_, Ball(fraction(fifths, 5))) * peak.scale).midpoint();
        };
        const Ball spacing = scaled_accuracy(1);
        const Ball reach = peak.width() + scaled_accuracy(2);
        const Ball margin = (spacing + reach) * 3;
        if (lies_below(first_ + margin, peak.top.at()) && lies_below(peak.top.at() + margin, last_)) {
            if (const Ball step = newton_step(peak.top.at(), spacing);
                is_finite(step) && lies_below(abs(step), reach)) {
                const Ball time = (peak.top.at() + step).midpoint();
                const Ball next_step = newton_step(time, spacing / 2);
                if (is_finite(next_step) && lies_below(abs(next_step), scaled_accuracy(3) * 1000)) {
                    return (time + next_step).midpoint().widened(abs(next_step) * 2 + accuracy_ * abs(time));
                }
            }
        }
        return peak.top.at().widened(peak.width());
    }

    const CurveFunction& curve_;
    const MaximumOptions& options_;
    Ball accuracy_;
    Ball first_;
    Ball last_;
};

}  // namespace

Maximum maximum_on_grid(const CurveFunction& curve, const std::vector<Number>& times, int digits) {
    const Ball accuracy(power_of_ten(-digits));
    Sample best{times.front(), curve(times.front())};
    std::optional<Sample> runner_up;
    for (std::size_t index = 1; index < times.size(); ++index) {
        Sample next{times[index], curve(times[index])};
        if (lies_below((best.value - next.value).ball(), 0)) {
            std::swap(best, next);
        }
        if (!runner_up || lies_below((runner_up->value - next.value).ball(), 0)) {
            runner_up = std::move(next);
        }
    }
    if (runner_up && is_level_with(*runner_up, best, accuracy)) {
        return {max(best.value, runner_up->value), std::nullopt};
    }
    return {best.value, best.time};
}

Maximum maximum_of_curve(const CurveFunction& curve, const std::vector<Number>& knots, const MaximumOptions& options) {
    if (!lies_below(knots.front().ball(), knots.back().ball())) {
        return {curve(knots.front()), knots.front()};
    }
    return PeakSearch(curve, options).run(knots);
}

}  // namespace odeaudit
