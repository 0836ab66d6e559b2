#pragma once

#include <cstdint>
#include <random>

namespace odeaudit {

/// Seeded draws that are the same on every platform, which the standard distributions are not.
class SeededRandom {
public:
    explicit SeededRandom(std::uint64_t seed) : engine_(seed) {}

    /// An integer in [0, bound).
    [[nodiscard]] std::uint64_t below(std::uint64_t bound) { return engine_() % bound; }

    /// A number in [0, 1).
    [[nodiscard]] double unit() { return static_cast<double>(engine_() >> 11U) * 0x1p-53; }

private:
    std::mt19937_64 engine_;
};

}  // namespace odeaudit
