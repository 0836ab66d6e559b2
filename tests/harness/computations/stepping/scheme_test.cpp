#include <gmock/gmock.h>

#include <algorithm>

#include "tests/support/studies.hpp"

namespace odeaudit::test {
namespace {

using testing::HasSubstr;

std::string oscillator_scheme(const std::string& keys, const std::string& claims = "") {
    return R"j("models": {"m": {"equations": ["x' = v", "v' = force"], "definitions": {"force": "-k*x"},
                               "parameters": {"k": 1}, "initial": {"x": 1, "v": 0}}},
        "computations": {"study": {"kind": "convergence", "of": "code"},
                         "code": {"kind": "scheme", "step": 0.1, "until": 1, )j" +
           keys + "}}, \"claims\": [" + claims + "]";
}

std::string convergence_finding(const StudyResult& result) {
    return std::ranges::find(result.computations, "study", &ComputationResult::name)->finding;
}

StudyResult order_printed_as(const std::string& keys, const std::string& order) {
    return audit_of(
        oscillator_scheme(keys, R"({"id": "order", "quantity": "study.order", "printed": ")" + order + "\"}"));
}

TEST(Scheme, RunsItsLinesInOrder) {
    const StudyResult result =
        audit_of(oscillator_scheme(R"("update": ["x = x + h*v", "t = t + h", "when = t", "v := v + h*force"])", R"j(
            {"id": "v", "quantity": "code.v(0.2)"}, {"id": "when", "quantity": "code.scratch(when, 3)"})j"),
                 {.certify = true});
    EXPECT_TRUE(has_value(claim_in(result, "v"), "-0.1 - 0.1*0.99", 48));
    EXPECT_TRUE(claim_in(result, "v").certified);
    EXPECT_TRUE(has_value(claim_in(result, "when"), "0.3", 48));
}

TEST(Scheme, RefusesWhatCannotRun) {
    const auto refusal = [](const std::string& line) {
        return refusal_of(oscillator_scheme("\"update\": [" + line + "]"));
    };
    EXPECT_THAT(refusal(R"("x = x + a", "a = v")"), HasSubstr("'a' is used before it is assigned"));
    EXPECT_THAT(refusal(R"("k = 2")"), HasSubstr("a parameter"));
    EXPECT_THAT(refusal(R"("x + 1")"), HasSubstr("an assignment"));
    EXPECT_THAT(refusal(R"("x = forse")"), HasSubstr("did you mean 'force'"));
}

TEST(Convergence, LeapfrogAndAdamsBashforthHaveOrderTwo) {
    for (const char* keys : {R"("update": ["v = v + h*force/2", "x = x + h*v", "v = v + h*force/2"])",
                             R"j("start": {"a": "v", "b": "force"}, "update": ["f = v", "g = force",
                                 "x = x + h*(3*f - a)/2", "v = v + h*(3*g - b)/2", "a = f", "b = g"])j"}) {
        EXPECT_EQ(claim_in(order_printed_as(keys, "2.0"), "order").verdict, Verdict::reproduced) << keys;
    }
}

TEST(Convergence, TellsInconsistentAndDivergentSchemes) {
    const StudyResult stuck = order_printed_as(R"("update": ["x = x + 2*h*v", "v = v + h*force"])", "0");
    EXPECT_EQ(claim_in(stuck, "order").verdict, Verdict::reproduced);
    EXPECT_THAT(convergence_finding(stuck), HasSubstr("do not approach"));
    const StudyResult growing = order_printed_as(R"("update": ["x = x + 1"])", "-1");
    EXPECT_EQ(claim_in(growing, "order").verdict, Verdict::reproduced);
    EXPECT_THAT(convergence_finding(growing), HasSubstr("grows"));
}

TEST(Convergence, AnExactMethodShowsNoOrder) {
    const StudyResult result = order_printed_as(R"j("update": ["x = cos(t + h)", "v = -sin(t + h)"])j", "4");
    EXPECT_THAT(claim_in(result, "order").reason, HasSubstr("exact on this problem"));
}

TEST(Convergence, GivesTheErrorAtTheStepAndTheFloorOfDouble) {
    const StudyResult result = audit_of(R"j(
        "models": {"m": {"equations": ["x' = x"], "initial": {"x": 1}}},
        "computations": {"run": {"kind": "integrate", "method": "rk4", "step": 1, "until": 2},
                         "high": {"kind": "integrate", "method": "taylor", "order": 24, "step": 0.1, "until": 1},
                         "study": {"kind": "convergence", "of": "run"}, "deep": {"kind": "convergence", "of": "high"}},
        "claims": [{"id": "error", "quantity": "study.error"}, {"id": "deep", "quantity": "deep.order", "printed": "24"}])j");
    EXPECT_TRUE(has_value(claim_in(result, "error"), "exp(2) - (65/24)^2", 45));
    EXPECT_EQ(claim_in(result, "deep").verdict, Verdict::reproduced);
    EXPECT_THAT(convergence_finding(result), HasSubstr("order is 4.00"));
    EXPECT_THAT(convergence_finding(result), HasSubstr("about 2 digits"));
    const ComputationResult& study = *std::ranges::find(result.computations, "study", &ComputationResult::name);
    EXPECT_EQ(study.facts.at(0).label, "Round-off floor in double");
    EXPECT_EQ(study.plots.at(0).series.size(), 2U);
}

}  // namespace
}  // namespace odeaudit::test
