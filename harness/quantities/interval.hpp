#pragma once

#include "solvers/numbers/number.hpp"

namespace odeaudit {

/// A value and its error, in exact fractions.
struct Interval {
    Rational centre;
    Rational radius;
};

/// Throws LimitError for a value too large to be written out.
[[nodiscard]] Interval interval_of(const Number& value);

/// Whether that many significant digits are known, or the value cannot be told from zero.
[[nodiscard]] bool has_digits(const Number& value, int digits);

/// The value rounded to at most `digits` digits, and to no more than its error leaves meaningful.
[[nodiscard]] Rational shown_value(const Number& value, int digits);

}  // namespace odeaudit
