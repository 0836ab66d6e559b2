#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string_view>

// A target defines `fuzz`. It may end only by returning or by catching the refusal that its reader documents.

namespace odeaudit {

void fuzz(std::string_view input);

inline void require(bool property) {
    if (!property) {
        std::abort();
    }
}

}  // namespace odeaudit
