#include <gtest/gtest.h>

#include "tests/harness/explain/planted_trials.hpp"

namespace odeaudit::test {
namespace {

// A slice of benchmarks/explanation, with seeds of its own.
constexpr std::uint64_t slice_seed = 900'000;

TEST(ExplanationExperiment, RanksNineInTenPlantedMistakesFirst) {
    std::size_t trials = 0;
    std::size_t first = 0;
    std::string failures;
    for (int round = 0; round < 2; ++round) {
        for (const char* kind : planted_kinds) {
            const TrialModel& model = trial_models()[(trials + trials / planted_kinds.size()) % trial_models().size()];
            const TrialOutcome outcome =
                run_trial(admits(model, kind) ? model : trial_models().front(), kind, slice_seed + trials++);
            first += outcome.ranks_first ? 1 : 0;
            failures += outcome.ranks_first ? "" : outcome.account + '\n';
        }
    }
    EXPECT_GE(10 * first, 9 * trials) << failures;
}

TEST(ExplanationExperiment, InventsNoCause) {
    std::uint64_t seed = slice_seed;
    for (const TrialModel& model : trial_models()) {
        for (const char* kind : causeless_kinds) {
            const TrialOutcome outcome = run_trial(model, kind, seed++);
            EXPECT_FALSE(outcome.is_explained) << outcome.account;
        }
    }
}

}  // namespace
}  // namespace odeaudit::test
