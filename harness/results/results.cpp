#include "harness/results/results.hpp"

#include <algorithm>
#include <array>

namespace odeaudit {
namespace {

constexpr std::array<std::string_view, 6> verdict_names{"reproduced",   "minor",    "discrepant",
                                                        "inconclusive", "computed", "uncheckable"};
constexpr std::array<std::string_view, 5> claim_kind_names{"number", "formula", "statement", "recorded", "uncheckable"};

}  // namespace

std::string_view name_of(Verdict verdict) { return verdict_names.at(static_cast<std::size_t>(verdict)); }

std::string_view name_of(ClaimKind kind) { return claim_kind_names.at(static_cast<std::size_t>(kind)); }

std::optional<Verdict> verdict_named(std::string_view name) {
    const auto* const found = std::ranges::find(verdict_names, name);
    if (found == verdict_names.end()) {
        return std::nullopt;
    }
    return static_cast<Verdict>(found - verdict_names.begin());
}

}  // namespace odeaudit
