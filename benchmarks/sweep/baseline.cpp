#include "benchmarks/sweep/baseline.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

// What a careful programmer would write without intrinsics: fixed-size arrays, adjoints derived by hand, no
// allocation in the loops, and the same stopping test as the study.

namespace odeaudit::baseline {
namespace {

using Groups = std::array<double, 3>;
using State = std::array<double, 15>;  ///< three age groups of each of these in turn:
enum Compartment { S = 0, E = 3, I = 6, R = 9, Q = 12 };

constexpr double population = 200162697;
constexpr std::array<Groups, 3> contact{
    {{1.76168, 0.36475, 1.32468}, {0.36475, 0.63802, 0.35958}, {1.32468, 0.35958, 0.57347}}};
constexpr Groups onset{0.27300, 0.58232, 0.69339};
constexpr Groups recovery{0.06862, 0.03317, 0.35577};
constexpr Groups fatality{0.003, 0.008, 0.147};
constexpr Groups highest_control{1, 0.9, 1};
constexpr State initial{80e6, 100e6, 20e6, 216, 9987, 10769, 789, 36478, 39335, 729, 33415, 30979, 0, 0, 0};
constexpr double step = 0.01;
constexpr double tolerance = 0.001;

inline double mixed(int group, const double* values) {
    return contact[group][0] / population * values[0] + contact[group][1] / population * values[1] +
           contact[group][2] / population * values[2];
}

inline State state_rates(const State& x, const Groups& u, double release) {
    State rates;
    for (int g = 0; g < 3; ++g) {
        const double infections = mixed(g, &x[I]) * x[S + g];
        const double isolation = u[g] * x[S + g] - release * x[Q + g];
        rates[S + g] = -infections - isolation;
        rates[E + g] = infections - onset[g] * x[E + g];
        rates[I + g] = onset[g] * x[E + g] - recovery[g] * x[I + g];
        rates[R + g] = recovery[g] * x[I + g];
        rates[Q + g] = isolation;
    }
    return rates;
}

inline State adjoint_rates(const State& l, const State& x, const Groups& u, double release) {
    Groups exposure;
    for (int g = 0; g < 3; ++g) {
        exposure[g] = (l[S + g] - l[E + g]) * x[S + g];
    }
    State rates;
    for (int g = 0; g < 3; ++g) {
        rates[S + g] = mixed(g, &x[I]) * (l[S + g] - l[E + g]) + u[g] * (l[S + g] - l[Q + g]);
        rates[E + g] = onset[g] * (l[E + g] - l[I + g]);
        rates[I + g] = mixed(g, exposure.data()) + recovery[g] * (l[I + g] - l[R + g]) - 1;
        rates[R + g] = 0;
        rates[Q + g] = release * (l[Q + g] - l[S + g]);
    }
    return rates;
}

template <class Array>
inline Array mean(Array a, const Array& b) {
    for (std::size_t i = 0; i < a.size(); ++i) {
        a[i] = (a[i] + b[i]) / 2;
    }
    return a;
}

inline State moved(State x, double by, const State& slope) {
    for (std::size_t i = 0; i < x.size(); ++i) {
        x[i] += by * slope[i];
    }
    return x;
}

inline State rk4_end(State x, double h, const State& k1, const State& k2, const State& k3, const State& k4) {
    for (std::size_t i = 0; i < x.size(); ++i) {
        x[i] += h / 6 * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]);
    }
    return x;
}

template <class Array>
struct Change {
    Array change{};
    Array size{};

    void replace(Array& stored, const Array& value) {
        for (std::size_t i = 0; i < value.size(); ++i) {
            change[i] += std::abs(value[i] - stored[i]);
            size[i] += std::abs(value[i]);
        }
        stored = value;
    }
    [[nodiscard]] bool is_small() const {
        return std::ranges::equal(change, size, [](double a, double b) { return a <= tolerance * b; });
    }
};

class Sweep {
public:
    explicit Sweep(int days) : steps_(static_cast<std::size_t>(days) * 100), release_(1.0 / days) {}

    double deaths(const Groups& weights) {
        x_.assign(steps_ + 1, State{});
        l_.assign(steps_ + 1, State{});
        u_.assign(steps_ + 1, Groups{});
        x_[0] = initial;
        for (bool done = false; !done;) {
            const bool states_settled = forward();
            const bool adjoints_settled = backward();
            done = update_controls(weights) && states_settled && adjoints_settled;
        }
        return fatality[0] * x_.back()[R] + fatality[1] * x_.back()[R + 1] + fatality[2] * x_.back()[R + 2];
    }

private:
    bool forward() {
        Change<State> test{.size = initial};
        State x = initial;
        for (std::size_t n = 0; n < steps_; ++n) {
            const Groups u = mean(u_[n], u_[n + 1]);
            const State k1 = state_rates(x, u_[n], release_);
            const State k2 = state_rates(moved(x, step / 2, k1), u, release_);
            const State k3 = state_rates(moved(x, step / 2, k2), u, release_);
            const State k4 = state_rates(moved(x, step, k3), u_[n + 1], release_);
            x = rk4_end(x, step, k1, k2, k3, k4);
            test.replace(x_[n + 1], x);
        }
        return test.is_small();
    }

    bool backward() {
        Change<State> test;
        State l{};
        for (std::size_t n = steps_; n > 0; --n) {
            const State x = mean(x_[n], x_[n - 1]);
            const Groups u = mean(u_[n], u_[n - 1]);
            const State k1 = adjoint_rates(l, x_[n], u_[n], release_);
            const State k2 = adjoint_rates(moved(l, -step / 2, k1), x, u, release_);
            const State k3 = adjoint_rates(moved(l, -step / 2, k2), x, u, release_);
            const State k4 = adjoint_rates(moved(l, -step, k3), x_[n - 1], u_[n - 1], release_);
            l = rk4_end(l, -step, k1, k2, k3, k4);
            test.replace(l_[n - 1], l);
        }
        return test.is_small();
    }

    bool update_controls(const Groups& weights) {
        Change<Groups> test;
        const Groups scale{0.5 / weights[0], 0.5 / weights[1], 0.5 / weights[2]};
        for (std::size_t n = 0; n <= steps_; ++n) {
            Groups best;
            for (int g = 0; g < 3; ++g) {
                best[g] = std::clamp(x_[n][S + g] * (l_[n][S + g] - l_[n][Q + g]) * scale[g], 0.0, highest_control[g]);
            }
            test.replace(u_[n], mean(best, u_[n]));
        }
        return test.is_small();
    }

    std::size_t steps_;
    double release_;
    std::vector<State> x_;
    std::vector<State> l_;
    std::vector<Groups> u_;
};

}  // namespace

GridResult solve_grid(int days) {
    Sweep sweep(days);
    GridResult result{std::numeric_limits<double>::infinity(), 0, 0, 0};
    for (int row = 0; row <= 20; ++row) {
        for (int column = 0; column <= 20; ++column) {
            const double b2 = 3600 + 50 * row;
            const double b3 = 10 + 5 * column;
            const double deaths = sweep.deaths({5000 - b2 - b3, b2, b3});
            result.most_deaths = std::max(result.most_deaths, deaths);
            if (deaths < result.fewest_deaths) {
                result = {deaths, result.most_deaths, b2, b3};
            }
        }
    }
    return result;
}

}  // namespace odeaudit::baseline
