#pragma once

#include <cstddef>

#include "solvers/numbers/rational.hpp"

namespace odeaudit {

/// first + n·step for n ≤ last_index, each correctly rounded. So the third step of 0.1 is the double 0.3, and a
/// switch at a grid point is taken on the same side as in exact arithmetic.
class Progression {
public:
    Progression(const Rational& first, const Rational& step, std::size_t last_index);

    [[nodiscard]] Rational exact(std::size_t index) const { return first_ + step_ * Integer(index); }

    [[nodiscard]] double operator[](std::size_t index) const {
        return is_short_ ? (first_numerator_ + static_cast<double>(index) * step_numerator_) / denominator_
                         : to_double(exact(index));
    }

private:
    Rational first_;
    Rational step_;
    bool is_short_;  ///< the integers below are exact in double, so that the division is the only rounding
    double first_numerator_ = 0;
    double step_numerator_ = 0;
    double denominator_ = 1;
};

}  // namespace odeaudit
