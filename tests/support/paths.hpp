#pragma once

#include <filesystem>

namespace odeaudit::test {

[[nodiscard]] std::filesystem::path program_path();
[[nodiscard]] std::filesystem::path source_root();

}  // namespace odeaudit::test
