#include "solvers/numbers/ball.hpp"

#include <cmath>
#include <string>

#include "solvers/support/errors.hpp"

namespace odeaudit {
namespace {

template <class Function, class... Balls>
Ball call_arb(Function function, const Balls&... arguments) {
    Ball result;
    function(result.raw(), arguments.raw()..., working_bits());
    return result;
}

/// Arb bounds sin, atan, tanh and others on the whole line, and so would give 1/0 a value.
template <class Function, class... Balls>
Ball call_if_finite(Function function, const Balls&... arguments) {
    return (is_finite(arguments) && ...) ? call_arb(function, arguments...) : Ball::undefined();
}

class FlintRational {
public:
    explicit FlintRational(const Rational& value) { fmpq_init_set_readonly(&value_, value.get_mpq_t()); }
    ~FlintRational() { fmpq_clear_readonly(&value_); }
    FlintRational(const FlintRational&) = delete;
    FlintRational& operator=(const FlintRational&) = delete;
    [[nodiscard]] const fmpq* raw() const { return &value_; }

private:
    fmpq value_{};
};

}  // namespace

Ball::Ball(const Rational& value) : Ball() { arb_set_fmpq(&value_, FlintRational(value).raw(), working_bits()); }

Ball::Ball(double value) : Ball() {
    if (std::isfinite(value)) {
        arb_set_d(&value_, value);
    } else {
        arb_indeterminate(&value_);
    }
}

Ball Ball::undefined() {
    return call_arb([](arb_ptr result, long) { arb_indeterminate(result); });
}

Ball Ball::pi() { return call_arb(arb_const_pi); }

Ball Ball::midpoint() const {
    Ball result;
    arb_get_mid_arb(result.raw(), &value_);
    return result;
}

Ball Ball::radius() const {
    Ball result;
    arb_get_rad_arb(result.raw(), &value_);
    return result;
}

Ball Ball::widened(const Ball& error) const {
    Ball result = *this;
    arb_add_error(result.raw(), error.raw());
    return result;
}

bool Ball::contains(const Rational& value) const { return arb_contains_fmpq(&value_, FlintRational(value).raw()) != 0; }

Ball& Ball::operator+=(const Ball& other) {
    arb_add(&value_, &value_, &other.value_, working_bits());
    return *this;
}

Ball operator+(Ball a, const Ball& b) {
    a += b;
    return a;
}

Ball& Ball::operator-=(const Ball& other) {
    arb_sub(&value_, &value_, &other.value_, working_bits());
    return *this;
}

Ball operator-(Ball a, const Ball& b) {
    a -= b;
    return a;
}

Ball& Ball::operator*=(const Ball& other) {
    arb_mul(&value_, &value_, &other.value_, working_bits());
    return *this;
}

Ball operator*(Ball a, const Ball& b) {
    a *= b;
    return a;
}

Ball& Ball::operator/=(const Ball& other) {
    arb_div(&value_, &value_, &other.value_, working_bits());
    return *this;
}

Ball operator/(Ball a, const Ball& b) {
    a /= b;
    return a;
}

Ball operator-(Ball a) {
    arb_neg(a.raw(), a.raw());
    return a;
}

Ball abs(const Ball& a) {
    Ball result;
    arb_abs(result.raw(), a.raw());
    return result;
}

Ball pow(const Ball& base, const Ball& exponent) {
    // arb_pow takes a logarithm whenever the base's midpoint is zero, even for a whole exponent.
    constexpr long word_bits = 62;
    const arf_srcptr count = arb_midref(exponent.raw());
    if (is_finite(base) && arb_is_int(exponent.raw()) != 0 && arf_sgn(count) >= 0 &&
        arf_cmp_2exp_si(count, word_bits) < 0) {
        Ball power;
        arb_pow_ui(power.raw(), base.raw(), static_cast<unsigned long>(arf_get_si(count, ARF_RND_DOWN)),
                   working_bits());
        return power;
    }
    return call_if_finite(arb_pow, base, exponent);
}

Ball min(const Ball& a, const Ball& b) { return call_if_finite(arb_min, a, b); }
Ball max(const Ball& a, const Ball& b) { return call_if_finite(arb_max, a, b); }
Ball hull(const Ball& a, const Ball& b) { return call_if_finite(arb_union, a, b); }
Ball log10(const Ball& a) { return log(a) / log(Ball(10)); }
Ball floor(const Ball& a) { return call_if_finite(arb_floor, a); }
Ball ceil(const Ball& a) { return call_if_finite(arb_ceil, a); }
Ball sqrt(const Ball& a) { return call_if_finite(arb_sqrt, a); }
Ball exp(const Ball& a) { return call_if_finite(arb_exp, a); }
Ball log(const Ball& a) { return call_if_finite(arb_log, a); }
Ball sin(const Ball& a) { return call_if_finite(arb_sin, a); }
Ball cos(const Ball& a) { return call_if_finite(arb_cos, a); }
Ball tan(const Ball& a) { return call_if_finite(arb_tan, a); }
Ball asin(const Ball& a) { return call_if_finite(arb_asin, a); }
Ball acos(const Ball& a) { return call_if_finite(arb_acos, a); }
Ball atan(const Ball& a) { return call_if_finite(arb_atan, a); }
Ball sinh(const Ball& a) { return call_if_finite(arb_sinh, a); }
Ball cosh(const Ball& a) { return call_if_finite(arb_cosh, a); }
Ball tanh(const Ball& a) { return call_if_finite(arb_tanh, a); }

Truth is_less(const Ball& a, const Ball& b) {
    if (!is_finite(a) || !is_finite(b)) {
        return Truth::unknown;
    }
    return truth_of(arb_lt(a.raw(), b.raw()) != 0, arb_ge(a.raw(), b.raw()) != 0);
}

Truth is_equal(const Ball& a, const Ball& b) {
    if (!is_finite(a) || !is_finite(b)) {
        return Truth::unknown;
    }
    return truth_of(arb_eq(a.raw(), b.raw()) != 0, arb_ne(a.raw(), b.raw()) != 0);
}

double to_double(const Ball& a) { return is_finite(a) ? arf_get_d(arb_midref(a.raw()), ARF_RND_NEAR) : std::nan(""); }

bool is_in_range(const Ball& a) {
    constexpr long max_binary_exponent = max_decimal_exponent * 3322 / 1000 + 8;
    const arf_srcptr middle = arb_midref(a.raw());
    return is_finite(a) && arf_cmpabs_2exp_si(middle, max_binary_exponent) < 0 &&
           (arf_is_zero(middle) != 0 || arf_cmpabs_2exp_si(middle, -max_binary_exponent) > 0) &&
           mag_cmp_2exp_si(arb_radref(a.raw()), max_binary_exponent) < 0;
}

Rational exact_midpoint(const Ball& a) {
    if (!is_in_range(a)) {
        throw LimitError("a value is undefined or lies outside 1e-" + std::to_string(max_decimal_exponent) + " to 1e" +
                         std::to_string(max_decimal_exponent));
    }
    fmpq value;
    fmpq_init(&value);
    arf_get_fmpq(&value, arb_midref(a.raw()));
    Rational result;
    fmpq_get_mpq(result.get_mpq_t(), &value);
    fmpq_clear(&value);
    return result;
}

}  // namespace odeaudit
