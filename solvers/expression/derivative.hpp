#pragma once

#include <string>
#include <vector>

#include "solvers/expression/expr.hpp"

namespace odeaudit {

/// ∂expr/∂symbol. At a kink or a jump it is the derivative of the branch that is taken there.
/// Throws std::invalid_argument for a call whose arguments depend on the symbol.
[[nodiscard]] Expr derivative(const Expr& expr, const std::string& symbol);

/// Row i holds the derivatives of functions[i] by each symbol.
[[nodiscard]] std::vector<std::vector<Expr>> jacobian(const std::vector<Expr>& functions,
                                                      const std::vector<std::string>& symbols);

}  // namespace odeaudit
