#include <gmock/gmock.h>

#include "harness/support/files.hpp"
#include "harness/support/text.hpp"
#include "tests/support/program.hpp"

namespace odeaudit::test {
namespace {

using testing::HasSubstr;

struct TutorialBlock {
    std::string language;
    std::string text;
};

std::vector<TutorialBlock> tutorial_blocks() {
    std::vector<TutorialBlock> blocks;
    bool is_inside = false;
    for (const std::string& line : split(read_file(source_root() / "docs/tutorial.md"), '\n')) {
        if (line.starts_with("```")) {
            is_inside = !is_inside;
            if (is_inside) {
                blocks.push_back({line.substr(3), ""});
            }
        } else if (is_inside) {
            blocks.back().text += line + "\n";
        }
    }
    return blocks;
}

/// Each `sh` block is run, and each line of a `text` block must be in the output of the one before it.
TEST(Tutorial, ItsCommandsPrintWhatItShows) {
    const ScratchFolder folder;
    ProgramRun last;
    int commands = 0;
    for (const TutorialBlock& block : tutorial_blocks()) {
        if (block.language == "sh") {
            last = run_shell("sh -e " + folder.write("step.sh", block.text), folder.path());
            const bool shows_a_fault = block.text.find("# refused") != std::string::npos;
            ASSERT_EQ(last.status, shows_a_fault ? 2 : 0) << block.text << last.err;
            ++commands;
        } else if (block.language == "text") {
            for (const std::string& line : split(block.text, '\n')) {
                EXPECT_THAT(last.out + last.err, HasSubstr(std::string(trimmed(line))));
            }
        }
    }
    EXPECT_GT(commands, 3);
}

TEST(NewCommand, WritesAStudyThatReproducesAndOverwritesNothing) {
    const ScratchFolder folder;
    const ProgramRun audit =
        run_shell("odeaudit new a.json && odeaudit audit a.json --json --digits 20", folder.path());
    EXPECT_EQ(audit.status, 0) << audit.err;
    EXPECT_THAT(audit.out, HasSubstr("\"reproduced\""));
    EXPECT_THAT(audit.out, testing::Not(testing::ContainsRegex("\"verdict\": *\"(minor|discrepant|inconclusive)")));

    const ProgramRun again = run_odeaudit({"new", folder.write("mine.json", "mine")});
    EXPECT_EQ(again.status, 2);
    EXPECT_EQ(folder.read("mine.json"), "mine");
}

}  // namespace
}  // namespace odeaudit::test
