#include "solvers/expression/equation_head.hpp"

#include <array>
#include <optional>
#include <utility>

#include "solvers/expression/characters.hpp"
#include "solvers/expression/names.hpp"
#include "solvers/expression/syntax_error.hpp"

namespace odeaudit {
namespace {

constexpr std::size_t max_head_bytes = 1'000;

void replace_everywhere(std::string& text, std::string_view from, std::string_view to) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
        text.replace(at, from.size(), to);
    }
}

/// The left side with a prime for every dot, a d for every differential, and without (t) and layout.
std::string plain_head(std::string_view text) {
    constexpr std::u32string_view dotted = U"ȦȧḂḃĊċḊḋĖėḞḟĠġḢḣİṀṁṄṅȮȯṖṗṘṙṠṡṪṫẆẇẊẋẎẏŻż";
    constexpr std::string_view undotted = "AaBbCcDdEeFfGgHhIMmNnOoPpRrSsTtWwXxYyZz";
    std::string head;
    while (!text.empty()) {
        const Character character = first_character(text);
        text.remove_prefix(character.bytes);
        const char32_t code = plain_form(character.code);
        if (const std::size_t index = dotted.find(code); index != std::u32string_view::npos) {
            head += {undotted[index], '\''};
        } else if (code == 0x307 || code == U'˙') {
            head += '\'';
        } else if (code != '$' && code != '&' && !is_invisible(code) && !(code == ' ' && head.ends_with(' '))) {
            head += to_utf8(code);
        }
    }
    constexpr std::array<std::pair<std::string_view, std::string_view>, 33> rewrites{{
        // clang-format off
        {"\\displaystyle", ""}, {"\\left", ""}, {"\\right", ""}, {"\\,", ""}, {"\\mathrm{d}", "d"}, {"\\text{d}", "d"},
        {"{\\rm d}", "d"}, {"\\partial", "d"}, {"∂", "d"}, {"\\dfrac", "\\frac"}, {"\\tfrac", "\\frac"},
        {"^{\\prime}", "'"}, {"^\\prime", "'"}, {"^{'}", "'"}, {"″", "''"}, {"{ ", "{"}, {" }", "}"}, {" {", "{"}, {"( ", "("},
        {" )", ")"}, {" /", "/"}, {"/ ", "/"}, {"(t)", ""}, {" '", "'"}, {"' ", "'"}, {"{d t}", "{dt}"}, {"/d t", "/dt"},
        {" d t", " dt"}, {"(d/dt)", "d/dt"}, {"\\frac{d}{dt}", "d/dt"}, {"}{dt}", "/dt"}, {"\\frac{d", "d"}, {" dt", "/dt"},
        // clang-format on
    }};
    for (const auto& [from, to] : rewrites) {
        replace_everywhere(head, from, to);
    }
    head.erase(0, head.find_first_not_of(' '));
    head.erase(head.find_last_not_of(' ') + 1);
    return head;
}

std::optional<std::string> state_in_head(std::string head) {
    const auto unbracketed = [](std::string text) {
        text.erase(0, text.find_first_not_of(' '));
        return text.starts_with('(') && text.ends_with(')') ? text.substr(1, text.size() - 2) : text;
    };
    if (const std::size_t prime = head.find('\''); prime != std::string::npos) {
        // Only a subscript may follow the prime.
        const char32_t next = first_character(std::string_view(head).substr(prime + 1)).code;
        const bool is_last = next == 0 || next == '_' || is_decimal_digit(next) || subscript_value(next) != 0;
        return is_last ? as_name(head.erase(prime, 1)) : std::nullopt;
    }
    if (head.starts_with("\\dot ")) {
        return as_name(head.substr(5));
    }
    if (head.starts_with("\\dot{")) {
        return as_name("\\mathrm" + head.substr(4));
    }
    if (head.starts_with("d/dt")) {
        return as_name(unbracketed(head.substr(4)));
    }
    if (head.starts_with('d') && head.ends_with("/dt")) {
        return as_name(unbracketed(head.substr(1, head.size() - 4)));
    }
    return std::nullopt;
}

std::string bad_head_cause(const std::string& head) {
    for (const std::string_view mark : {"''", "\\ddot", "d^", "d²"}) {
        if (head.find(mark) != std::string::npos) {
            return "only first derivatives are read; write x'' = f as the two equations x' = v and v' = f";
        }
    }
    if (as_name(head)) {
        return "the left side is no derivative; write X' = … for a state, or put X in 'definitions'";
    }
    return "an equation begins with X' = or dX/dt =, and the independent variable is t";
}

}  // namespace

EquationHead parse_equation_head(std::string_view text) {
    const std::size_t equals = text.find('=');
    if (equals > max_head_bytes) {
        throw SyntaxError("an equation begins with X' = or dX/dt =", 0);
    }
    const std::string head = plain_head(text.substr(0, equals));
    const std::optional<std::string> state = state_in_head(head);
    if (!state) {
        throw SyntaxError(bad_head_cause(head), 0);
    }
    return {*state, equals + 1};
}

}  // namespace odeaudit
