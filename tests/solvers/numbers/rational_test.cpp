#include "solvers/numbers/rational.hpp"

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include "solvers/support/errors.hpp"

namespace odeaudit {
namespace {

TEST(Decimal, KeepsTheValueAndTheWorthOfTheLastDigit) {
    EXPECT_EQ(parse_decimal("0.20").value().value, Rational(1, 5));
    EXPECT_EQ(parse_decimal("0.20").value().unit, Rational(1, 100));
    EXPECT_EQ(parse_decimal("-010.5e2").value().value, -1050);
    EXPECT_EQ(parse_decimal("-010.5e2").value().unit, 10);
    EXPECT_EQ(parse_rational("-7200/2197"), Rational(-7200, 2197));
}

TEST(Decimal, RefusesWhatIsNoNumeral) {
    for (const char* text : {"", ".", "-", "1e", "e5", "1.2.3", "0x10", "1 ", "nan"}) {
        EXPECT_FALSE(parse_decimal(text)) << text;
    }
    EXPECT_THROW(static_cast<void>(parse_decimal("1e999999999999999999999")), LimitError);
    EXPECT_THROW(static_cast<void>(parse_rational("1/0")), std::invalid_argument);
}

TEST(DecimalText, RoundsAndCarries) {
    EXPECT_EQ(decimal_text(Rational(2, 3), 4), "0.6667");
    EXPECT_EQ(decimal_text(Rational(-99999, 100), 3), "-1000");
    EXPECT_EQ(decimal_text(parse_rational("2.0611e-9"), 3), "2.06e-9");
    EXPECT_EQ(decimal_text(parse_rational("1.01e-47"), 2, Rounding::away_from_zero), "1.1e-47");
    EXPECT_EQ(decimal_text(power_of_ten(30), 50), "1e30");
    EXPECT_EQ(exact_text(Rational(1, 1024)), "0.0009765625");
    EXPECT_EQ(exact_text(Rational(1, 14)), "1/14");
}

TEST(DecimalText, ExactTextReadsBack) {
    EXPECT_TRUE(rc::check([](int numerator, unsigned short denominator, signed char exponent) {
        const Rational value = fraction(numerator, denominator + 1) * power_of_ten(exponent);
        RC_ASSERT(parse_rational(exact_text(value)) == value);
    }));
}

TEST(ToDouble, RoundsToNearestAsTheCompilerDoes) {
    EXPECT_EQ(to_double(Rational(1, 10)), 0.1);
    EXPECT_EQ(to_double(parse_rational("0.00256")), 0.00256);
    EXPECT_EQ(to_double(Rational(-5, 3)), -5.0 / 3.0);
}

}  // namespace
}  // namespace odeaudit
