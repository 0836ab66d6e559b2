#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace odeaudit {

/// What a node of an expression does. A truth value is the number 1 or 0, and any number but 0 is true.
enum class Op : std::uint8_t {
    // clang-format off
    number, symbol, pi, call,
    negate, add, subtract, multiply, divide, power,
    exp, log, log10, sqrt, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh,
    abs, floor, ceil, min, max,
    less, less_equal, greater, greater_equal, equal, not_equal,
    logical_not, logical_and, logical_or, if_else,
    // clang-format on
};

[[nodiscard]] constexpr bool is_comparison(Op op) { return op >= Op::less && op <= Op::not_equal; }

/// Whether the operation gives a truth value.
[[nodiscard]] constexpr bool is_logical(Op op) { return op >= Op::less && op <= Op::logical_or; }

/// Whether the last bit of an operand can change the result by a whole unit.
[[nodiscard]] constexpr bool is_jump(Op op) { return is_comparison(op) || op == Op::floor || op == Op::ceil; }

/// Whether the operation has a kink or a jump.
[[nodiscard]] constexpr bool is_switching(Op op) { return op >= Op::abs; }

/// The number of operands; 0 for a leaf, and for `call`, which takes any number.
[[nodiscard]] int arity(Op op);

/// How the operation is written: "+", "<=", "and", "exp", "if".
[[nodiscard]] std::string_view spelling(Op op);

/// The built-in function of this name, if there is one.
[[nodiscard]] std::optional<Op> function_named(std::string_view name);

}  // namespace odeaudit
