#include "solvers/expression/names.hpp"

#include <algorithm>
#include <array>

#include "solvers/expression/characters.hpp"
#include "solvers/expression/lexer.hpp"

namespace odeaudit {
namespace {

constexpr std::size_t max_respelled_bytes = 200;
constexpr std::size_t max_readings_offered = 4;

/// A piece of a name, and what stands for it in the name's key.
struct Respelling {
    std::string written;
    std::string key;
};

constexpr std::array<std::pair<std::string_view, std::string_view>, 46> greek_respellings{{
    // clang-format off
    {"α", "alpha"}, {"β", "beta"}, {"γ", "gamma"}, {"δ", "delta"}, {"ε", "epsilon"}, {"ζ", "zeta"}, {"η", "eta"},
    {"θ", "theta"}, {"ι", "iota"}, {"κ", "kappa"}, {"λ", "lambda"}, {"μ", "mu"}, {"ν", "nu"}, {"ξ", "xi"},
    {"π", "pi"}, {"ρ", "rho"}, {"σ", "sigma"}, {"τ", "tau"}, {"υ", "upsilon"}, {"φ", "phi"}, {"χ", "chi"},
    {"ψ", "psi"}, {"ω", "omega"},
    {"Γ", "Gamma"}, {"Δ", "Delta"}, {"Θ", "Theta"}, {"Λ", "Lambda"}, {"Ξ", "Xi"}, {"Π", "Pi"}, {"Σ", "Sigma"},
    {"Υ", "Upsilon"}, {"Φ", "Phi"}, {"Ψ", "Psi"}, {"Ω", "Omega"},
    {"ϵ", "epsilon"}, {"ϑ", "theta"}, {"ϕ", "phi"}, {"ϱ", "rho"}, {"ϖ", "varpi"}, {"ς", "varsigma"}, {"ϰ", "kappa"},
    {"varepsilon", "epsilon"}, {"vartheta", "theta"}, {"varphi", "phi"}, {"varrho", "rho"}, {"varkappa", "kappa"},
    // clang-format on
}};

const std::vector<Respelling>& all_respellings() {
    static const std::vector<Respelling> table = [] {
        std::vector<Respelling> entries{{"_", ""}};
        for (const auto& [written, key] : greek_respellings) {
            entries.push_back({std::string(written), std::string(key)});
        }
        for (const char32_t lowered : subscript_characters) {
            entries.push_back({to_utf8(lowered), {subscript_value(lowered)}});
        }
        return entries;
    }();
    return table;
}

/// Finds the declared names that are `prefix` and then a spelling of `key`. The sorted set serves as a trie,
/// so the work does not grow with the number of names.
void collect_spellings(const std::string& prefix, std::string_view key, const std::set<std::string>& declared,
                       std::set<std::string>& found) {
    const auto next = declared.lower_bound(prefix);
    if (next == declared.end() || !next->starts_with(prefix) || prefix.size() > max_respelled_bytes) {
        return;
    }
    if (key.empty()) {
        if (*next == prefix) {
            found.insert(prefix);
        }
        return;
    }
    collect_spellings(prefix + key[0], key.substr(1), declared, found);
    for (const Respelling& piece : all_respellings()) {
        if (key.starts_with(piece.key) && !(prefix.empty() && piece.key.empty())) {
            collect_spellings(prefix + piece.written, key.substr(piece.key.size()), declared, found);
        }
    }
}

/// A factor begins with a letter that is no subscript.
bool may_split_at(std::string_view run, std::size_t at) {
    return at == 0 || at == run.size() || (run[at - 1] != '_' && is_alphabetic(first_character(run.substr(at)).code));
}

std::vector<std::string> factors_fitting(const std::string& piece, const std::set<std::string>& declared) {
    std::vector<std::string> names = names_fitting(piece, declared);
    if (names.empty() && piece == "π") {
        names.emplace_back("pi");
    }
    return names;
}

}  // namespace

std::optional<std::string> as_name(std::string_view written) {
    try {
        const std::vector<Token> tokens = tokenize(written);
        const bool is_one_name = tokens.size() == 2 && tokens[0].type == Token::Type::name &&
                                 written.find_first_of(".;") == std::string_view::npos && !written.ends_with(',');
        return is_one_name ? std::optional(tokens[0].text) : std::nullopt;
    } catch (const SyntaxError&) {
        return std::nullopt;
    }
}

std::string name_key(std::string_view name) {
    std::string key;
    while (!name.empty()) {
        const auto piece = std::ranges::find_if(all_respellings(), [&](const Respelling& entry) {
            return name[0] == entry.written[0] && name.starts_with(entry.written);
        });
        const bool is_respelled = piece != all_respellings().end();
        key += is_respelled ? std::string_view(piece->key) : name.substr(0, 1);
        name.remove_prefix(is_respelled ? piece->written.size() : 1);
    }
    return key;
}

bool is_greek_letter_name(std::string_view word) {
    return std::ranges::any_of(greek_respellings, [&](const auto& entry) {
        return word == entry.second || (word == entry.first && word.starts_with("var"));
    });
}

std::vector<std::string> names_fitting(const std::string& name, const std::set<std::string>& declared) {
    if (declared.contains(name)) {
        return {name};
    }
    std::set<std::string> found;
    if (!name.starts_with('_') && !name.ends_with('_')) {
        collect_spellings("", name_key(name), declared, found);
    }
    return {found.begin(), found.end()};
}

std::vector<Reading> readings_of(const std::string& run, const std::set<std::string>& declared) {
    if (declared.empty() || declared.contains(run) || run.size() > max_split_bytes || is_greek_letter_name(run)) {
        std::vector<Reading> readings;
        for (const std::string& name : names_fitting(run, declared)) {
            readings.push_back({name});
        }
        return readings;
    }
    // readings[end] holds the readings of the run's first `end` bytes.
    std::vector<std::vector<Reading>> readings(run.size() + 1);
    readings[0].emplace_back();
    for (std::size_t start = 0; start < run.size(); ++start) {
        for (std::size_t end = start + 1; end <= run.size() && !readings[start].empty(); ++end) {
            if (!may_split_at(run, end)) {
                continue;
            }
            for (const std::string& name : factors_fitting(run.substr(start, end - start), declared)) {
                for (const Reading& before : readings[start]) {
                    if (readings[end].size() < max_readings_offered) {
                        readings[end].emplace_back(before).push_back(name);
                    }
                }
            }
        }
    }
    // A product with one factor twice is written as a power, so such a run is a misspelt word.
    std::vector<Reading> whole = std::move(readings.back());
    if (whole.size() == 1 && std::set(whole[0].begin(), whole[0].end()).size() < whole[0].size()) {
        whole.clear();
    }
    return whole;
}

}  // namespace odeaudit
