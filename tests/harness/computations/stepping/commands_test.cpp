#include <gmock/gmock.h>

#include "tests/support/program.hpp"

namespace odeaudit::test {
namespace {

using testing::HasSubstr;

class SteppingCommands : public testing::Test {
protected:
    SteppingCommands() {
        folder.write("s.json", R"j({"format": 1, "id": "s", "claims": [],
            "models": {"decay": {"equations": ["x' = -k*x", "y' = k*x"], "parameters": {"k": 1},
                                 "definitions": {"inverse": "1/y", "root": "sqrt(-x)"}, "initial": {"x": 1, "y": 0}},
                       "burst": {"equations": ["x' = x^2"], "initial": {"x": 1}},
                       "plain": {"definitions": {"late": "if(3*t < 0.9, 0, k)"}, "parameters": {"k": "1/4"}}},
            "computations": {"leaky": {"kind": "scheme", "model": "decay", "step": 1, "until": 1,
                                       "update": ["x = x - h*x", "y = y + h*x"]}}})j");
    }

    [[nodiscard]] ProgramRun run(const std::string& words) const {
        return run_shell("odeaudit " + words, folder.path());
    }

    ScratchFolder folder;
};

TEST_F(SteppingCommands, SolvePrintsTheTrueSolution) {
    const ProgramRun result = run("solve s.json --model decay --until 1 --steps 1 --digits 20");
    EXPECT_EQ(result.out, "t,x,y\n0,1,0\n1,0.3678794411714423216,0.6321205588285576784\n");
    EXPECT_EQ(result.err, "");
}

TEST_F(SteppingCommands, SolveTakesAMethodAndAnyColumn) {
    EXPECT_EQ(
        run("solve s.json --model decay --until 1 --steps 2 --method euler --columns x,k,inverse,root --digits 5").out,
        "t,x,k,inverse,root\n0,1,1,inf,nan\n0.5,0.5,1,2,nan\n1,0.25,1,1.3333,nan\n");
}

TEST_F(SteppingCommands, SolveNeedsNoEquations) {
    EXPECT_EQ(run("solve s.json --model plain --from 0.2 --until 0.3 --steps 1").out,
              "t,late,k\n0.2,0,0.25\n0.3,0.25,0.25\n");
}

TEST_F(SteppingCommands, NothingIsPrintedUnlessAllIsComputed) {
    for (const char* words :
         {"solve s.json --model burst --until 2 --steps 4 --digits 5",
          "solve s.json --model decay --until 1 --steps 3 --method rk4 --step 0.5",
          "solve s.json --model decay --until 1 --steps 3 --columns z",
          "accuracy s.json --model burst --until 2 --precisions double", "accuracy s.json --model decay --steps 0",
          "accuracy s.json --model decay --methods rk5"}) {
        const ProgramRun result = run(words);
        EXPECT_EQ(result.status, 2) << words;
        EXPECT_EQ(result.out, "") << words;
        EXPECT_NE(result.err, "") << words;
    }
}

TEST_F(SteppingCommands, AccuracyMeasuresErrorOrderWorkAndDrift) {
    // At h = 1/2 Euler errs by 1/e − 1/4 = 0.118, of y = 0.632; the scheme loses 3/8 of the total.
    const ProgramRun result =
        run("accuracy s.json --model decay --methods euler,leaky --steps 0.5,0.25 --precisions double --csv");
    EXPECT_THAT(result.out, testing::ContainsRegex("\neuler,double,0.5,,2,1.86e-1,,false,2,[0-9.]+,0,"));
    EXPECT_THAT(result.out, HasSubstr("\neuler,double,0.25,,4,8.14e-2,1.20,false,4,"));
    EXPECT_THAT(result.out, testing::ContainsRegex("\nleaky,double,0.5,[^\n]*,3.75e-1,"));
}

TEST_F(SteppingCommands, AccuracyFindsTheFloorAndWritesItsFiles) {
    const ProgramRun result = run(
        "accuracy s.json --model decay --methods rkf78 --halvings 3 --tolerances 1e-8 --precisions double,30 --out o");
    EXPECT_THAT(result.out, HasSubstr("round-off floor"));
    EXPECT_THAT(result.out, HasSubstr("conserved: x + y"));
    EXPECT_THAT(folder.read("o/accuracy.json"), HasSubstr(R"("tolerance": "1e-8")"));
    EXPECT_THAT(folder.read("o/convergence.svg"), HasSubstr("rkf78, 30 digits"));
    EXPECT_THAT(folder.read("o/work-precision.svg"), HasSubstr("<svg"));
}

}  // namespace
}  // namespace odeaudit::test
