#include "solvers/expression/lexer.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <map>

#include "solvers/expression/characters.hpp"
#include "solvers/expression/names.hpp"
#include "solvers/expression/operation.hpp"

namespace odeaudit {
namespace {

constexpr int max_name_nesting = 8;

/// LaTeX's commands for signs. Those without one only change the spacing or the size of a bracket.
const std::map<std::string_view, std::string_view>& latex_signs() {
    static const std::map<std::string_view, std::string_view> signs{
        // clang-format off
        {"cdot", "*"}, {"times", "*"}, {"ast", "*"}, {"div", "/"}, {"frac", "\\frac"}, {"dfrac", "\\frac"},
        {"tfrac", "\\frac"}, {"sqrt", "\\sqrt"}, {"le", "<="}, {"leq", "<="}, {"leqslant", "<="}, {"ge", ">="},
        {"geq", ">="}, {"geqslant", ">="}, {"lt", "<"}, {"gt", ">"}, {"ne", "!="}, {"neq", "!="}, {"land", "and"},
        {"lor", "or"}, {"neg", "not"}, {"lnot", "not"}, {"lvert", "|"}, {"rvert", "|"}, {"vert", "|"},
        {"lfloor", "⌊"}, {"rfloor", "⌋"}, {"lceil", "⌈"}, {"rceil", "⌉"},
        {"left", ""}, {"right", ""}, {"big", ""}, {"Big", ""}, {"bigg", ""}, {"Bigg", ""}, {"bigl", ""}, {"bigr", ""},
        {"Bigl", ""}, {"Bigr", ""}, {"biggl", ""}, {"biggr", ""}, {"Biggl", ""}, {"Biggr", ""}, {"quad", ""},
        {"qquad", ""}, {"displaystyle", ""}, {"textstyle", ""}, {"nonumber", ""}, {"notag", ""}, {"rm", ""},
        // clang-format on
    };
    return signs;
}

bool is_latex_font(std::string_view command) {
    constexpr std::array fonts{"mathrm", "mathit", "mathbf", "mathcal",    "mathscr", "mathsf",
                               "text",   "textrm", "textit", "boldsymbol", "bm",      "operatorname"};
    return std::ranges::find(fonts, command) != fonts.end();
}

bool is_latex_accent(std::string_view command) { return command == "bar" || command == "hat" || command == "tilde"; }

bool is_ascii_letter(char32_t code) { return code < 0x80 && is_alphabetic(code); }

/// Accents that combine with the letter before, apart from the dots of a derivative.
bool is_name_accent(char32_t code) { return code >= 0x300 && code <= 0x30C && code != 0x307 && code != 0x308; }

class Lexer {
public:
    Lexer(std::string_view text, const std::set<std::string>& declared) : text_(text), declared_(declared) {}

    std::vector<Token> run() && {
        while (at_ < text_.size()) {
            start_ = at_;
            next_token();
        }
        // A displayed equation ends with the punctuation of its sentence.
        if (!tokens_.empty() && (tokens_.back().is(",") || tokens_.back().is(".") || tokens_.back().is(";"))) {
            tokens_.pop_back();
        }
        tokens_.push_back({Token::Type::end, "", text_.size(), false});
        return std::move(tokens_);
    }

private:
    [[noreturn]] void fail(const std::string& message) const { throw SyntaxError(message, start_); }

    [[nodiscard]] char32_t ahead(std::size_t distance = 0) const {
        std::size_t at = at_;
        for (; distance > 0; --distance) {
            at += first_character(text_.substr(at)).bytes;
        }
        return plain_form(first_character(text_.substr(at)).code);
    }

    char32_t advance() {
        const char32_t code = ahead();
        at_ += first_character(text_.substr(at_)).bytes;
        return code;
    }

    bool take(char32_t code) { return ahead() == code && advance() == code; }

    void emit(Token::Type type, std::string text) {
        tokens_.push_back({type, std::move(text), start_, after_space_});
        after_space_ = false;
    }

    /// The letters after a backslash, if one stands here.
    [[nodiscard]] std::string_view command_ahead() const {
        if (!text_.substr(at_).starts_with('\\')) {
            return {};
        }
        const std::string_view rest = text_.substr(at_ + 1);
        return {rest.begin(), std::ranges::find_if_not(rest, [](unsigned char c) { return is_ascii_letter(c); })};
    }

    void next_token() {
        const char32_t code = ahead();
        if (code == ' ' || code == '$' || code == '~' || is_invisible(code)) {
            advance();
            after_space_ = after_space_ || code == ' ';
        } else if (is_decimal_digit(code) || (code == '.' && is_decimal_digit(ahead(1)))) {
            number();
        } else if (code == '\\') {
            backslash();
        } else if (is_alphabetic(code) || code == '_') {
            name();
        } else if (superscript_value(code) != 0) {
            superscript();
        } else {
            sign();
        }
    }

    void digits(std::string& numeral) {
        while (is_decimal_digit(ahead())) {
            numeral += static_cast<char>(advance());
        }
    }

    void number() {
        std::string numeral;
        digits(numeral);
        while (take('.')) {
            numeral += '.';
            digits(numeral);
        }
        if (numeral.ends_with('.') && std::ranges::count(numeral, '.') == 2 && at_ == text_.size()) {
            numeral.pop_back();
        }
        const char32_t letter = ahead();
        const bool has_sign = ahead(1) == '-' || ahead(1) == '+';
        const bool is_fortran = (letter == 'D' || letter == 'd') && has_sign;
        if ((letter == 'e' || letter == 'E' || is_fortran) && is_decimal_digit(ahead(has_sign ? 2 : 1))) {
            exponent(numeral, has_sign);
        }
        emit(Token::Type::number, std::move(numeral));
    }

    /// 2E-3 is a number, unless E is a name and it could as well be 2*E - 3.
    void exponent(std::string& numeral, bool has_sign) {
        const bool is_plain = text_.substr(at_).starts_with("e-") || text_.substr(at_).starts_with("e+");
        const std::string letter = to_utf8(advance());
        const std::string sign = has_sign ? to_utf8(advance()) : "";
        std::string power;
        digits(power);
        const bool begins_term = is_alphabetic(ahead()) || ahead() == '\\' || ahead() == '(' || ahead() == '.';
        const bool is_open = has_sign ? declared_.contains(letter) && (!is_plain || begins_term)
                                      : !names_fitting(letter + power, declared_).empty();
        if (is_open) {
            fail("this can be read two ways; write " + numeral + "*10^" + sign + power + " or " + numeral + "*" +
                 letter + (has_sign ? " " + sign + " " : "") + power);
        }
        numeral += "e" + sign + power;
    }

    void backslash() {
        const std::string_view command = command_ahead();
        if (const auto known = latex_signs().find(command); known != latex_signs().end()) {
            at_ += 1 + command.size();
            if (!known->second.empty()) {
                emit(Token::Type::sign, std::string(known->second));
            }
        } else if (!command.empty()) {
            after_space_ = true;
            name();
        } else {
            advance();
            if (ahead() == '{' || ahead() == '}') {
                emit(Token::Type::sign, advance() == '{' ? "(" : ")");
                return;
            }
            // What remains is spacing: \, \; \! and the line break, after which & aligns.
            if (at_ < text_.size() && std::u32string_view(U",;:! \\&").find(advance()) == std::u32string_view::npos) {
                fail("a backslash must begin a LaTeX command");
            }
            while (take(' ') || take('&')) {
            }
            after_space_ = true;
        }
    }

    void name() {
        std::string word = name_part(0);
        while (ahead() == '.' && (is_alphabetic(ahead(1)) || ahead(1) == '_' || ahead(1) == '\\') &&
               !text_.substr(at_).starts_with(".\\\\")) {
            advance();
            word += "." + name_part(0);
        }
        const bool is_keyword = word == "and" || word == "or" || word == "not";
        emit(is_keyword ? Token::Type::sign : Token::Type::name, std::move(word));
    }

    /// Letters and digits, or one LaTeX symbol; either with its subscript.
    std::string name_part(int depth) {
        std::string word = ahead() == '\\' ? latex_symbol(depth) : "";
        bool takes_letters = word.empty();
        while (true) {
            const char32_t code = ahead();
            if (code == '_' && ahead(1) == '{') {
                advance();
                return word + "_" + braced_name(depth);
            }
            if (code == '_' && ahead(1) == '\\') {
                advance();
                return word + "_" + latex_symbol(depth);
            }
            if (code != '_' && !is_decimal_digit(code) && subscript_value(code) == 0 && !is_name_accent(code) &&
                !(takes_letters && is_alphabetic(code))) {
                return word;
            }
            takes_letters = takes_letters || code == '_';
            word += to_utf8(advance());
        }
    }

    std::string latex_symbol(int depth) {
        std::string command(command_ahead());
        at_ += 1 + command.size();
        if (is_latex_font(command) || is_latex_accent(command)) {
            return braced_name(depth) + (is_latex_accent(command) ? "_" + command : "");
        }
        if (command == "dot" || command == "prime" || command == "partial") {
            fail("a derivative can stand only on the left of an equation; write out its right side here");
        }
        if (!is_greek_letter_name(command) && !function_named(command) && !command.starts_with("arc") &&
            command != "ell") {
            fail("the LaTeX command \\" + command.substr(0, max_split_bytes) + " is not understood");
        }
        return command == "ell" ? "l" : command;
    }

    std::string braced_name(int depth) {
        if (!take('{') || depth >= max_name_nesting) {
            fail("expected a name in braces");
        }
        std::string word;
        while (!take('}')) {
            const char32_t code = ahead();
            if (command_ahead() == "rm") {
                at_ += 3;
            } else if (code == ' ' || code == ',') {
                advance();
            } else if (code == '\\' || code == '_' || is_alphabetic(code) || is_decimal_digit(code)) {
                word += name_part(depth + 1);
            } else {
                fail("expected letters and digits up to '}'");
            }
        }
        if (word.empty()) {
            fail("the braces are empty");
        }
        return word;
    }

    void superscript() {
        std::string raised;
        while (superscript_value(ahead()) != 0) {
            raised += superscript_value(advance());
        }
        emit(Token::Type::sign, "^");
        emit(Token::Type::sign, "{");
        try {
            for (Token& token : Lexer(raised, declared_).run()) {
                if (token.type != Token::Type::end) {
                    emit(token.type, std::move(token.text));
                }
            }
        } catch (const SyntaxError& error) {
            fail(error.what());
        }
        emit(Token::Type::sign, "}");
    }

    void sign() {
        static const std::map<char32_t, std::string> spellings{
            {U'≤', "<="}, {U'≥', ">="}, {U'≠', "!="}, {U'∧', "and"}, {U'∨', "or"}, {U'¬', "not"}, {U'√', "\\sqrt"}};
        const bool is_power = text_.substr(at_).starts_with("**");
        const bool is_typeset_minus = ahead() == '-' && text_[at_] != '-';
        const char32_t code = advance();
        if (is_typeset_minus && !after_space_ && is_decimal_digit(ahead()) && !tokens_.empty() &&
            tokens_.back().text == "10") {
            fail("this may be a power of ten that lost its superscript; write 10^-n, or 10 - n");
        }
        if (is_power) {
            advance();
            emit(Token::Type::sign, "^");
        } else if ((code == '<' || code == '>' || code == '=' || code == '!') && take('=')) {
            emit(Token::Type::sign, to_utf8(code) + "=");
        } else if (const auto known = spellings.find(code); known != spellings.end()) {
            emit(Token::Type::sign, known->second);
        } else if (std::u32string_view(U"+-*/^()[]{}<>,.;|⌊⌋⌈⌉").find(code) != std::u32string_view::npos) {
            emit(Token::Type::sign, to_utf8(code));
        } else if (code != '&' || !tokens_.empty()) {
            fail(stray_character_cause(code));
        }
    }

    static std::string stray_character_cause(char32_t code) {
        switch (code) {
            case '=': return "'=' cannot stand in an expression; to compare, write '=='";
            case '&': return "'&' is not an operator; write 'and'";
            case '%': return "'%' cannot stand inside an expression; divide by 100";
            case '\'':
            case 0x307: return "a derivative can stand only on the left of an equation; write out its right side here";
            default: break;
        }
        std::array<char, 16> number{};
        std::snprintf(number.data(), number.size(), "U+%04X", static_cast<unsigned>(code));
        return "the character " + std::string(number.data()) + " has no meaning in an expression";
    }

    std::string_view text_;
    const std::set<std::string>& declared_;
    std::size_t at_ = 0;
    std::size_t start_ = 0;  ///< of the token being read
    bool after_space_ = false;
    std::vector<Token> tokens_;
};

}  // namespace

std::vector<Token> tokenize(std::string_view text, const std::set<std::string>& declared) {
    return Lexer(text, declared).run();
}

}  // namespace odeaudit
