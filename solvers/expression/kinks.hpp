#pragma once

#include <string>
#include <vector>

#include "solvers/expression/expr.hpp"

namespace odeaudit {

/// Expressions that are zero where a function has a kink or a jump as one of these symbols varies.
[[nodiscard]] std::vector<Expr> kink_guards(const std::vector<Expr>& functions,
                                            const std::vector<std::string>& symbols);

}  // namespace odeaudit
