#include <gmock/gmock.h>

#include "tests/support/program.hpp"

namespace odeaudit::test {
namespace {

using testing::HasSubstr;

class Golden : public testing::Test {
protected:
    void SetUp() override {
        folder_.write("study.json", R"j({"format": 1, "id": "decay",
          "models": {"m": {"equations": ["x' = -k*x"], "parameters": {"k": "0.5"}, "initial": {"x": "1"}}},
          "computations": {"run": {"kind": "integrate", "method": "euler", "step": "1", "until": "3"}},
          "claims": [{"id": "late", "quantity": "run.x(3)", "printed": "0.125"}, {"id": "wrong", "quantity": "1/3", "printed": "0.9"}]})j");
        ASSERT_EQ(run_shell("odeaudit bless study.json", folder_.path()).status, 0);
    }

    ProgramRun check_after(const std::string& edit) {
        return run_shell(edit + " && odeaudit check study.json", folder_.path());
    }

private:
    ScratchFolder folder_;
};

TEST_F(Golden, AWrongPaperThatIsStillWrongPasses) { EXPECT_EQ(check_after("true").status, 0); }

TEST_F(Golden, HasALinePerClaim) {
    EXPECT_THAT(check_after("grep late reference-data/decay.json").out, HasSubstr(R"("value":"0.125")"));
}

TEST_F(Golden, AChangedParameterNamesItselfAndTheClaim) {
    const ProgramRun run = check_after(R"(sed -i 's/"0.5"/"0.500000000000000000000000000001"/' study.json)");
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.out, HasSubstr("parameter 'k'"));
    EXPECT_THAT(run.out, HasSubstr("claim 'late': the value"));
    EXPECT_THAT(run.out, testing::Not(HasSubstr("wrong")));
}

TEST_F(Golden, AChangedVerdictNamesTheClaim) {
    const ProgramRun run = check_after(R"(sed -i 's/"0.9"/"0.3"/' study.json)");
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.out, HasSubstr("claim 'wrong': the verdict was 'discrepant' and is now 'reproduced'"));
}

TEST_F(Golden, AChangedValueNamesTheClaim) {
    const ProgramRun run = check_after(
        R"(sed -i 's/"value":"0.125"/"value":"0.1250000000000000000000000000000000000001"/' reference-data/*)");
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.out, HasSubstr("claim 'late': the value"));
}

TEST_F(Golden, ADoubleMayMoveInItsLastDigitsOnly) {
    EXPECT_EQ(check_after(R"(sed -i 's/"double":"0.125"/"double":"0.125000000001"/' reference-data/*)").status, 0);
    EXPECT_EQ(check_after(R"(sed -i 's/0.125000000001/0.12501/' reference-data/*)").status, 1);
}

TEST_F(Golden, ARenamedClaimIsNewAndGone) {
    const ProgramRun run = check_after("sed -i s/late/later/ study.json");
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.out, testing::AllOf(HasSubstr("'later' is new"), HasSubstr("'late' is gone")));
}

TEST_F(Golden, AMissingOrBrokenFileIsBadInput) {
    const ProgramRun broken = check_after("echo '{' > reference-data/decay.json");
    EXPECT_EQ(broken.status, 2);
    EXPECT_THAT(broken.err, HasSubstr("reference-data/decay.json"));
    EXPECT_THAT(check_after("rm -r reference-data").err, HasSubstr("odeaudit bless"));
}

}  // namespace
}  // namespace odeaudit::test
