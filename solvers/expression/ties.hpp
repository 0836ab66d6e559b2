#pragma once

#include "solvers/expression/expr.hpp"

namespace odeaudit {

/// The jump `op` (see `is_jump`) as it falls if what lies within `width` of a tie is a tie. Floor and ceil ignore `b`.
[[nodiscard]] Expr with_wide_tie(Op op, const Expr& a, const Expr& b, const Expr& width);

}  // namespace odeaudit
