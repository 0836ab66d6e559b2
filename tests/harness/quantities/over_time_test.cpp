#include <gmock/gmock.h>

#include "tests/support/studies.hpp"

namespace odeaudit::test {
namespace {

ClaimResult over_time(const std::string& quantity) {
    return audit_of(R"j(
      "models": {"m": {"equations": ["x' = 1 - 2*t", "y' = x - y"], "initial": {"x": "0", "y": "0"},
                       "definitions": {"flash": "if(t > 1 and t < 1.000001, 7, 0)"}},
                 "saw": {"equations": ["x' = 1"], "initial": {"x": "0"}, "events": [{"when": "x > 0.7", "set": {"x": "0"}}]}},
      "computations": {"exact": {"kind": "integrate", "model": "m", "until": "3"},
                       "grid": {"kind": "integrate", "model": "m", "method": "rk4", "step": "0.3", "until": "3"},
                       "reset": {"kind": "integrate", "model": "saw", "until": "1"}},
      "claims": [{"id": "q", "quantity": ")j" +
                        quantity + "\"}]",
                    {.details = false})
        .claims[0];
}

TEST(Extrema, ASmoothPeakHasFullDigitsInValueAndTime) {
    EXPECT_TRUE(has_value(over_time("maximum(t*exp(-t/3), 0, 50)"), "3/exp(1)", 48));
    EXPECT_TRUE(has_value(over_time("argmax(t*exp(-t/3), 0, 50)"), "3", 45));
    EXPECT_TRUE(has_value(over_time("argmin(-exact.x(t), 0, 3)"), "1/2", 45));
}

TEST(Extrema, TheHighestOfManyNearlyEqualPeaksWins) {
    // The slope of sin t + t/10^6 vanishes where cos t = −10^−6.
    EXPECT_TRUE(has_value(over_time("argmax(sin(t) + t/1e6, 0, 100)"), "30*pi + acos(-1e-6)", 40));
}

TEST(Extrema, AWaveFasterThanTheFirstSamplesIsFollowed) {
    EXPECT_TRUE(has_value(over_time("argmax(sin(2*pi*t) + t/100, 0, 730)"), "729 + acos(-1/(200*pi))/(2*pi)", 40));
}

TEST(Extrema, NarrowPeaksOfAFormulaAreFoundAndPolesRefused) {
    EXPECT_TRUE(has_value(over_time("maximum(exp(-t) + 2*exp(-(t - 377.3)^2*1e6), 0, 1000)"), "2", 48));
    EXPECT_TRUE(has_value(over_time("maximum(if(t == 1/3, 5, 0), 0, 1)"), "5", 48));
    EXPECT_EQ(over_time("maximum(1/(t - pi)^2, 0, 100)").verdict, Verdict::inconclusive);
    EXPECT_EQ(over_time("maximum(tan(t), 0, 3)").verdict, Verdict::inconclusive);
}

TEST(Extrema, KinksEndsAndJumps) {
    EXPECT_TRUE(has_value(over_time("argmax(min(t, 1 - 2*t), 0, 1)"), "1/3", 48));
    EXPECT_TRUE(has_value(over_time("minimum(exact.x(t), 0, 3)"), "-6", 48));
    EXPECT_EQ(over_time("argmin(exact.x(t), 0, 3)").value, "3");
    EXPECT_TRUE(has_value(over_time("maximum(reset.x(t), 0, 1)"), "0.7", 48));
}

TEST(Extrema, APulseNarrowerThanTheSamplesIsFound) {
    EXPECT_TRUE(has_value(over_time("maximum(exact.flash(t), 0, 3)"), "7", 48));
}

TEST(Extrema, AFixedStepRunHasOnlyItsGrid) {
    EXPECT_EQ(over_time("argmax(grid.x(t), 0, 3)").value, "0.6");
    EXPECT_TRUE(has_value(over_time("maximum(grid.x(t), 0, 3)"), "0.6 - 0.6^2", 48));
    EXPECT_EQ(over_time("maximum(grid.x(t), 0.1, 0.2)").verdict, Verdict::inconclusive);
}

TEST(Extrema, EqualPeaksHaveAHeightButNoTime) {
    EXPECT_TRUE(has_value(over_time("maximum(sin(t), 0, 20)"), "1", 48));
    EXPECT_THAT(over_time("argmax(sin(t), 0, 20)").reason, testing::HasSubstr("more than one time"));
    EXPECT_THAT(over_time("argmax(min(t, 1), 0, 2)").reason, testing::HasSubstr("more than one time"));
}

TEST(Extrema, TheirTimeCanBeAnArgument) {
    // y = 3t − t² − 3 + 3e^−t
    EXPECT_TRUE(has_value(over_time("exact.y(argmax(exact.x(t), 0, 3))"), "3/2 - 1/4 - 3 + 3*exp(-1/2)", 44));
}

}  // namespace
}  // namespace odeaudit::test
