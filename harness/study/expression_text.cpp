#include "harness/study/expression_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "harness/study/limits.hpp"
#include "harness/study/printed_number.hpp"
#include "harness/support/text.hpp"
#include "solvers/expression/printer.hpp"
#include "solvers/expression/substitution.hpp"

namespace odeaudit {
namespace {

double log10_of_magnitude(const Rational& value) {
    const long exponent = decimal_exponent(value);
    return static_cast<double>(exponent) + std::log10(to_double(Rational(abs(value) / power_of_ten(exponent))));
}

void refuse_huge_powers(const Json& json, const Expr& expr) {
    Substitution folded;
    for (const Expr& node : postorder(expr)) {
        if (node.op() != Op::power || !node.is_constant()) {
            continue;
        }
        const Expr base = folded(node.operand(0));
        const Expr exponent = folded(node.operand(1));
        if (base.is_number() && !base.is_zero() && exponent.is_number() &&
            std::abs(log10_of_magnitude(base.value()) * to_double(exponent.value())) > max_decimal_exponent) {
            json.fail(fmt::format("the power {} is past the limit of 1e±{} on the size of a number",
                                  in_quotes(to_text(node, 60)), max_decimal_exponent));
        }
    }
}

/// A whole value may be a number in a paper's notation, which inside an expression would mean something else.
std::optional<Expr> as_printed_value(const Json& json, const std::set<std::string>& declared) {
    const std::string& text = json.text();
    const bool is_fortran = text.find_first_of("dD") != std::string::npos;
    if (is_fortran && (declared.contains("d") || declared.contains("D"))) {
        return std::nullopt;
    }
    const bool is_numeral = text.find_first_not_of("0123456789., +-") == std::string::npos;
    const bool has_comma = text.find(',') != std::string::npos;
    if (!is_fortran && !has_comma && text.find('%') == std::string::npos && json.mark != DecimalMark::comma) {
        return std::nullopt;
    }
    try {
        const Rational value = parse_printed_number(text, json.mark).value;
        const auto plain = parse_decimal(trimmed(text));
        if (plain && plain->value != value) {
            json.fail(
                fmt::format("with a decimal comma, {} may mean {} or {}; write it without the point or "
                            "without quotes",
                            in_quotes(text), exact_text(value), exact_text(plain->value)));
        }
        return value < 0 ? Expr::verbatim(Op::negate, {Expr(Rational(-value))}) : Expr(value);
    } catch (const std::invalid_argument& error) {
        if (is_numeral && has_comma) {
            json.fail(error.what());
        }
        return std::nullopt;
    }
}

}  // namespace

ExpressionText::ExpressionText(const Json& json, const std::set<std::string>& declared, std::size_t start)
    : json_(json), start_(start) {
    if (json.text().size() > max_expression_bytes) {
        json.fail(fmt::format("the expression is longer than the limit of {} bytes", max_expression_bytes));
    }
    if (const auto value = start == 0 ? as_printed_value(json, declared) : std::nullopt) {
        parsed_.expr = *value;
        return;
    }
    try {
        parsed_ = parse_with_positions(std::string_view(json.text()).substr(start), declared);
    } catch (const SyntaxError& error) {
        fail_inside(json, start + error.offset(), error.what());
    }
    refuse_huge_powers(json, parsed_.expr);
}

void ExpressionText::fail_at(const Expr& node, const std::string& message) const {
    const auto use = std::ranges::find(parsed_.names, node, &NameUse::node);
    if (use == parsed_.names.end()) {
        json_.fail(message);
    }
    fail_inside(json_, start_ + use->offset, message);
}

void fail_inside(const Json& json, std::size_t offset, const std::string& message) {
    const std::string_view text = json.text();
    if (offset >= text.size()) {
        json.fail(fmt::format("at the end of {}: {}", in_quotes(text), message));
    }
    json.fail(fmt::format("at character {}, {}: {}", character_count(text.substr(0, offset)) + 1,
                          in_quotes(text.substr(offset)), message));
}

std::string unknown_function_cause(const std::string& name, const std::set<std::string>& declared) {
    std::set<std::string> candidates = declared;
    candidates.insert({"ln", "maximum", "minimum", "argmax", "argmin"});
    for (auto op = Op::exp; op <= Op::max; op = static_cast<Op>(static_cast<int>(op) + 1)) {
        candidates.emplace(spelling(op));
    }
    candidates.erase(name);
    return "unknown function " + in_quotes(name) + did_you_mean(name, candidates);
}

}  // namespace odeaudit
