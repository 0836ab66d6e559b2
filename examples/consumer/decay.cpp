#include <iostream>
#include <odeaudit/solvers.hpp>

int main() {
    const odeaudit::solvers::Problem decay{.states = {{"x", "-k*x", "1"}}, .parameters = {{"k", "1/14"}}};
    const odeaudit::solvers::Solution solution = odeaudit::solvers::solve(decay, {"14"}, {.digits = 30});
    if (solution.failure) {
        std::cerr << *solution.failure << '\n';
        return 1;
    }
    std::cout << solution.rows[0][0] << '\n';
}
