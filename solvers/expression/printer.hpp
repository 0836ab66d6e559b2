#pragma once

#include <string>

#include "solvers/expression/expr.hpp"

namespace odeaudit {

/// How tightly the operation at the top of an expression binds, loosest first.
enum class Precedence { disjunction, conjunction, denial, comparison, sum, product, sign, power, atom };

[[nodiscard]] Precedence precedence(const Expr& expr);

/// Text that parses back to the same value, with no needless parentheses. Text that would pass
/// `max_length` is cut there and ends in "…".
[[nodiscard]] std::string to_text(const Expr& expr, std::size_t max_length = 1'000'000);

}  // namespace odeaudit
