#include "harness/support/text.hpp"

#include <gtest/gtest.h>

#include "harness/support/files.hpp"

namespace odeaudit {
namespace {

TEST(DidYouMean, OffersOnlyNearNames) {
    const std::set<std::string> names{"beta", "gamma", "S", "step"};
    EXPECT_EQ(did_you_mean("betta", names), "; did you mean 'beta'?");
    EXPECT_EQ(did_you_mean("setp", names), "; did you mean 'step'?");
    EXPECT_EQ(did_you_mean("s", names), "; did you mean 'S'?");
    EXPECT_EQ(did_you_mean("Q", names), "");
    EXPECT_EQ(did_you_mean("omega", names), "");
}

TEST(Shortened, CutsBetweenCharacters) {
    EXPECT_EQ(shortened("aβγ", 2), "a…");
    EXPECT_EQ(shortened("aβγ", 5), "aβγ");
}

TEST(FileName, IsHarmlessAndKeepsIdsApart) {
    EXPECT_EQ(file_name_for("tb-2017.a_b"), "tb-2017.a_b");
    EXPECT_EQ(file_name_for("../x"), "%2E.%2Fx");
    EXPECT_NE(file_name_for(std::string(500, 'a') + '1'), file_name_for(std::string(500, 'a') + '2'));
    EXPECT_LT(file_name_for(std::string(500, '/')).size(), 200U);
}

}  // namespace
}  // namespace odeaudit
