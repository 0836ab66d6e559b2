#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace odeaudit {

[[nodiscard]] std::string_view trimmed(std::string_view text);
[[nodiscard]] std::vector<std::string> split(std::string_view text, char separator);
[[nodiscard]] std::string joined(const std::vector<std::string>& parts, std::string_view separator = ", ");

/// "1 claim", "2 claims".
[[nodiscard]] std::string counted(std::size_t count, std::string_view noun);

/// The number of characters in UTF-8 text.
[[nodiscard]] std::size_t character_count(std::string_view text);

/// The text with control characters replaced by spaces, so that it cannot steer a terminal.
[[nodiscard]] std::string printable(std::string_view text);

/// The text, cut between two characters and ended with "…" if it is longer than that.
[[nodiscard]] std::string shortened(std::string_view text, std::size_t max_bytes);

/// A user's text for a message: in quotes, printable, and cut short if it is long.
[[nodiscard]] std::string in_quotes(std::string_view text);

/// "; did you mean 'beta'?" if a candidate is near the word, and nothing otherwise.
[[nodiscard]] std::string did_you_mean(std::string_view word, const std::set<std::string>& candidates);

}  // namespace odeaudit
