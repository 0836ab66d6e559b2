#include <map>

#include "solvers/expression/expr.hpp"
#include "solvers/expression/lexer.hpp"
#include "solvers/expression/names.hpp"
#include "solvers/expression/operation.hpp"

namespace odeaudit {
namespace {

/// The built-in function that is written so: log₁₀ and arctan have names of their own.
std::optional<std::string> built_in_spelling(const std::string& name) {
    std::string key = name_key(name);
    if (key == "arcsin" || key == "arccos" || key == "arctan") {
        key.erase(1, 2);
    }
    return function_named(key) && !name.starts_with('_') && !name.ends_with('_') ? std::optional(key) : std::nullopt;
}

std::string readings_text(const std::vector<Reading>& readings) {
    std::string text;
    for (const Reading& reading : readings) {
        text += text.empty() ? "" : " or ";
        for (const std::string& factor : reading) {
            text += (&factor == reading.data() ? "" : "*") + factor;
        }
    }
    return text;
}

/// Readings that end in something built in: βexp before a bracket, or βe before a power.
std::vector<Reading> readings_with_built_in(const std::string& run, const Token& next,
                                            const std::set<std::string>& declared) {
    std::vector<Reading> readings;
    for (std::size_t start = 1; start < run.size() && run.size() <= max_split_bytes; ++start) {
        const std::string last = run.substr(start);
        const bool is_euler = last == "e" && next.is("^") && !declared.contains(last);
        if (is_euler || (next.opens_bracket() && function_named(last) && last != "if")) {
            for (Reading& reading : readings_of(run.substr(0, start), declared)) {
                reading.push_back(last);
                readings.push_back(std::move(reading));
            }
        }
    }
    return readings;
}

Reading only_reading(const Token& token, const Token& next, const std::set<std::string>& declared) {
    const std::string& run = token.text;
    if (const auto function = built_in_spelling(run)) {
        return {*function};
    }
    if (run == "argmin" || run == "argmax") {
        return {run};
    }
    std::vector<Reading> readings = readings_of(run, declared);
    if (!is_greek_letter_name(run)) {
        const std::vector<Reading> more = readings_with_built_in(run, next, declared);
        readings.insert(readings.end(), more.begin(), more.end());
    }
    if (readings.size() > 1) {
        throw SyntaxError("'" + run + "' can be read as " + readings_text(readings) + "; write the one that is meant",
                          token.offset);
    }
    if (readings.empty()) {
        return {run == "π" ? "pi" : run};
    }
    // A scope without the time holds only some of a model's names, and the run may be one of the others.
    if (readings.front().size() > 1 && !declared.contains(time_name)) {
        throw SyntaxError("unknown name '" + run + "'; if a product is meant, write " + readings_text(readings),
                          token.offset);
    }
    return readings.front();
}

}  // namespace

std::vector<Token> with_declared_names(const std::vector<Token>& tokens, const std::set<std::string>& declared) {
    const auto is_quantity = [](const Token& token) {
        return token.type == Token::Type::name && token.text.find('.') != std::string::npos;
    };
    std::vector<Token> result;
    std::vector<bool> in_quantity{false};  // for each open bracket
    std::map<std::pair<std::string, std::string>, Reading> known;
    for (std::size_t index = 0; index < tokens.size(); ++index) {
        const Token& token = tokens[index];
        if (token.is("(")) {
            in_quantity.push_back(index > 0 && is_quantity(tokens[index - 1]));
        } else if (token.is(")") && in_quantity.size() > 1) {
            in_quantity.pop_back();
        }
        // An argument of a quantity may be a state of its model, which the caller knows and `declared` does not.
        const bool is_lone_argument = token.type == Token::Type::name && in_quantity.back() &&
                                      (tokens[index - 1].is("(") || tokens[index - 1].is(",")) &&
                                      (tokens[index + 1].is(")") || tokens[index + 1].is(","));
        if (token.type != Token::Type::name || is_quantity(token) || is_lone_argument ||
            declared.contains(token.text)) {
            result.push_back(token);
            continue;
        }
        const Token& next = tokens[index + 1];
        Reading& reading = known[{token.text, next.type == Token::Type::sign ? next.text : ""}];
        if (reading.empty()) {
            reading = only_reading(token, next, declared);
        }
        for (const std::string& factor : reading) {
            result.push_back(
                {Token::Type::name, factor, token.offset, token.follows_space && &factor == reading.data()});
        }
    }
    return result;
}

}  // namespace odeaudit
