#include "harness/support/version.hpp"

namespace odeaudit {

std::string_view program_version() { return ODEAUDIT_VERSION; }

}  // namespace odeaudit
