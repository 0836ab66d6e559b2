#pragma once

#include <gmpxx.h>

#include <optional>
#include <string>
#include <string_view>

namespace odeaudit {

// GMP's operators return lazy expressions: hold a result in a named type, never in `auto`.
using Integer = mpz_class;
using Rational = mpq_class;

/// The largest power of ten, either way, that a number may have.
inline constexpr long max_decimal_exponent = 100'000;

/// A decimal numeral: its exact value, and the worth of its last digit.
struct Decimal {
    Rational value;
    Rational unit;
};

/// Reads `[sign]digits[.digits][e[sign]digits]`. Throws LimitError past `max_decimal_exponent`.
[[nodiscard]] std::optional<Decimal> parse_decimal(std::string_view text);

/// Reads a decimal numeral or a quotient of two ("-7200/2197"). Throws std::invalid_argument otherwise.
[[nodiscard]] Rational parse_rational(std::string_view text);

/// numerator/denominator in lowest terms.
[[nodiscard]] Rational fraction(const Integer& numerator, const Integer& denominator);
[[nodiscard]] Rational power_of_ten(long exponent);
[[nodiscard]] Integer floor_of(const Rational& value);
[[nodiscard]] inline bool is_integer(const Rational& value) { return value.get_den() == 1; }
[[nodiscard]] std::size_t bit_size(const Rational& value);

/// The nearest double.
[[nodiscard]] double to_double(const Rational& value);

/// floor(log10 |value|) of a value that is not zero.
[[nodiscard]] long decimal_exponent(const Rational& value);

enum class Rounding { nearest, away_from_zero };

/// The value rounded to `digits` significant digits.
[[nodiscard]] Rational round_to_digits(const Rational& value, int digits, Rounding rounding = Rounding::nearest);

/// At most `digits` significant digits, without trailing zeros: "394.81", "2.06e-9".
[[nodiscard]] std::string decimal_text(const Rational& value, int digits, Rounding rounding = Rounding::nearest);

[[nodiscard]] bool is_terminating_decimal(const Rational& value);

/// The value without loss: a decimal where it terminates ("0.25"), a fraction otherwise ("1/14").
[[nodiscard]] std::string exact_text(const Rational& value);

}  // namespace odeaudit
