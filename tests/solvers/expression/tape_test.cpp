#include <gtest/gtest.h>

#include <algorithm>

#include "solvers/expression/parser.hpp"
#include "solvers/expression/tape_runner.hpp"
#include "solvers/numbers/real.hpp"
#include "solvers/support/errors.hpp"
#include "tests/support/numbers.hpp"

namespace odeaudit {
namespace {

template <class T>
T tape_value(const char* text, const Rational& x) {
    TapeRunner<T> runner(Tape(std::vector{parse_expression(text)}, {"x"}));
    runner.variable(0) = from_rational<T>(x);
    runner.run();
    return runner.output(0);
}

TEST(Tape, EveryNumberTypeGivesTheSameIdentities) {
    const PrecisionScope precision(60);
    for (const char* one :
         {"sin(x)^2 + cos(x)^2", "cosh(x)^2 - sinh(x)^2", "exp(ln(x))/x", "tan(atan(x))/x", "2*(asin(x) + acos(x))/pi",
          "tanh(x)*cosh(x)/sinh(x)", "10^log10(x)/x", "sqrt(x)^2/abs(-x)", "ceil(x) + floor(x)", "x^-3*x^3",
          "(min(x, 1) + max(x, 1))/1.3", "if(x > 0.2 and not x >= 1 or x == 5, 1, 1/0)"}) {
        const Rational x(3, 10);
        EXPECT_NEAR(tape_value<double>(one, x), 1, 1e-15) << one;
        EXPECT_TRUE(test::agrees(to_number(tape_value<Real>(one, x)), "1", 58)) << one;
        EXPECT_TRUE(tape_value<Ball>(one, x).contains(Rational(1))) << one;
        EXPECT_TRUE(test::agrees(tape_value<Number>(one, x), "1", 58)) << one;
    }
}

TEST(Tape, LiteralsNeverPassThroughDouble) {
    const PrecisionScope precision(100);
    EXPECT_TRUE(test::agrees(to_number(tape_value<Real>("0.1*x", 10)), "1", 99));
    EXPECT_EQ(tape_value<Number>("(0.1 + 0.2 - 0.3)*1e20 + x", 1).exact(), 1);
}

TEST(Tape, SharesSubexpressionsAndHoistsWhatIsConstant) {
    const Tape tape(std::vector{parse_expression("exp(x)*(a + 1)"), parse_expression("exp(x) - (a + 1)")}, {"x"},
                    {"a"});
    EXPECT_EQ(std::ranges::count(tape.body(), Op::exp, &Instruction::op), 1);
    EXPECT_EQ(tape.body().size(), 3U);
    EXPECT_EQ(tape.setup().size(), 1U);
}

TEST(Tape, AnUndefinedConditionChoosesNoBranch) {
    EXPECT_FALSE(is_finite(tape_value<double>("if(sqrt(x) < 1, 1, 2)", -1)));
    EXPECT_FALSE(is_finite(tape_value<Real>("min(sqrt(x), 1)", -1)));
    EXPECT_FALSE(is_finite(tape_value<Number>("if(sqrt(x) < 1, 1, 2)", -1)));
}

TEST(Tape, AnUnknownConditionEnclosesBothBranches) {
    const Ball branches = tape_value<Ball>("if(sqrt(x)^2 < 2, 3, 5)", 2);
    EXPECT_TRUE(branches.contains(Rational(3)) && branches.contains(Rational(5)));
}

TEST(Substitution, IsSimultaneousAndHidesNoPole) {
    const Expr x = Expr::symbol("x");
    const Expr y = Expr::symbol("y");
    EXPECT_EQ(substitute(x - y, {{"x", y}, {"y", x}}), y - x);
    EXPECT_EQ(substitute(parse_expression("x/14 + y"), {{"x", 2}, {"y", 0}}), Expr(Rational(1, 7)));
    EXPECT_FALSE(is_finite(evaluate_constant<double>(substitute(parse_expression("x*(1/y)"), {{"x", 0}, {"y", 0}}))));
}

TEST(Expr, ADoublingChainStaysSmallAndAnEndlessOneIsRefused) {
    Expr chain = Expr::symbol("x");
    const auto grow = [&](std::size_t links) {
        for (std::size_t link = 0; link < links; ++link) {
            chain = chain + chain;
        }
    };
    grow(200);
    EXPECT_EQ(postorder(chain).size(), 201U);
    EXPECT_THROW(grow(max_expression_depth), LimitError);
}

}  // namespace
}  // namespace odeaudit
