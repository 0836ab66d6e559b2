#include "tests/support/paths.hpp"

namespace odeaudit::test {

std::filesystem::path program_path() { return ODEAUDIT_PROGRAM; }
std::filesystem::path source_root() { return ODEAUDIT_SOURCE; }

}  // namespace odeaudit::test
