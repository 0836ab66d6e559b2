#pragma once

#include <stdexcept>

namespace odeaudit {

/// A quantity has no value that can be trusted. The message becomes the reason of an inconclusive verdict.
class Undecided : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace odeaudit
