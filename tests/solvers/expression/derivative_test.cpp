#include "solvers/expression/derivative.hpp"

#include <gtest/gtest.h>

#include "solvers/expression/parser.hpp"
#include "solvers/expression/tape_runner.hpp"

namespace odeaudit {
namespace {

Number value_where_x_is(const Expr& expr, const Rational& x) {
    return evaluate_constant<Number>(substitute(expr, {{"x", Expr(x)}}));
}

TEST(Derivative, MatchesADifferenceQuotientForEveryOperation) {
    const PrecisionScope precision(100);
    const Rational x(2, 5);
    const Rational h = power_of_ten(-25);
    for (const char* text : {"-x^3/(1 + x)",     "x^x",         "2^x",         "exp(2*x)",      "log(3*x)",
                             "log10(x^2)",       "sqrt(1 + x)", "sin(x^2)",    "cos(x^2)",      "tan(2*x)",
                             "asin(2*x)",        "acos(2*x)",   "atan(2*x)",   "sinh(2*x)",     "cosh(2*x)",
                             "tanh(2*x)",        "abs(x - 1)",  "min(x^2, x)", "max(x^2, 3*x)", "floor(x) + x*(x < 1)",
                             "if(x > 1, x, x^2)"}) {
        const Expr f = parse_expression(text);
        const Number quotient = (value_where_x_is(f, x + h) - value_where_x_is(f, x - h)) / Number(Rational(2 * h));
        const Number gap = abs(value_where_x_is(derivative(f, "x"), x) - quotient);
        EXPECT_EQ(is_less(gap, Number(power_of_ten(-45))), Truth::yes) << text;
    }
}

TEST(Derivative, OfAPowerExistsAtZeroAndBelow) {
    EXPECT_EQ(value_where_x_is(derivative(parse_expression("x^2"), "x"), 0).exact(), 0);
    EXPECT_EQ(value_where_x_is(derivative(parse_expression("x^3"), "x"), -2).exact(), 12);
}

TEST(Jacobian, HasARowPerFunction) {
    const auto rows = jacobian({parse_expression("x*y"), parse_expression("3*y")}, {"x", "y"});
    const std::vector<std::vector<Expr>> expected{{Expr::symbol("y"), Expr::symbol("x")}, {0, 3}};
    EXPECT_EQ(rows, expected);
}

}  // namespace
}  // namespace odeaudit
