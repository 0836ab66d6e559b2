#include <gtest/gtest.h>

#include "tests/solvers/control/solved_problem.hpp"

namespace odeaudit::test {
namespace {

TEST(OptimalCurves, KeepsItsDigitsWhereTheCostAndTheAdjointAreZero) {
    for (const auto& [integrand, control] :
         {std::pair{"exp(-t)*(u - 1)^2", "1"}, {"(1 + t)*(u - 0.3)^2", "0.3"}, {"(u - 1)^2 + (x - 1 - t)^2", "1"}}) {
        const SolvedProblem solved({.initial = "1", .integrand = integrand});
        EXPECT_TRUE(encloses(solved.objective(), "0", 20)) << integrand;
        EXPECT_TRUE(encloses(solved.control("1"), control, 20)) << integrand;
    }
}

// The control is 1 until t = 2, and 0 after that.
TEST(OptimalCurves, GivesAHeldControlExactly) {
    const SolvedProblem solved({.rate = "u*x",
                                .initial = "1",
                                .integrand = "(1 - u)*x",
                                .until = "3",
                                .lowest = "0",
                                .highest = "1",
                                .maximize = true});
    EXPECT_EQ(is_equal(solved.control("1"), 1), Truth::yes);
    EXPECT_EQ(is_equal(solved.control("2.5"), 0), Truth::yes);
    EXPECT_EQ(is_equal(solved.control("2"), 0), Truth::unknown);
}

// λ = 1 − t, and u = (2·max(0, λ − price)/3)².
TEST(OptimalCurves, FollowsAControlToTheBoundAtWhichItsRootEnds) {
    const SolvedProblem plain({.integrand = "x - u^1.5", .lowest = "0", .maximize = true});
    EXPECT_TRUE(encloses(plain.objective(), "1/27", 18));
    EXPECT_TRUE(encloses(plain.control("1"), "0", 18));
    const SolvedProblem priced({.integrand = "x - u^1.5 - u/2", .lowest = "0", .maximize = true});
    EXPECT_TRUE(encloses(priced.objective(), "1/432", 18));
}

}  // namespace
}  // namespace odeaudit::test
