#include "solvers/control/problem.hpp"

#include <algorithm>
#include <iterator>

namespace odeaudit {

std::vector<std::string> ControlProblem::control_names() const {
    std::vector<std::string> names;
    std::ranges::transform(controls, std::back_inserter(names), &BoundedControl::name);
    return names;
}

std::vector<std::string> ControlProblem::adjoint_names() const {
    std::vector<std::string> names;
    std::ranges::transform(states, std::back_inserter(names), adjoint_name);
    return names;
}

std::vector<std::string> ControlProblem::variables() const {
    std::vector<std::string> names = states;
    std::ranges::copy(adjoint_names(), std::back_inserter(names));
    std::ranges::copy(control_names(), std::back_inserter(names));
    names.emplace_back(time_name);
    return names;
}

ControlProblem ControlProblem::transformed(const std::function<Expr(const Expr&)>& change) const {
    ControlProblem result = *this;
    std::ranges::transform(rates, result.rates.begin(), change);
    std::ranges::transform(initial, result.initial.begin(), change);
    for (BoundedControl& control : result.controls) {
        for (std::optional<Expr>* bound : {&control.lowest, &control.highest}) {
            if (*bound) {
                *bound = change(**bound);
            }
        }
    }
    result.integrand = change(integrand);
    result.terminal = change(terminal);
    result.until = change(until);
    return result;
}

}  // namespace odeaudit
