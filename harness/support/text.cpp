#include "harness/support/text.hpp"

#include <algorithm>
#include <cctype>
#include <numeric>

namespace odeaudit {
namespace {

bool continues_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }

/// Insertions, deletions, replacements and swaps of neighbours count 2 each; a change of case counts 1.
std::size_t typing_distance(std::string_view a, std::string_view b) {
    const auto lower = [](char c) { return std::tolower(static_cast<unsigned char>(c)); };
    std::vector<std::size_t> before(b.size() + 1);
    std::vector<std::size_t> last(b.size() + 1);
    std::vector<std::size_t> row(b.size() + 1);
    std::ranges::generate(row, [cost = std::size_t{0}]() mutable { return (cost += 2) - 2; });
    for (std::size_t i = 1; i <= a.size(); ++i) {
        std::swap(before, last);
        std::swap(last, row);
        row[0] = 2 * i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            const std::size_t replace =
                std::size_t{a[i - 1] != b[j - 1]} + std::size_t{lower(a[i - 1]) != lower(b[j - 1])};
            row[j] = std::min({last[j] + 2, row[j - 1] + 2, last[j - 1] + replace});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                row[j] = std::min(row[j], before[j - 2] + 2);
            }
        }
    }
    return row.back();
}

}  // namespace

std::string_view trimmed(std::string_view text) {
    constexpr std::string_view blank = " \t\r\n";
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(blank)));
    return text.substr(0, text.find_last_not_of(blank) + 1);
}

std::vector<std::string> split(std::string_view text, char separator) {
    std::vector<std::string> parts;
    for (std::size_t start = 0; start <= text.size();) {
        const std::size_t end = std::min(text.size(), text.find(separator, start));
        parts.emplace_back(text.substr(start, end - start));
        start = end + 1;
    }
    return parts;
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
    std::string text;
    for (const std::string& part : parts) {
        text += &part == parts.data() ? "" : separator;
        text += part;
    }
    return text;
}

std::string counted(std::size_t count, std::string_view noun) {
    return std::to_string(count) + ' ' + std::string(noun) + (count == 1 ? "" : "s");
}

std::size_t character_count(std::string_view text) {
    return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, continues_character));
}

std::string printable(std::string_view text) {
    std::string result;
    for (const char c : text) {
        const auto byte = static_cast<unsigned char>(c);
        if (byte >= 0x80 && byte < 0xA0 && result.ends_with('\xC2')) {  // the C1 controls
            result.back() = ' ';
        } else {
            result += byte < 0x20 || byte == 0x7F ? ' ' : c;
        }
    }
    return result;
}

std::string shortened(std::string_view text, std::size_t max_bytes) {
    std::size_t end = max_bytes;
    while (end > 0 && end < text.size() && continues_character(text[end])) {
        --end;
    }
    return end < text.size() ? std::string(text.substr(0, end)) + "…" : std::string(text);
}

std::string in_quotes(std::string_view text) { return '\'' + printable(shortened(text, 100)) + '\''; }

std::string did_you_mean(std::string_view word, const std::set<std::string>& candidates) {
    constexpr std::size_t longest_word = 64;
    const std::string* best = nullptr;
    std::size_t best_distance = word.size() == 1 ? 2 : 2 * std::max<std::size_t>(1, word.size() / 3) + 1;
    for (const std::string& candidate : candidates) {
        if (word.size() > longest_word || candidate.size() > longest_word) {
            continue;
        }
        if (const std::size_t distance = typing_distance(word, candidate); distance > 0 && distance < best_distance) {
            best = &candidate;
            best_distance = distance;
        }
    }
    return best == nullptr ? "" : "; did you mean " + in_quotes(*best) + '?';
}

}  // namespace odeaudit
