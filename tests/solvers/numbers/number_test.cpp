#include "solvers/numbers/number.hpp"

#include <gtest/gtest.h>

#include <thread>

#include "solvers/numbers/real.hpp"
#include "tests/support/numbers.hpp"

namespace odeaudit {
namespace {

constexpr const char* root_two = "1.41421356237309504880168872420969807856967187537694807317667973799";

TEST(Number, StaysExactWhileItCan) {
    EXPECT_EQ((Number(Rational(1, 10)) + Number(Rational(1, 5))).exact(), Rational(3, 10));
    EXPECT_EQ(sqrt(Number(Rational(9, 4))).exact(), Rational(3, 2));
    EXPECT_EQ(pow(Number(Rational(8, 27)), Number(Rational(-2, 3))).exact(), Rational(9, 4));
    EXPECT_EQ(log10(Number(Rational(1, 1000))).exact(), -3);
    EXPECT_EQ(floor(sqrt(Number(2))).exact(), 1);
    EXPECT_EQ((Number(0) * sqrt(Number(2))).exact(), 0);
}

TEST(Number, BecomesABallThatHoldsTheTruth) {
    const PrecisionScope precision(30);
    const Number root = sqrt(Number(2));
    EXPECT_TRUE(root.ball().contains(parse_rational(root_two)));
    EXPECT_EQ(is_equal(root * root, 2), Truth::unknown);
    EXPECT_EQ(is_less(root, Number(Rational(3, 2))), Truth::yes);
    EXPECT_FALSE(is_in_range(pow(Number(9), pow(Number(9), Number(9)))));
}

TEST(Number, ABallAroundZeroHasASquare) {
    const Ball square = pow(Ball(0).widened(Ball(Rational(1, 8))), Ball(2));
    EXPECT_TRUE(is_finite(square) && square.contains(Rational(1, 64)));
}

TEST(Number, WhatIsUndefinedStaysSo) {
    const Number pole = Number(1) / Number(0);
    for (const Number& value :
         {pole, pole * 0, sin(pole), atan(pole), min(pole, 1), sqrt(Number(-1)), log(Number(0))}) {
        EXPECT_FALSE(is_finite(value));
    }
    EXPECT_EQ(is_less(pole, 1), Truth::unknown);
}

TEST(Real, EachThreadHasItsOwnPrecision) {
    const auto stays_at = [](int digits, bool& held) {
        const PrecisionScope precision(digits);
        for (int round = 0; round < 5'000; ++round) {
            held = held && Real(sqrt(Real(2)) / 3).backend().bits() == bits_for_digits(digits);
        }
    };
    bool low_held = true;
    bool high_held = true;
    std::thread low(stays_at, 20, std::ref(low_held));
    stays_at(300, high_held);
    low.join();
    EXPECT_TRUE(low_held && high_held);
}

TEST(Real, ACopyKeepsItsDigitsAndAResultIsRounded) {
    const PrecisionScope high(200);
    const Real root = sqrt(Real(2));
    const PrecisionScope low(10);
    Real copy;
    copy = root;
    EXPECT_TRUE(test::agrees(to_number(copy), root_two, 64));
    copy *= copy;
    EXPECT_EQ(copy.backend().bits(), bits_for_digits(10));
    EXPECT_TRUE(test::agrees(to_number(copy), "2", 10));
}

TEST(Real, WorksAtAThousandDigits) {
    const PrecisionScope precision(1005);
    const Real machin = 16 * atan(Real(1) / 5) - 4 * atan(Real(1) / 239);
    EXPECT_TRUE(test::agrees(to_number(machin), "pi", 1000));
}

}  // namespace
}  // namespace odeaudit
