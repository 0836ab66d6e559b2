#pragma once

#include <string>

#include "solvers/numbers/number.hpp"

namespace odeaudit {

/// The most digits that a result may be asked for.
inline constexpr int max_digits = 5'000;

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

struct WrittenValue {
    std::string value;
    std::string error;  ///< covers the ball, and the rounding of the text
};

[[nodiscard]] WrittenValue written_with_error(const Number& value, int digits);

}  // namespace odeaudit
