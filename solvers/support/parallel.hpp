#pragma once

#include <cstddef>
#include <functional>

namespace odeaudit {

/// The number of threads the hardware runs at once; at least 1.
[[nodiscard]] int available_cores();

/// Calls `work(i)` for every i < count on up to `jobs` threads, each at the caller's working precision.
/// If calls throw, the exception of the lowest index is rethrown, whatever the number of threads.
void parallel_for(std::size_t count, int jobs, const std::function<void(std::size_t)>& work);

}  // namespace odeaudit
