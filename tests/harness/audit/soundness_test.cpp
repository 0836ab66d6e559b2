// Cases in which a shortcut would give a wrong verdict, and call it proven.

#include <gtest/gtest.h>

#include "tests/support/studies.hpp"

namespace odeaudit::test {
namespace {

std::vector<Verdict> proven_verdicts(std::string_view members) {
    std::vector<Verdict> verdicts;
    for (const ClaimResult& claim : audit_of(members, {.certify = true, .details = false}).claims) {
        verdicts.push_back(claim.verdict);
    }
    return verdicts;
}

TEST(Soundness, ZeroTimesWhatIsUndefinedIsNotZero) {
    EXPECT_EQ(proven_verdicts(R"j(
      "models": {"roots": {"equations": ["x' = x^(1/3)*x^(2/3) - x/2"]}, "logs": {"equations": ["v' = v*log(w)", "w' = w + 1"]},
                 "pole": {"equations": ["p' = p/sin(pi)"]}, "kink": {"equations": ["y' = -abs(y)"], "initial": {"y": 0}}},
      "computations": {"a": {"kind": "equilibrium", "model": "roots", "at": {"x": 0}},
                       "b": {"kind": "equilibrium", "model": "logs", "at": {"v": 0, "w": -1}},
                       "c": {"kind": "equilibrium", "model": "pole", "at": {"p": 0}}},
      "claims": [{"id": "a", "holds": "a.stable"}, {"id": "b", "holds": "b.is_equilibrium"}, {"id": "c", "holds": "c.is_equilibrium"},
                 {"id": "d", "quantity": "kink.jacobian(y, y)", "printed": "1.0"}])j"),
              std::vector(4, Verdict::inconclusive));
}

TEST(Soundness, R0IsTheLargestRootWhereverItIsDefined) {
    // K = [[0, (a − 1000)²], [1, 0]] has the radius |a − 1000|; K = (1 − p)·diag(a, b) is a K for p ≤ 1 only.
    EXPECT_EQ(proven_verdicts(R"j(
      "models": {"far": {"equations": ["A' = (a - 1000)^2*B - A", "B' = A - B"], "parameters": {"a": null}},
                 "two": {"equations": ["A' = (1 - p)*a*A - A", "B' = (1 - p)*b*B - B"], "parameters": {"a": 2, "b": 3, "p": 0.5}}},
      "computations": {"f": {"kind": "r0", "model": "far", "infected": {"A": "(a - 1000)^2*B", "B": "A"}, "at": {}},
                       "g": {"kind": "r0", "model": "two", "infected": {"A": "(1 - p)*a*A", "B": "(1 - p)*b*B"}, "at": {}}},
      "claims": [{"id": "a", "quantity": "f.r0", "formula": "abs(a - 1000)"}, {"id": "b", "quantity": "f.r0", "formula": "1000 - a"},
                 {"id": "c", "quantity": "g.r0", "formula": "(1 - p)*max(a, b)"}, {"id": "d", "quantity": "g.r0", "formula": "(1 - p)*a"}])j"),
              (std::vector{Verdict::reproduced, Verdict::discrepant, Verdict::reproduced, Verdict::discrepant}));
}

TEST(Soundness, ATimeIsOnTheGridOnlyIfItIsKnownToBe) {
    const StudyResult result = audit_of(R"j("models": {"m": {"equations": ["x' = x"], "initial": {"x": 1}}},
      "computations": {"a": {"kind": "integrate", "method": "euler", "step": 0.5, "until": 3},
                       "b": {"kind": "integrate", "method": "euler", "step": 0.5, "until": "1 + 1e-16*pi"}},
      "claims": [{"id": "wide", "quantity": "a.x(floor(sqrt(2)^2))", "printed": "5.0625"}, {"id": "last", "quantity": "b.x(1 + 1e-16*pi)"}])j",
                                        {.certify = true, .details = false});
    EXPECT_EQ(claim_in(result, "wide").verdict, Verdict::inconclusive);
    EXPECT_TRUE(has_value(claim_in(result, "last"), "2.25*(1 + 1e-16*pi)", 45));
}

TEST(Soundness, AClosedFormMustNotJumpAndStartsAtItsStart) {
    EXPECT_EQ(proven_verdicts(R"j(
      "models": {"m": {"equations": ["x' = x"], "initial": {"x": 1}}, "l": {"equations": ["y' = 1"], "initial": {"y": 0}}},
      "computations": {"a": {"kind": "solution", "model": "m", "is": {"x": "exp(t)*if(t < 1, 1, 2)"}},
                       "b": {"kind": "solution", "model": "l", "from": 5, "is": {"y": "abs(t - 5)"}}},
      "claims": [{"id": "a", "holds": "a.satisfies_equations"}, {"id": "b", "holds": "b.satisfies_equations"}])j"),
              (std::vector{Verdict::inconclusive, Verdict::reproduced}));
}

}  // namespace
}  // namespace odeaudit::test
