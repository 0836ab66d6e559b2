#pragma once

#include <cmath>
#include <limits>
#include <numbers>

#include "solvers/numbers/number.hpp"

// What lets one algorithm run on double, Real (real.hpp), Ball and Number.

namespace odeaudit {

// Inside this namespace, `sqrt(x)` means the right function for each of the four.
// NOLINTBEGIN(misc-unused-using-decls)
using ::abs;
using std::abs, std::acos, std::asin, std::atan, std::ceil, std::cos, std::cosh, std::exp, std::floor, std::log,
    std::log10, std::pow, std::sin, std::sinh, std::sqrt, std::tan, std::tanh;
// NOLINTEND(misc-unused-using-decls)

/// Ball and Number carry their own error, so that their comparisons may be unknown.
template <class T>
concept Enclosure = std::is_same_v<T, Ball> || std::is_same_v<T, Number>;

template <class T>
[[nodiscard]] T from_rational(const Rational& value) {
    return T(value);
}
template <>
inline double from_rational<double>(const Rational& value) {
    return to_double(value);
}

/// A floating-point type takes the midpoint.
template <class T>
[[nodiscard]] T from_number(const Number& value) {
    return value;
}
template <>
inline double from_number<double>(const Number& value) {
    return to_double(value);
}
template <>
inline Ball from_number<Ball>(const Number& value) {
    return value.ball();
}

template <class T>
[[nodiscard]] T pi() {
    return Ball::pi();
}
template <>
inline double pi<double>() {
    return std::numbers::pi;
}

/// The spacing of numbers just above 1 at the working precision.
template <class T>
[[nodiscard]] T epsilon() {
    Ball spacing = 1;
    arb_mul_2exp_si(spacing.raw(), spacing.raw(), 1 - working_bits());
    return spacing;
}
template <>
inline double epsilon<double>() {
    return std::numeric_limits<double>::epsilon();
}

[[nodiscard]] inline double to_double(double value) { return value; }
[[nodiscard]] inline bool is_finite(double value) { return std::isfinite(value); }

/// The same value as a ball of radius zero.
[[nodiscard]] inline Number to_number(double value) { return Ball(value); }
[[nodiscard]] inline Number to_number(const Number& value) { return value; }

}  // namespace odeaudit
