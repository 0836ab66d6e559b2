#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <string>
#include <string_view>

namespace odeaudit {

/// A line on standard error that shows how far a long piece of work is, and how long the rest may take.
/// Nothing is written unless standard error is a terminal, nor in the first half second. Several may be alive
/// at once, nested or on different threads: they share the one line. The line is erased at the end of the
/// work, and when a signal such as Ctrl-C ends the process.
class Progress {
public:
    /// `label` says what is being counted: "sweep of run". Any text is safe.
    Progress(std::string_view label, std::size_t total);
    ~Progress();
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;

    /// Counts finished items. Any thread may call it.
    void advance(std::size_t count = 1);

private:
    std::string label_;
    std::size_t total_;
    std::atomic<std::size_t> done_ = 0;
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// "sweep of run: 25% (110 of 441), about 12 s left", in at most `columns` characters.
[[nodiscard]] std::string progress_line(std::string_view label, std::size_t done, std::size_t total,
                                        double elapsed_seconds, std::size_t columns);

}  // namespace odeaudit
