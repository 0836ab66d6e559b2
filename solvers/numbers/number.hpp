#pragma once

#include <utility>
#include <variant>

#include "solvers/numbers/ball.hpp"

namespace odeaudit {

/// A real number, known as well as it can be: an exact fraction while the arithmetic stays rational and
/// short, a ball otherwise. Either way the result of an operation holds the exact one.
class Number {
public:
    /// Fractions that grow past this many bits become balls.
    static constexpr std::size_t max_exact_bits = std::size_t{1} << 14U;

    Number() = default;
    Number(int value) : value_(Rational(value)) {}
    Number(Rational value) : value_(std::move(value)) {}
    Number(Ball value) : value_(std::move(value)) {}
    Number(double value) = delete;  // to_number says that a rounded value is meant

    [[nodiscard]] static Number undefined() { return Ball::undefined(); }

    [[nodiscard]] bool is_exact() const { return std::holds_alternative<Rational>(value_); }
    [[nodiscard]] const Rational& exact() const { return std::get<Rational>(value_); }
    [[nodiscard]] Ball ball() const { return is_exact() ? Ball(exact()) : std::get<Ball>(value_); }
    /// The fraction, or the ball's midpoint as one. Throws LimitError unless `is_in_range`.
    [[nodiscard]] Rational centre() const { return is_exact() ? exact() : exact_midpoint(ball()); }

    Number& operator+=(const Number& other);
    Number& operator-=(const Number& other);
    Number& operator*=(const Number& other);
    Number& operator/=(const Number& other);

private:
    std::variant<Rational, Ball> value_;
};

[[nodiscard]] Number operator-(const Number& a);
[[nodiscard]] Number operator+(const Number& a, const Number& b);
[[nodiscard]] Number operator-(const Number& a, const Number& b);
[[nodiscard]] Number operator*(const Number& a, const Number& b);
[[nodiscard]] Number operator/(const Number& a, const Number& b);

[[nodiscard]] Number pow(const Number& base, const Number& exponent);
[[nodiscard]] Number min(const Number& a, const Number& b);
[[nodiscard]] Number max(const Number& a, const Number& b);
[[nodiscard]] Number hull(const Number& a, const Number& b);
[[nodiscard]] Number abs(const Number& a);
[[nodiscard]] Number floor(const Number& a);
[[nodiscard]] Number ceil(const Number& a);
[[nodiscard]] Number sqrt(const Number& a);
[[nodiscard]] Number exp(const Number& a);
[[nodiscard]] Number log(const Number& a);
[[nodiscard]] Number log10(const Number& a);
[[nodiscard]] Number sin(const Number& a);
[[nodiscard]] Number cos(const Number& a);
[[nodiscard]] Number tan(const Number& a);
[[nodiscard]] Number asin(const Number& a);
[[nodiscard]] Number acos(const Number& a);
[[nodiscard]] Number atan(const Number& a);
[[nodiscard]] Number sinh(const Number& a);
[[nodiscard]] Number cosh(const Number& a);
[[nodiscard]] Number tanh(const Number& a);

[[nodiscard]] Truth is_less(const Number& a, const Number& b);
[[nodiscard]] Truth is_equal(const Number& a, const Number& b);
[[nodiscard]] bool is_finite(const Number& a);
[[nodiscard]] bool is_in_range(const Number& a);
[[nodiscard]] double to_double(const Number& a);

}  // namespace odeaudit
