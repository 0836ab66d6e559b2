#include <gmock/gmock.h>

#include "tests/support/studies.hpp"

namespace odeaudit::test {
namespace {

using testing::HasSubstr;

StudyResult audit_of_steering(const std::string& rate, const std::string& initial, const std::string& keys) {
    return audit_of(R"("models": {"m": {"equations": ["x' = )" + rate + R"("], "initial": {"x": ")" + initial +
                    R"("}, "controls": {"u": {}}}}, "computations": {"c": {"kind": "control", "until": "1", )" + keys +
                    R"(}}, "claims": [{"id": "J", "quantity": "c.objective"}])");
}

TEST(LocalOptima, AreMentionedBesideTheBest) {
    const StudyResult result = audit_of_steering("u", "0", R"("minimize": "u^2/100", "terminal": "x^2*(x - 5)^2 - x")");
    EXPECT_TRUE(has_value(claim_in(result, "J"), "-4.758039333824646", 13));
    EXPECT_THAT(claim_in(result, "J").basis, HasSubstr("local optima"));
    EXPECT_THAT(result.computations.at(0).finding, HasSubstr("best of 2 local optima"));
}

TEST(LocalOptima, RefuteAWorseObjectiveButNotABetterOne) {
    const auto verdict_on = [](const std::string& terminal, const std::string& printed) {
        const StudyResult result = audit_of(R"J("models": {"m": {"equations": ["x' = u"], "initial": {"x": 0},
                "controls": {"u": {}}}},
            "computations": {"c": {"kind": "control", "until": 1, "minimize": "u^2/100", "terminal": ")J" +
                                            terminal + R"J("}},
            "claims": [{"id": "J", "quantity": "c.objective", "printed": ")J" +
                                            printed + R"J("}])J");
        return claim_in(result, "J").verdict;
    };
    EXPECT_EQ(verdict_on("x^2*(x - 5)^2 - x", "-3.000"), Verdict::discrepant);
    EXPECT_EQ(verdict_on("x^2*(x - 5)^2 - x", "-6.000"), Verdict::inconclusive);
    EXPECT_EQ(verdict_on("x^2 - x", "-6.000"), Verdict::discrepant);  // convex, with the one optimum −25/101
}

// The tilt is too slight for double to choose a well, so the error has to cover both.
TEST(LocalOptima, WidenTheErrorWhenTheyCannotBeRanked) {
    const StudyResult result =
        audit_of_steering("u", "0", R"("minimize": "u^2", "terminal": "10*(x^2 - 1)^2 + 1e-20*x")");
    EXPECT_NEAR(std::stod(claim_in(result, "J").value), 0.975, 1e-10);
    EXPECT_GT(std::stod(claim_in(result, "J").error), 2e-20);
}

// λx is constant, so the local optimum has a constant control, with 24u = exp(1 + u): u = 0.128836.
TEST(LocalOptima, OfAnUnboundedProblemAreLeftToThePapersSweep) {
    const std::string problem = R"("maximize": "-12*u^2", "terminal": "x")";
    EXPECT_THAT(claim_in(audit_of_steering("x + u*x", "1", problem), "J").reason,
                HasSubstr("a local optimum has the objective 2.89287"));
    const StudyResult swept =
        audit_of_steering("x + u*x", "1", problem + R"(, "step": "0.01", "tolerance": "1e-9", "relaxation": "0.5")");
    EXPECT_NEAR(std::stod(claim_in(swept, "J").value), 2.89287, 1e-5);
    EXPECT_EQ(claim_in(swept, "J").true_value, "");
}

}  // namespace
}  // namespace odeaudit::test
