#include <gmock/gmock.h>

#include "tests/support/studies.hpp"

namespace odeaudit::test {
namespace {

std::string tableau_study(const std::string& keys) {
    return R"("computations": {"rk": {"kind": "tableau", )" + keys +
           R"(}}, "claims": [{"id": "order", "quantity": "rk.order"}])";
}

std::string order_of_tableau(const std::string& keys) { return claim_in(audit_of(tableau_study(keys)), "order").value; }

TEST(TableauKind, JudgesDecimalsToTheirPrintedDigits) {
    const std::string rows = R"("a": [[], [0.5], [0, 0.5], [0, 0, 1]], )";
    EXPECT_EQ(order_of_tableau(rows + R"("b": [0.1667, 0.3333, 0.3333, 0.1667])"), "4");
    EXPECT_EQ(order_of_tableau(rows + R"("b": [0.166666, 0.333333, 0.333333, 0.166666])"), "4");
    EXPECT_EQ(order_of_tableau(rows + R"("b": [0.1677, 0.3323, 0.3323, 0.1677])"), "2");
    EXPECT_EQ(order_of_tableau(rows + R"("b": ["1667/10000", "3333/10000", "3333/10000", "1667/10000"])"), "2");
    EXPECT_EQ(order_of_tableau(rows + R"("b": [0.2, 0.3, 0.3, 0.2])"), "2");
}

TEST(TableauKind, TakesIrrationalImplicitEntries) {
    EXPECT_EQ(order_of_tableau(R"j("a": [["1/4", "1/4 - sqrt(3)/6"], ["1/4 + sqrt(3)/6", "1/4"]], "b": [0.5, 0.5])j"),
              "4");
}

TEST(TableauKind, ServesAsAMethodEvenUnderABuiltInName) {
    const StudyResult result = audit_of(R"j(
        "models": {"m": {"equations": ["x' = x"], "initial": {"x": 1}}},
        "computations": {"rk4": {"kind": "integrate", "method": "heun", "step": 1, "until": 1},
                         "heun": {"kind": "tableau", "a": [[], ["1/3"], [0, "2/3"]], "b": ["1/4", 0, "3/4"]}},
        "claims": [{"id": "x", "quantity": "rk4.x(1)"}])j");
    EXPECT_TRUE(has_value(claim_in(result, "x"), "8/3", 48));
}

TEST(TableauKind, RefusesSizesThatDoNotFit) {
    EXPECT_THAT(refusal_of(tableau_study(R"("a": [[1]], "b": [0.5, 0.5])")),
                testing::HasSubstr("1 row, but 'b' has 2"));
    EXPECT_THAT(refusal_of(tableau_study(R"("a": [[]], "b": [1], "c": [0, 1])")), testing::HasSubstr("2 nodes"));
}

}  // namespace
}  // namespace odeaudit::test
