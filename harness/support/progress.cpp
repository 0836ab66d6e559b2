#include "harness/support/progress.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <mutex>

#include "harness/support/text.hpp"

namespace odeaudit {
namespace {

using ProgressClock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds progress_delay{500};
constexpr std::chrono::milliseconds progress_interval{100};
/// Work that has been silent for this long gives the line up to other work.
constexpr std::chrono::milliseconds progress_tenure{1000};
constexpr std::string_view erase_line = "\r\x1b[K";

struct ProgressDisplay {
    std::mutex lock;
    std::atomic<const Progress*> owner = nullptr;  // read by the signal handler too
    ProgressClock::time_point drawn;
};

ProgressDisplay progress_display;

bool has_terminal() {
    static const bool answer = [] {
        const char* const terminal = std::getenv("TERM");
        return isatty(STDERR_FILENO) == 1 && (terminal == nullptr || std::string_view(terminal) != "dumb");
    }();
    return answer;
}

std::size_t terminal_columns() {
    winsize size{};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 ? size.ws_col : 80;
}

void write_to_terminal(std::string_view text) {
    [[maybe_unused]] const auto written = write(STDERR_FILENO, text.data(), text.size());
}

void erase_progress_and_end(int signal) {
    if (progress_display.owner != nullptr) {
        write_to_terminal(erase_line);
    }
    std::signal(signal, SIG_DFL);
    std::raise(signal);
}

/// A signal that is ignored or handled elsewhere stays so.
void erase_progress_on_signals() {
    for (const int signal : {SIGINT, SIGTERM}) {
        struct sigaction present {};
        if (sigaction(signal, nullptr, &present) == 0 && present.sa_handler == SIG_DFL) {
            std::signal(signal, erase_progress_and_end);
        }
    }
}

std::string duration_text(double seconds) {
    if (seconds < 90) {
        return fmt::format("{:.0f} s", std::ceil(seconds));
    }
    return seconds < 90 * 60 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

std::string leading_characters(std::string text, std::size_t count) {
    while (character_count(text) > count) {
        text.pop_back();  // a character counts until its first byte is gone
    }
    return text;
}

}  // namespace

std::string progress_line(std::string_view label, std::size_t done, std::size_t total, double elapsed_seconds,
                          std::size_t columns) {
    done = std::min(done, total);
    std::string figures = fmt::format(": {}% ({} of {})", total == 0 ? 100 : 100 * done / total, done, total);
    if (done > 0 && done < total) {
        const double left = elapsed_seconds * static_cast<double>(total - done) / static_cast<double>(done);
        figures += ", about " + duration_text(left) + " left";
    }
    const std::size_t room = columns - std::min(columns, figures.size());
    return leading_characters(leading_characters(printable(label), room) + figures, columns);
}

Progress::Progress(std::string_view label, std::size_t total)
    : label_(leading_characters(std::string(label.substr(0, 400)), 100)), total_(total) {}

Progress::~Progress() {
    const std::scoped_lock hold(progress_display.lock);
    if (progress_display.owner == this) {
        write_to_terminal(erase_line);
        progress_display.owner = nullptr;
    }
}

void Progress::advance(std::size_t count) {
    if (!has_terminal()) {
        return;
    }
    done_ += count;
    const ProgressClock::time_point now = ProgressClock::now();
    if (now - start_ < progress_delay) {
        return;
    }
    const std::scoped_lock hold(progress_display.lock);
    const bool is_free = progress_display.owner == nullptr || progress_display.owner == this;
    if (now - progress_display.drawn < (is_free ? progress_interval : progress_tenure)) {
        return;
    }
    erase_progress_on_signals();
    progress_display.owner = this;
    progress_display.drawn = now;
    const double elapsed = std::chrono::duration<double>(now - start_).count();
    write_to_terminal(std::string(erase_line) + progress_line(label_, done_, total_, elapsed, terminal_columns() - 1));
}

}  // namespace odeaudit
