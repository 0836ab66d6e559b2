#include "solvers/numbers/interval.hpp"

#include <algorithm>
#include <optional>

namespace odeaudit {

Interval interval_of(const Number& value) {
    if (value.is_exact()) {
        return {value.exact(), 0};
    }
    // What is too small to be written as a fraction is zero, give or take the smallest that can be.
    const auto as_fraction = [](const Ball& part) -> std::optional<Rational> {
        const bool is_tiny = !is_in_range(part) && is_less(abs(part), 1) == Truth::yes;
        return is_tiny ? std::nullopt : std::optional(exact_midpoint(part));
    };
    const std::optional<Rational> centre = as_fraction(value.ball().midpoint());
    const std::optional<Rational> radius = as_fraction(value.ball().radius());
    const Rational slack = centre && radius ? Rational(0) : power_of_ten(-max_decimal_exponent);
    return {centre.value_or(0), radius.value_or(0) + slack};
}

bool has_digits(const Number& value, int digits) {
    const auto [centre, radius] = interval_of(value);
    // A ball around zero has no digits to count: it must be small in itself.
    return radius <= (abs(centre) <= radius ? power_of_ten(-digits / 2) : abs(centre) * power_of_ten(-digits));
}

Rational shown_value(const Number& value, int digits) {
    const auto [centre, radius] = interval_of(value);
    if (abs(centre) <= radius) {
        return 0;
    }
    const long known = radius == 0 ? digits : decimal_exponent(centre) - decimal_exponent(radius) + 2;
    return round_to_digits(centre, static_cast<int>(std::min<long>(known, digits)));
}

WrittenValue written_with_error(const Number& value, int digits) {
    const auto [centre, radius] = interval_of(value);
    const Rational shown = shown_value(value, digits);
    return {decimal_text(shown, digits), decimal_text(radius + abs(shown - centre), 2, Rounding::away_from_zero)};
}

}  // namespace odeaudit
