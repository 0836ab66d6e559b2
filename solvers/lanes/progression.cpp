#include "solvers/lanes/progression.hpp"

namespace odeaudit {

Progression::Progression(const Rational& first, const Rational& step, std::size_t last_index)
    : first_(first), step_(step) {
    const Integer denominator = lcm(first.get_den(), step.get_den());
    const Integer first_numerator = first.get_num() * (denominator / first.get_den());
    const Integer step_numerator = step.get_num() * (denominator / step.get_den());
    const Integer largest = denominator + abs(first_numerator) + abs(step_numerator) * Integer(last_index + 1);
    is_short_ = mpz_sizeinbase(largest.get_mpz_t(), 2) <= 53;
    if (is_short_) {
        first_numerator_ = first_numerator.get_d();
        step_numerator_ = step_numerator.get_d();
        denominator_ = denominator.get_d();
    }
}

}  // namespace odeaudit
