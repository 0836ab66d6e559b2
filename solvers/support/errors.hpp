#pragma once

#include <stdexcept>

namespace odeaudit {

/// Input that asks for more than a stated limit allows.
class LimitError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace odeaudit
