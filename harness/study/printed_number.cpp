#include "harness/study/printed_number.hpp"

#include <stdexcept>

#include "harness/support/text.hpp"

namespace odeaudit {

PrintedNumber parse_printed_number(std::string_view text, DecimalMark /*mark*/) {
    const auto decimal = parse_decimal(trimmed(text));
    if (!decimal) {
        throw std::invalid_argument(in_quotes(text) + " is not a number");
    }
    return {std::string(text), decimal->value, decimal->unit};
}

std::string plain_text(const PrintedNumber& number) {
    if (number.unit <= 0) {
        return exact_text(number.value);
    }
    const long last_place = decimal_exponent(number.unit);
    std::string digits = floor_of(Rational(abs(number.value) / power_of_ten(last_place))).get_str();
    const std::string sign = number.value < 0 ? "-" : "";
    const long first_place = last_place + static_cast<long>(digits.size()) - 1;
    if (last_place > 0 || first_place < -5) {
        const std::string decimals = digits.size() > 1 ? "." + digits.substr(1) : "";
        return sign + digits[0] + decimals + "e" + std::to_string(first_place);
    }
    if (first_place < 0) {
        digits.insert(0, static_cast<std::size_t>(-first_place), '0');
    }
    if (last_place < 0) {
        digits.insert(digits.size() - static_cast<std::size_t>(-last_place), ".");
    }
    return sign + digits;
}

}  // namespace odeaudit
