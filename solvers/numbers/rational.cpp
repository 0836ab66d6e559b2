#include "solvers/numbers/rational.hpp"

#include <mpfr.h>

#include <algorithm>
#include <cstdlib>
#include <stdexcept>

#include "solvers/support/errors.hpp"

namespace odeaudit {
namespace {

std::string_view take_digits(std::string_view& text) {
    const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
    text.remove_prefix(digits.size());
    return digits;
}

bool take_one_of(std::string_view& text, std::string_view choices) {
    const bool found = !text.empty() && choices.find(text.front()) != std::string_view::npos;
    text.remove_prefix(found ? 1 : 0);
    return found;
}

int take_sign(std::string_view& text) {
    const bool negative = text.starts_with('-');
    take_one_of(text, "+-");
    return negative ? -1 : 1;
}

/// |value| ≈ digits · 10^exponent.
struct ScaledDigits {
    Integer digits;
    long exponent;
};

ScaledDigits scale_to_digits(const Rational& value, int digits, Rounding rounding) {
    const long exponent = decimal_exponent(value) - digits + 1;
    const Rational scaled = abs(value) / power_of_ten(exponent);
    if (rounding == Rounding::nearest) {
        return {floor_of(scaled + Rational(1, 2)), exponent};
    }
    return {-floor_of(-scaled), exponent};
}

}  // namespace

std::optional<Decimal> parse_decimal(std::string_view text) {
    const int sign = take_sign(text);
    std::string digits(take_digits(text));
    const std::string_view decimals = take_one_of(text, ".") ? take_digits(text) : std::string_view();
    digits += decimals;
    Integer exponent = 0;
    if (take_one_of(text, "eE")) {
        const int exponent_sign = take_sign(text);
        const std::string exponent_digits(take_digits(text));
        if (exponent_digits.empty()) {
            return std::nullopt;
        }
        exponent = exponent_sign * Integer(exponent_digits, 10);
    }
    if (digits.empty() || !text.empty()) {
        return std::nullopt;
    }
    if (abs(exponent) > max_decimal_exponent || digits.size() > max_decimal_exponent) {
        throw LimitError("a number's exponent and its count of digits are limited to " +
                         std::to_string(max_decimal_exponent));
    }
    const Rational unit = power_of_ten(exponent.get_si() - static_cast<long>(decimals.size()));
    return Decimal{sign * Integer(digits, 10) * unit, unit};
}

Rational parse_rational(std::string_view text) {
    const std::size_t slash = text.find('/');
    const auto numerator = parse_decimal(text.substr(0, slash));
    const auto denominator = parse_decimal(slash == std::string_view::npos ? "1" : text.substr(slash + 1));
    if (!numerator || !denominator || denominator->value == 0) {
        throw std::invalid_argument("'" + std::string(text) + "' is not a number");
    }
    return numerator->value / denominator->value;
}

Rational fraction(const Integer& numerator, const Integer& denominator) {
    Rational result(numerator, denominator);
    result.canonicalize();
    return result;
}

Rational power_of_ten(long exponent) {
    Integer power;
    mpz_ui_pow_ui(power.get_mpz_t(), 10, static_cast<unsigned long>(std::labs(exponent)));
    return exponent >= 0 ? Rational(power) : Rational(1, power);
}

Integer floor_of(const Rational& value) {
    Integer result;
    mpz_fdiv_q(result.get_mpz_t(), value.get_num_mpz_t(), value.get_den_mpz_t());
    return result;
}

std::size_t bit_size(const Rational& value) {
    return mpz_sizeinbase(value.get_num_mpz_t(), 2) + mpz_sizeinbase(value.get_den_mpz_t(), 2);
}

double to_double(const Rational& value) {
    MPFR_DECL_INIT(rounded, 53);  // mpq_get_d would truncate
    mpfr_set_q(rounded, value.get_mpq_t(), MPFR_RNDN);
    return mpfr_get_d(rounded, MPFR_RNDN);
}

long decimal_exponent(const Rational& value) {
    // GMP's digit counts may each be one too large: start above the answer and step down.
    long exponent = static_cast<long>(mpz_sizeinbase(value.get_num_mpz_t(), 10)) -
                    static_cast<long>(mpz_sizeinbase(value.get_den_mpz_t(), 10)) + 1;
    const Rational size = abs(value);
    while (size != 0 && power_of_ten(exponent) > size) {
        --exponent;
    }
    return exponent;
}

Rational round_to_digits(const Rational& value, int digits, Rounding rounding) {
    const ScaledDigits scaled = scale_to_digits(value, digits, rounding);
    return sgn(value) * scaled.digits * power_of_ten(scaled.exponent);
}

std::string decimal_text(const Rational& value, int digits, Rounding rounding) {
    if (value == 0) {
        return "0";
    }
    const ScaledDigits scaled = scale_to_digits(value, digits, rounding);
    std::string text = scaled.digits.get_str();
    const long point = static_cast<long>(text.size()) + scaled.exponent;  // digits before the point
    text.erase(text.find_last_not_of('0') + 1);
    const auto length = static_cast<long>(text.size());
    if (point < -4 || point > std::max(length, 15L)) {
        text.insert(1, length > 1 ? 1 : 0, '.');
        text += 'e' + std::to_string(point - 1);
    } else if (point <= 0) {
        text.insert(0, "0." + std::string(static_cast<std::size_t>(-point), '0'));
    } else if (point >= length) {
        text.append(static_cast<std::size_t>(point - length), '0');
    } else {
        text.insert(static_cast<std::size_t>(point), 1, '.');
    }
    return value < 0 ? '-' + text : text;
}

bool is_terminating_decimal(const Rational& value) {
    Integer rest = value.get_den();
    for (const Integer& prime : {Integer(2), Integer(5)}) {
        mpz_remove(rest.get_mpz_t(), rest.get_mpz_t(), prime.get_mpz_t());
    }
    return rest == 1;
}

std::string exact_text(const Rational& value) {
    // A terminating decimal has no more significant digits than its fraction has bits.
    return is_terminating_decimal(value) ? decimal_text(value, static_cast<int>(bit_size(value))) : value.get_str();
}

}  // namespace odeaudit
