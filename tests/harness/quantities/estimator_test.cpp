#include <gmock/gmock.h>

#include "tests/support/studies.hpp"

namespace odeaudit::test {
namespace {

/// Euler's method with h = 1 on x' = 3x − 4x² is the logistic map, whose n-th point is sin²(2ⁿ·asin √x₀).
ClaimResult logistic_map(int steps) {
    return audit_of(R"j("models": {"m": {"equations": ["x' = 3*x - 4*x^2"], "initial": {"x": "0.1"}}},
      "computations": {"run": {"kind": "integrate", "method": "euler", "step": "1", "until": "2000"}},
      "claims": [{"id": "x", "printed": "0.5", "quantity": "run.x()j" +
                        std::to_string(steps) + ")\"}]",
                    {.details = false})
        .claims[0];
}

TEST(Estimator, RaisesThePrecisionForDigitsLostToChaos) {
    EXPECT_TRUE(has_value(logistic_map(100), "sin(2^100*asin(sqrt(0.1)))^2", 48));
    EXPECT_TRUE(has_value(logistic_map(400), "sin(2^400*asin(sqrt(0.1)))^2", 30));
}

TEST(Estimator, GivesNoVerdictOnNoise) {
    const ClaimResult claim = logistic_map(2000);
    EXPECT_EQ(claim.verdict, Verdict::inconclusive);
    EXPECT_THAT(claim.reason, testing::HasSubstr("does not settle"));
}

TEST(Estimator, AValueThatCancelsIsZeroWithinItsError) {
    const StudyResult result = audit_of(R"j(
      "models": {"m": {"equations": ["x' = y", "y' = -x"], "initial": {"x": "0", "y": "1"}, "definitions": {"gain": "x^2 + y^2 - 1"}}},
      "computations": {"run": {"kind": "integrate", "until": "4"}},
      "claims": [{"id": "gain", "quantity": "run.gain(3)", "printed": "0.000"}, {"id": "node", "quantity": "run.x(pi)"}])j");
    for (const ClaimResult& claim : result.claims) {
        EXPECT_EQ(claim.value, "0") << claim.id;
        EXPECT_LT(std::stod(claim.error), 1e-50) << claim.id;
    }
    EXPECT_EQ(result.claims[0].verdict, Verdict::reproduced);
}

TEST(Estimator, AStateTooSmallToFollowIsNotTakenForZero) {
    // The second is exp(−10^5·(t − t²/2)), which is back at 1 when t = 2.
    const StudyResult result = audit_of(R"j(
      "models": {"gone": {"equations": ["x' = -1e6*x"], "initial": {"x": "1"}},
                 "back": {"equations": ["x' = -1e5*(1 - t)*x"], "initial": {"x": "1"}}},
      "computations": {"a": {"kind": "integrate", "model": "gone", "until": "100"}, "b": {"kind": "integrate", "model": "back", "until": "200"}},
      "claims": [{"id": "small", "quantity": "a.x(100)", "printed": "0.000"}, {"id": "sign", "holds": "a.x(100) > 0"},
                 {"id": "back", "quantity": "b.x(2)", "printed": "1.000"}])j",
                                        {.digits = 10, .details = false});
    EXPECT_EQ(claim_in(result, "small").verdict, Verdict::reproduced);
    EXPECT_FALSE(is_miss(claim_in(result, "sign").verdict));
    EXPECT_FALSE(is_miss(claim_in(result, "back").verdict));
}

TEST(Estimator, AStateThatRoundsOntoARestPointStillLeavesIt) {
    // 1 − y = exp(−(100·t − t²/2)/25)/2 falls to 10^−87 and comes back.
    const StudyResult result = audit_of(R"j(
      "models": {"m": {"equations": ["y' = (1 - y)*(100 - t)/25"], "initial": {"y": "0.5"}}},
      "computations": {"run": {"kind": "integrate", "until": "200"}},
      "claims": [{"id": "y", "quantity": "run.y(200)", "printed": "0.500"}])j");
    EXPECT_TRUE(has_value(result.claims[0], "1/2", 40));
}

TEST(Estimator, AStartThatRoundsOntoARestPointGetsMoreDigits) {
    const StudyResult result = audit_of(R"j(
      "models": {"m": {"equations": ["x' = x - 1"], "initial": {"x": "1 + 1e-100"}}},
      "computations": {"run": {"kind": "integrate", "until": "240"}}, "claims": [{"id": "x", "quantity": "run.x(240)"}])j");
    EXPECT_TRUE(has_value(result.claims[0], "1 + 1e-100*exp(240)", 45));
}

TEST(Estimator, TheErrorOfALongRunIsTakenAtEveryPoint) {
    // Euler's method with h·k = 1 is at 0 after one step, where the truth is 1/e.
    const StudyResult result = audit_of(R"j(
      "models": {"m": {"equations": ["x' = -2000*x"], "initial": {"x": "1"}}},
      "computations": {"run": {"kind": "integrate", "method": "euler", "step": "0.0005", "until": "11"}, "c": {"kind": "convergence", "of": "run"}},
      "claims": [{"id": "e", "quantity": "c.error"}])j",
                                        {.digits = 10, .details = false});
    EXPECT_TRUE(has_value(result.claims[0], "exp(-1)", 9));
}

TEST(Quantities, DefinitionsFollowParametersThatEventsChange) {
    const StudyResult result = audit_of(R"j(
      "models": {"m": {"equations": ["x' = -flow"], "initial": {"x": "1"}, "parameters": {"k": "1", "twice": "2*k"},
                       "definitions": {"flow": "k*x"}, "events": [{"when": "t >= 1", "set": {"k": "3"}}]}},
      "computations": {"run": {"kind": "integrate", "until": "2"}},
      "claims": [{"id": "flow", "quantity": "run.flow(2)"}, {"id": "rest", "quantity": "m.twice + m.rhs(x) + 10*m.jacobian(x, x)"}])j");
    EXPECT_TRUE(has_value(claim_in(result, "flow"), "3*exp(-4)", 48));
    EXPECT_EQ(claim_in(result, "rest").value, "-9");
}

}  // namespace
}  // namespace odeaudit::test
