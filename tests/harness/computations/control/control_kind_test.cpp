#include <gmock/gmock.h>

#include "tests/support/studies.hpp"

namespace odeaudit::test {
namespace {

using testing::HasSubstr;

std::string control_study(const std::string& keys,
                          const std::string& claims = R"({"id": "J", "quantity": "c.objective"})") {
    return R"json("models": {"m": {"equations": ["x' = b*u"], "parameters": {"b": "1", "w": null},
                                   "initial": {"x": "1"}, "controls": {"u": {}}}},
                  "computations": {"c": {"kind": "control", )json" +
           keys + R"(}}, "claims": [)" + claims + "]";
}

TEST(ControlKind, FindsTheConvergedOptimum) {
    const StudyResult result = audit_of(control_study(R"("minimize": "x^2 + u^2", "until": "1")", R"json(
        {"id": "J", "quantity": "c.objective"}, {"id": "u", "quantity": "c.u(0.25)"},
        {"id": "adjoint", "quantity": "c.adjoint(x, 0)"}, {"id": "late", "quantity": "c.x(2)"},
        {"id": "count", "quantity": "c.iterations"})json"));
    EXPECT_TRUE(has_value(claim_in(result, "J"), "tanh(1)", 45));
    EXPECT_TRUE(has_value(claim_in(result, "u"), "-sinh(0.75)/cosh(1)", 45));
    EXPECT_TRUE(has_value(claim_in(result, "adjoint"), "2*tanh(1)", 45));
    EXPECT_THAT(claim_in(result, "late").reason, HasSubstr("outside the horizon"));
    EXPECT_EQ(claim_in(result, "count").verdict, Verdict::inconclusive);
    EXPECT_THAT(result.computations.at(0).finding, HasSubstr("nearby controls"));
    EXPECT_EQ(result.computations.at(0).plots.size(), 1);
}

// With λ = 1 throughout, iteration k leaves u = −(1 − 2⁻ᵏ)/2, which changes by less than 1% from k = 7 on; x
// still belongs to the control before, and meets its test sooner.
TEST(ControlKind, RunsThePapersSweepBesideTheOptimum) {
    for (const std::string step : {"0.25", "0.000125"}) {
        const StudyResult result = audit_of(control_study(
            R"("minimize": "u^2", "terminal": "x", "until": "1", "tolerance": "0.01", "relaxation": "0.5", "step": )" +
                step,
            R"json({"id": "count", "quantity": "c.iterations", "printed": "7"},
                   {"id": "x", "quantity": "c.x(1)", "printed": "0.5078"},
                   {"id": "between", "quantity": "c.u(1/3)"})json"));
        EXPECT_EQ(claim_in(result, "count").verdict, Verdict::reproduced);
        EXPECT_TRUE(has_value(claim_in(result, "x"), "1/2 + 1/128", 27));
        EXPECT_NEAR(std::stod(claim_in(result, "x").true_value), 0.5, 1e-12);
        EXPECT_THAT(claim_in(result, "between").reason, HasSubstr("grid"));
    }
}

TEST(ControlKind, ChecksFormulasWithoutSolving) {
    const StudyResult result = audit_of(control_study(R"("maximize": "w*x^2 + w*u^2", "until": "1")", R"json(
        {"id": "law", "quantity": "c.stationary(u)", "formula": "-b*lambda_x/(2*w)"},
        {"id": "sign", "quantity": "c.adjoint_rhs(x)", "formula": "2*w*x"},
        {"id": "J", "quantity": "c.objective"})json"));
    EXPECT_EQ(claim_in(result, "law").verdict, Verdict::reproduced);
    EXPECT_EQ(claim_in(result, "sign").verdict, Verdict::discrepant);
    EXPECT_THAT(claim_in(result, "J").reason, HasSubstr("'w' has no value"));
}

// 2u + v + λ = 0 and u + 2v + λ = 0 give u = v = −λ/3. With v⁴ in place of v² they have no closed solution.
TEST(ControlKind, AcceptsACoupledLawWithOrWithoutTheOtherControl) {
    const StudyResult result = audit_of(R"json(
        "models": {"m": {"equations": ["x' = u + v"], "initial": {"x": "1"}, "controls": {"u": {}, "v": {}}}},
        "computations": {"c": {"kind": "control", "minimize": "u^2 + u*v + v^2 + x^2", "until": "1"},
                         "d": {"kind": "control", "minimize": "u^2 + u*v + v^4 + x^2", "until": "1"}},
        "claims": [{"id": "open", "quantity": "c.stationary(u)", "formula": "-(lambda_x + v)/2"},
                   {"id": "solved", "quantity": "c.stationary(u)", "formula": "-lambda_x/3"},
                   {"id": "uncoupled", "quantity": "c.stationary(u)", "formula": "-lambda_x/2"},
                   {"id": "sign", "quantity": "d.stationary(u)", "formula": "-(lambda_x - v)/2"},
                   {"id": "unsolved", "quantity": "d.stationary(u)", "formula": "-lambda_x/3"}])json");
    EXPECT_EQ(claim_in(result, "open").verdict, Verdict::reproduced);
    EXPECT_EQ(claim_in(result, "solved").verdict, Verdict::reproduced);
    EXPECT_EQ(claim_in(result, "uncoupled").verdict, Verdict::discrepant);
    EXPECT_EQ(claim_in(result, "sign").verdict, Verdict::discrepant);
    EXPECT_THAT(claim_in(result, "unsolved").reason, HasSubstr("no closed solution"));
}

TEST(ControlKind, RefusesBadSettings) {
    const auto refusal = [](const std::string& keys) { return refusal_of(control_study(keys)); };
    const std::string goal = R"("minimize": "u^2", "until": "1", )";
    EXPECT_THAT(refusal(R"("until": "1")"), HasSubstr("either 'minimize' or 'maximize'"));
    EXPECT_THAT(refusal(R"("minimize": "u^2", "until": "-1")"), HasSubstr("positive"));
    EXPECT_THAT(refusal(goal + R"("terminal": "u")"), HasSubstr("final states only"));
    EXPECT_THAT(refusal(goal + R"("step": "0.1")"), HasSubstr("'tolerance' and 'relaxation'"));
    EXPECT_THAT(refusal(goal + R"("step": "0.3", "tolerance": "0.1", "relaxation": "1")"), HasSubstr("divide"));
    EXPECT_THAT(refusal(goal + R"("step": "0.5", "tolerance": "0.1", "relaxation": "2")"), HasSubstr("at most 1"));
}

}  // namespace
}  // namespace odeaudit::test
