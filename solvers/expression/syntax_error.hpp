#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace odeaudit {

class SyntaxError : public std::runtime_error {
public:
    SyntaxError(const std::string& message, std::size_t offset) : std::runtime_error(message), offset_(offset) {}
    /// In bytes from the start of the text.
    [[nodiscard]] std::size_t offset() const { return offset_; }

private:
    std::size_t offset_;
};

}  // namespace odeaudit
