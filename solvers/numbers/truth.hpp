#pragma once

namespace odeaudit {

/// The answer to a question about numbers that are known only up to an error.
enum class Truth { no, yes, unknown };

[[nodiscard]] constexpr Truth truth_of(bool value) { return value ? Truth::yes : Truth::no; }

/// From what is certain: at most one of the two holds.
[[nodiscard]] constexpr Truth truth_of(bool surely_true, bool surely_false) {
    return surely_true || surely_false ? truth_of(surely_true) : Truth::unknown;
}

[[nodiscard]] constexpr Truth negation(Truth a) { return truth_of(a == Truth::no, a == Truth::yes); }

[[nodiscard]] constexpr Truth both(Truth a, Truth b) {
    return truth_of(a == Truth::yes && b == Truth::yes, a == Truth::no || b == Truth::no);
}

[[nodiscard]] constexpr Truth either(Truth a, Truth b) { return negation(both(negation(a), negation(b))); }

}  // namespace odeaudit
