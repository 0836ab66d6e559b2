#pragma once

#include <functional>

#include "harness/study/undecided.hpp"
#include "solvers/expression/expr.hpp"
#include "solvers/numbers/number.hpp"

namespace odeaudit {

/// Undecided for want of digits: a higher precision may decide.
class Imprecise : public Undecided {
public:
    using Undecided::Undecided;
};

/// Evaluates the arithmetic around the symbols and calls of a quantity, exactly or in balls, or with every
/// operation rounded to double. A branch that is not taken is not evaluated, and `and` and `or` answer
/// whenever one side settles them. Throws Undecided where an operation has no finite value.
[[nodiscard]] Number evaluate_around(const Expr& quantity, const std::function<Number(const Expr&)>& leaf_value,
                                     bool in_double = false);

}  // namespace odeaudit
