#include "tests/support/numbers.hpp"

#include "solvers/expression/parser.hpp"
#include "solvers/expression/tape_runner.hpp"

namespace odeaudit::test {

Number closed_form(std::string_view expression, int digits) {
    const PrecisionScope precision(digits + 300);
    return evaluate_constant<Number>(parse_expression(expression));
}

testing::AssertionResult agrees(const Number& value, std::string_view expected, int digits) {
    if (!is_in_range(value)) {
        return testing::AssertionFailure() << "no finite value; expected " << expected;
    }
    const Rational truth = closed_form(expected, digits + 20).centre();
    const Rational scale = truth == 0 ? Rational(1) : Rational(abs(truth));
    if (abs(value.centre() - truth) <= scale * power_of_ten(-digits)) {
        return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << decimal_text(value.centre(), digits + 3) << " is not "
                                       << decimal_text(truth, digits + 3) << " to " << digits << " digits";
}

}  // namespace odeaudit::test
