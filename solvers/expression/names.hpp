#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace odeaudit {

/// The text as one name of the expression language (`\beta_{1}` gives beta_1); nothing if it is anything else.
[[nodiscard]] std::optional<std::string> as_name(std::string_view written);

/// The declared names that `name` may mean: itself if it is declared, and otherwise its other spellings
/// (β₁, beta_1, beta1).
[[nodiscard]] std::vector<std::string> names_fitting(const std::string& name, const std::set<std::string>& declared);

}  // namespace odeaudit
