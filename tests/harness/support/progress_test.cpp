#include "harness/support/progress.hpp"

#include <gtest/gtest.h>

namespace odeaudit {
namespace {

TEST(ProgressLine, EstimatesTheRestFromTheRateSoFar) {
    EXPECT_EQ(progress_line("sweep", 100, 400, 4, 80), "sweep: 25% (100 of 400), about 12 s left");
    EXPECT_EQ(progress_line("sweep", 100, 400, 100, 80), "sweep: 25% (100 of 400), about 5 min left");
    EXPECT_EQ(progress_line("sweep", 100, 400, 3000, 80), "sweep: 25% (100 of 400), about 2.5 h left");
}

TEST(ProgressLine, HasNoEstimateAtEitherEnd) {
    EXPECT_EQ(progress_line("sweep", 0, 4, 1, 80), "sweep: 0% (0 of 4)");
    EXPECT_EQ(progress_line("sweep", 5, 4, 1, 80), "sweep: 100% (4 of 4)");
    EXPECT_EQ(progress_line("sweep", 0, 0, 1, 80), "sweep: 100% (0 of 0)");
}

TEST(ProgressLine, ShortensTheLabelByWholeCharacters) {
    EXPECT_EQ(progress_line("αβγδ", 0, 4, 1, 15), "αβ: 0% (0 of 4)");
    EXPECT_EQ(progress_line("αβγδ", 0, 4, 1, 4), ": 0%");
}

TEST(ProgressLine, CannotSteerTheTerminal) {
    EXPECT_EQ(progress_line("a\x1b[2J\n", 0, 4, 1, 80), "a [2J : 0% (0 of 4)");
}

}  // namespace
}  // namespace odeaudit
