#pragma once

#include <gtest/gtest.h>

#include <string_view>

#include "solvers/numbers/number.hpp"

namespace odeaudit::test {

/// The value of a closed form such as "exp(-2)/3", in ball arithmetic with 300 digits to spare.
[[nodiscard]] Number closed_form(std::string_view expression, int digits = 100);

/// Whether the value's centre matches the closed form to that many significant digits (decimals, for zero).
[[nodiscard]] testing::AssertionResult agrees(const Number& value, std::string_view expected, int digits);

}  // namespace odeaudit::test
