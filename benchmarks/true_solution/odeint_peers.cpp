#include <array>
#include <boost/multiprecision/mpfr.hpp>
#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/stepper/bulirsch_stoer.hpp>
#include <boost/numeric/odeint/stepper/generation.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>
#include <ctime>

#include "benchmarks/true_solution/problems.hpp"

using PeerReal =
    boost::multiprecision::number<boost::multiprecision::mpfr_float_backend<0>, boost::multiprecision::et_off>;

/// Without this, odeint takes a multiprecision number for a container.
template <>
struct boost::numeric::odeint::detail::extract_value_type<PeerReal, void> {
    using type = PeerReal;
};

namespace odeaudit::bench {
namespace {

namespace odeint = boost::numeric::odeint;

std::vector<PeerReal> peer_numbers(const std::vector<Rational>& values) {
    std::vector<PeerReal> numbers(values.size());
    for (std::size_t index = 0; index < values.size(); ++index) {
        mpfr_set_q(numbers[index].backend().data(), values[index].get_mpq_t(), MPFR_RNDN);
    }
    return numbers;
}

template <int Regions>
std::vector<double> fehlberg_for(const std::vector<double>& constants, const std::vector<double>& initial, double until,
                                 double tolerance) {
    using State = std::array<double, Regions == 0 ? 3 : 5 * Regions>;
    State state{};
    std::ranges::copy(initial, state.begin());
    odeint::integrate_adaptive(
        odeint::make_controlled(tolerance, tolerance, odeint::runge_kutta_fehlberg78<State>()),
        [&](const State& y, State& dy, double /*time*/) { rates(Regions, constants, y, dy); }, state, 0.0, until, 0.01);
    return {state.begin(), state.end()};
}

}  // namespace

PeerResult bulirsch_stoer(const Problem& problem, int digits, double most_seconds) {
    using State = std::vector<PeerReal>;
    const std::clock_t start = std::clock();
    PeerReal::default_precision(static_cast<unsigned>(digits + 5));
    const State constants = peer_numbers(problem.constants());
    State state = peer_numbers(problem.initial());
    const PeerReal tolerance = pow(PeerReal(10), -digits);
    odeint::bulirsch_stoer<State, PeerReal> stepper(tolerance, tolerance);
    const auto system = [&](const State& y, State& dy, const PeerReal& /*time*/) {
        rates(problem.regions, constants, y, dy);
    };
    PeerReal time = 0;
    PeerReal step = PeerReal(1) / 100;
    while (problem.until - time > tolerance) {
        if (static_cast<double>(std::clock() - start) > most_seconds * CLOCKS_PER_SEC) {
            return {{}, static_cast<double>(time) / problem.until};
        }
        step = std::min<PeerReal>(step, problem.until - time);
        stepper.try_step(system, state, time, step);
    }
    PeerResult result;
    for (const PeerReal& value : state) {
        mpfr_get_q(result.states.emplace_back().get_mpq_t(), value.backend().data());
    }
    return result;
}

std::vector<double> fehlberg(const Problem& problem, const std::vector<double>& constants,
                             const std::vector<double>& initial, double tolerance) {
    return (problem.regions == 0 ? fehlberg_for<0> : fehlberg_for<1>)(constants, initial, problem.until, tolerance);
}

}  // namespace odeaudit::bench
