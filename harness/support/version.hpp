#pragma once

#include <string_view>

namespace odeaudit {

/// The version of the study, results and golden files that this program writes.
inline constexpr int format_version = 1;

[[nodiscard]] std::string_view program_version();

}  // namespace odeaudit
