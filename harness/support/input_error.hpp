#pragma once

#include <stdexcept>

namespace odeaudit {

/// Bad input or usage, or a file that cannot be read or written: exit status 2. The message is complete:
/// it names the file, the place and the cause, one fault to a line.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace odeaudit
