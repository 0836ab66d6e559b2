#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace odeaudit {

/// A longer run of letters is never split into a product.
inline constexpr std::size_t max_split_bytes = 48;

/// The text as one name of the expression language (`\beta_{1}` gives beta_1); nothing if it is anything else.
[[nodiscard]] std::optional<std::string> as_name(std::string_view written);

/// What the spellings of one name have in common: β₁, beta_1 and beta1 all give beta1.
[[nodiscard]] std::string name_key(std::string_view name);

/// Whether the word names a Greek letter, as LaTeX does: beta, Lambda, varphi.
[[nodiscard]] bool is_greek_letter_name(std::string_view word);

/// The declared names that `name` may mean: itself if it is declared, and otherwise its other spellings.
[[nodiscard]] std::vector<std::string> names_fitting(const std::string& name, const std::set<std::string>& declared);

/// The factors of a product, in order.
using Reading = std::vector<std::string>;

/// The ways to read a run of letters such as βSI as declared names; only the first few if there are many.
/// A name that is declared as written has no other reading.
[[nodiscard]] std::vector<Reading> readings_of(const std::string& run, const std::set<std::string>& declared);

}  // namespace odeaudit
