#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/support/program.hpp"

namespace odeaudit::test {
namespace {

using testing::HasSubstr;

class AuditCommand : public testing::Test {
protected:
    void SetUp() override {
        folder_.write("papers/a.json",
                      R"({"format": 1, "id": "a", "claims": [{"id": "cut", "quantity": "2/3", "printed": "0.666"}]})");
        folder_.write("papers/b/study.json",
                      R"({"format": 1, "id": "../../b", "claims": [{"id": "no", "holds": "1 > 2"}]})");
    }

    ProgramRun shell(const std::string& command) { return run_shell(command, folder_.path()); }

private:
    ScratchFolder folder_;
};

TEST_F(AuditCommand, PrintsOnlyTheResultsFileForJson) {
    const ProgramRun run = shell("odeaudit audit papers --json --digits 10");
    EXPECT_EQ(run.status, 0);
    EXPECT_EQ(run.err, "");
    const auto results = nlohmann::json::parse(run.out);
    EXPECT_EQ(results["format"], 1);
    EXPECT_EQ(results["studies"][0]["claims"][0]["value"], "0.6666666667");
    EXPECT_EQ(results["studies"][0]["claims"][0]["certified"], false);
    EXPECT_EQ(results["studies"][1]["claims"][0]["value"], false);
}

TEST_F(AuditCommand, FailsOnlyWhenAskedTo) {
    EXPECT_EQ(shell("odeaudit audit papers").status, 0);
    EXPECT_EQ(shell("odeaudit audit papers --fail-on discrepant").status, 1);
    EXPECT_EQ(shell("odeaudit audit papers/a.json --fail-on discrepant").status, 0);
    EXPECT_EQ(shell("odeaudit audit papers/a.json --fail-on minor").status, 1);
    EXPECT_EQ(shell("odeaudit audit papers/b --fail-on minor").status, 1);
}

TEST_F(AuditCommand, BadUsageIsStatusTwoWithAMessage) {
    for (const char* arguments :
         {"", "audit", "audit papers --digits 0", "audit papers --digits 1e9", "audit papers --jobs x",
          "audit papers --fail-on wrong", "audit papers --nonsense", "audit nowhere.json", "report papers/a.json"}) {
        const ProgramRun run = shell(std::string("odeaudit ") + arguments);
        EXPECT_EQ(run.status, 2) << arguments;
        EXPECT_EQ(run.out, "") << arguments;
        EXPECT_NE(run.err, "") << arguments;
    }
    EXPECT_THAT(shell("odeaudit audti").err, HasSubstr("did you mean 'audit'"));
    EXPECT_THAT(shell("odeaudit --help").out, HasSubstr("bless"));
    EXPECT_THAT(shell("odeaudit --version").out, testing::MatchesRegex("odeaudit [0-9.]+\n"));
}

TEST_F(AuditCommand, OneBadStudyWritesNothing) {
    const ProgramRun run =
        shell("echo '{' > papers/c.json; echo '[]' > papers/d.json; odeaudit audit papers --out out; ls");
    EXPECT_THAT(run.err, testing::AllOf(HasSubstr("papers/c.json"), HasSubstr("papers/d.json")));
    EXPECT_EQ(run.out, "papers\n");
}

TEST_F(AuditCommand, AnIdCannotLeaveTheReferenceFolder) {
    EXPECT_EQ(shell("odeaudit bless papers/b --reference x/y/z >/dev/null && find . -name '*b.json'").out,
              "./x/y/z/%2E.%2F..%2Fb.json\n");
}

TEST_F(AuditCommand, AFullDiskLeavesTheOldFilesWhole) {
    ASSERT_EQ(shell("odeaudit audit papers/a.json --out out && cp -r out before").status, 0);
    const ProgramRun run = shell("ulimit -f 4; odeaudit audit papers --out out");  // only the page is larger
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.err, HasSubstr("cannot write"));
    EXPECT_EQ(shell("diff -r before out").status, 0);
    EXPECT_EQ(shell("odeaudit audit papers >/dev/full").status, 2);
}

TEST_F(AuditCommand, AClosedPipeIsAnError) {
    const ProgramRun run = shell("exec 3> >(true); wait $!; odeaudit audit papers >&3");
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.err, HasSubstr("standard output"));
}

TEST_F(AuditCommand, PiecesMergeIntoTheSameReport) {
    EXPECT_EQ(shell("odeaudit audit papers --out whole && odeaudit audit papers/a.json --json > 1.json && "
                    "odeaudit audit papers/b --json > 2.json && odeaudit report 1.json 2.json --out merged && diff -r "
                    "whole merged")
                  .status,
              0);
    EXPECT_THAT(shell("odeaudit report 1.json 1.json").err, HasSubstr("also in"));
}

}  // namespace
}  // namespace odeaudit::test
