#include "solvers/numbers/number.hpp"

#include <optional>

namespace odeaudit {
namespace {

Number kept_short(Rational value) {
    if (bit_size(value) > Number::max_exact_bits) {
        return Ball(value);
    }
    return value;
}

bool is_exactly(const Number& a, int value) { return a.is_exact() && a.exact() == value; }

bool both_exact(const Number& a, const Number& b) { return a.is_exact() && b.is_exact(); }

std::optional<Rational> exact_root(const Rational& value, const Integer& degree) {
    if (degree == 1) {
        return value;
    }
    Rational root;
    if (value < 0 || !degree.fits_uint_p() ||
        mpz_root(root.get_num_mpz_t(), value.get_num_mpz_t(), degree.get_ui()) == 0 ||
        mpz_root(root.get_den_mpz_t(), value.get_den_mpz_t(), degree.get_ui()) == 0) {
        return std::nullopt;
    }
    return root;
}

std::optional<Rational> exact_power(const Rational& base, const Rational& exponent) {
    const std::optional<Rational> root = exact_root(base, exponent.get_den());
    const Integer count = abs(exponent.get_num());
    if (!root || (*root == 0 && exponent < 0) || count * bit_size(*root) > 2 * Number::max_exact_bits) {
        return std::nullopt;
    }
    Rational power;
    mpz_pow_ui(power.get_num_mpz_t(), root->get_num_mpz_t(), count.get_ui());
    mpz_pow_ui(power.get_den_mpz_t(), root->get_den_mpz_t(), count.get_ui());
    return exponent < 0 ? Rational(1 / power) : power;
}

/// A transcendental function with its one rational point, function(argument) = value.
Number exact_at(const Number& a, Ball (*function)(const Ball&), int argument, int value) {
    return is_exactly(a, argument) ? Number(value) : Number(function(a.ball()));
}

}  // namespace

Number& Number::operator+=(const Number& other) { return *this = *this + other; }
Number& Number::operator-=(const Number& other) { return *this = *this - other; }
Number& Number::operator*=(const Number& other) { return *this = *this * other; }
Number& Number::operator/=(const Number& other) { return *this = *this / other; }

Number operator-(const Number& a) { return a.is_exact() ? Number(Rational(-a.exact())) : Number(-a.ball()); }

Number operator+(const Number& a, const Number& b) {
    return both_exact(a, b) ? kept_short(a.exact() + b.exact()) : Number(a.ball() + b.ball());
}

Number operator-(const Number& a, const Number& b) {
    return both_exact(a, b) ? kept_short(a.exact() - b.exact()) : Number(a.ball() - b.ball());
}

Number operator*(const Number& a, const Number& b) {
    if (both_exact(a, b)) {
        return kept_short(a.exact() * b.exact());
    }
    if (!is_finite(a) || !is_finite(b)) {
        return Number::undefined();
    }
    return is_exactly(a, 0) || is_exactly(b, 0) ? Number(0) : Number(a.ball() * b.ball());
}

Number operator/(const Number& a, const Number& b) {
    if (is_equal(b, Number(0)) != Truth::no) {
        return Number::undefined();
    }
    if (is_exactly(a, 0)) {
        return 0;
    }
    return both_exact(a, b) ? kept_short(a.exact() / b.exact()) : Number(a.ball() / b.ball());
}

Number pow(const Number& base, const Number& exponent) {
    if (both_exact(base, exponent)) {
        if (auto power = exact_power(base.exact(), exponent.exact())) {
            return kept_short(std::move(*power));
        }
    }
    if (is_exactly(base, 0) && is_less(Number(0), exponent) == Truth::yes) {
        return 0;
    }
    return pow(base.ball(), exponent.ball());
}

Number min(const Number& a, const Number& b) {
    const Truth less = is_less(a, b);
    if (less == Truth::unknown) {
        return min(a.ball(), b.ball());
    }
    return less == Truth::yes ? a : b;
}

Number max(const Number& a, const Number& b) { return -min(-a, -b); }

Number hull(const Number& a, const Number& b) {
    return is_equal(a, b) == Truth::yes ? a : Number(hull(a.ball(), b.ball()));
}

Number abs(const Number& a) { return a.is_exact() ? Number(Rational(abs(a.exact()))) : Number(abs(a.ball())); }

Number floor(const Number& a) {
    if (a.is_exact()) {
        return Rational(floor_of(a.exact()));
    }
    const Ball below = floor(a.ball());
    return arb_is_int(below.raw()) != 0 && is_in_range(below) ? Number(exact_midpoint(below)) : Number(below);
}

Number ceil(const Number& a) { return -floor(-a); }

Number sqrt(const Number& a) {
    const std::optional<Rational> root = a.is_exact() ? exact_root(a.exact(), 2) : std::nullopt;
    return root ? Number(*root) : Number(sqrt(a.ball()));
}

Number log10(const Number& a) {
    if (a.is_exact() && a.exact() > 0) {
        if (const long exponent = decimal_exponent(a.exact()); power_of_ten(exponent) == a.exact()) {
            return Rational(exponent);
        }
    }
    return log10(a.ball());
}

Number exp(const Number& a) { return exact_at(a, exp, 0, 1); }
Number log(const Number& a) { return exact_at(a, log, 1, 0); }
Number sin(const Number& a) { return exact_at(a, sin, 0, 0); }
Number cos(const Number& a) { return exact_at(a, cos, 0, 1); }
Number tan(const Number& a) { return exact_at(a, tan, 0, 0); }
Number asin(const Number& a) { return exact_at(a, asin, 0, 0); }
Number acos(const Number& a) { return exact_at(a, acos, 1, 0); }
Number atan(const Number& a) { return exact_at(a, atan, 0, 0); }
Number sinh(const Number& a) { return exact_at(a, sinh, 0, 0); }
Number cosh(const Number& a) { return exact_at(a, cosh, 0, 1); }
Number tanh(const Number& a) { return exact_at(a, tanh, 0, 0); }

Truth is_less(const Number& a, const Number& b) {
    return both_exact(a, b) ? truth_of(a.exact() < b.exact()) : is_less(a.ball(), b.ball());
}

Truth is_equal(const Number& a, const Number& b) {
    return both_exact(a, b) ? truth_of(a.exact() == b.exact()) : is_equal(a.ball(), b.ball());
}

bool is_finite(const Number& a) { return a.is_exact() || is_finite(a.ball()); }
bool is_in_range(const Number& a) { return a.is_exact() || is_in_range(a.ball()); }
double to_double(const Number& a) { return a.is_exact() ? to_double(a.exact()) : to_double(a.ball()); }

}  // namespace odeaudit
