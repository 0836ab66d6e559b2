#include "include/odeaudit/solvers.hpp"

#include <gmock/gmock.h>

#include "tests/support/numbers.hpp"

namespace odeaudit::solvers {
namespace {

Problem growth() { return {{{"x", "k*x", "1"}}, {{"k", "1/2"}}}; }

TEST(PublicSolvers, SolveGivesTheTrueSolutionOrARecipe) {
    EXPECT_TRUE(
        test::agrees(parse_rational(solve(growth(), {"1", "2"}, {.digits = 80}).rows.at(1).at(0)), "exp(1)", 79));
    EXPECT_EQ(solve(growth(), {"2"}, {.method = "euler", .step = "0.5"}).rows.at(0).at(0), "2.44140625");  // 1.25⁴
}

TEST(PublicSolvers, ABlowUpKeepsTheEarlierRows) {
    const Solution solution = solve({{{"x", "x^2", "1"}}}, {"0.9", "2"}, {.digits = 20});
    EXPECT_EQ(solution.rows, std::vector<std::vector<std::string>>{{"10"}});
    EXPECT_TRUE(solution.failure);
}

TEST(PublicSolvers, AStateThatRoundsOntoARestPointGivesNoWrongRow) {
    // 1 − y falls to 10^−87 and comes back, so y(200) = 1/2.
    const Problem problem{{{"y", "(1 - y)*(100 - t)/25", "0.5"}}};
    EXPECT_TRUE(solve(problem, {"200"}).failure);
    EXPECT_TRUE(test::agrees(parse_rational(solve(problem, {"200"}, {.digits = 120}).rows.at(0).at(0)), "1/2", 30));
}

TEST(PublicSolvers, EnclosuresHoldTheTruth) {
    const Enclosed x = enclose(growth(), "2", 30).value().at(0);
    EXPECT_LE(abs(parse_rational(x.value) - test::closed_form("exp(1)").centre()), parse_rational(x.error));
    EXPECT_LT(parse_rational(x.error), power_of_ten(-29));
    EXPECT_EQ(evaluate("1/8").value().value, "0.125");
    EXPECT_FALSE(evaluate("1/0"));
    EXPECT_EQ(differentiate("a*x^3", "a"), "x^3");
}

TEST(PublicSolvers, BadInputNamesItsCause) {
    EXPECT_THAT(
        [] {
            return solve({{{"x", "-q*x", "1"}}}, {"1"});
        },
        testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr("'q'")));
    EXPECT_THROW(static_cast<void>(solve(growth(), {"1"}, {.method = "rk9", .step = "1"})), std::invalid_argument);
}

}  // namespace
}  // namespace odeaudit::solvers
