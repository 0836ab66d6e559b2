#pragma once

#include <sbml/math/ASTNode.h>

#include <optional>
#include <vector>

#include "solvers/expression/expr.hpp"

LIBSBML_CPP_NAMESPACE_USE

namespace odeaudit::sbml {

/// A MathML operator in the expression language; nothing if it has no counterpart, or not for so many operands.
[[nodiscard]] std::optional<Expr> apply_mathml(ASTNodeType_t type, const std::vector<Expr>& operands, const Expr& pi);

/// The expression as a condition: a number is true unless it is zero.
[[nodiscard]] Expr as_condition(const Expr& expr);

}  // namespace odeaudit::sbml
