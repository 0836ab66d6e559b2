#include "solvers/expression/parser.hpp"

#include <initializer_list>
#include <optional>
#include <utility>

#include "solvers/support/errors.hpp"

namespace odeaudit {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool starts_name(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || static_cast<unsigned char>(c) >= 0x80;
}

bool continues_name(char c) { return starts_name(c) || is_digit(c); }

/// Recursive descent, one function per level of precedence.
class Parser {
public:
    Parser(std::string_view text, const std::set<std::string>& declared) : text_(text), declared_(declared) {}

    ParsedExpression parse() {
        try {
            const Expr expr = disjunction();
            if (peek() != '\0' || at_ < text_.size()) {
                fail("expected an operator");
            }
            return {expr, std::move(names_)};
        } catch (const LimitError& error) {
            throw SyntaxError(error.what(), at_);
        }
    }

private:
    [[noreturn]] void fail(const std::string& message) const { throw SyntaxError(message, at_); }

    [[nodiscard]] char ahead(std::size_t distance) const {
        return at_ + distance < text_.size() ? text_[at_ + distance] : '\0';
    }

    char peek() {
        at_ = std::min(text_.size(), text_.find_first_not_of(" \t\r\n", at_));
        return ahead(0);
    }

    bool take(std::string_view word) {
        peek();
        if (!text_.substr(at_).starts_with(word) || (starts_name(word[0]) && continues_name(ahead(word.size())))) {
            return false;
        }
        at_ += word.size();
        return true;
    }

    std::optional<Op> take_any(std::initializer_list<Op> operations) {
        for (const Op op : operations) {
            if (take(spelling(op))) {
                return op;
            }
        }
        return std::nullopt;
    }

    Expr nested(Expr (Parser::*rule)()) {
        if (++nesting_ > max_expression_nesting) {
            fail("the expression is nested more than " + std::to_string(max_expression_nesting) + " deep");
        }
        Expr expr = (this->*rule)();
        --nesting_;
        return expr;
    }

    Expr chain(std::initializer_list<Op> operations, Expr (Parser::*operand)()) {
        Expr left = (this->*operand)();
        while (const auto op = take_any(operations)) {
            left = Expr::verbatim(*op, {left, (this->*operand)()});
        }
        return left;
    }

    Expr disjunction() { return chain({Op::logical_or}, &Parser::conjunction); }
    Expr conjunction() { return chain({Op::logical_and}, &Parser::denial); }
    Expr denial() { return take("not") ? Expr::verbatim(Op::logical_not, {nested(&Parser::denial)}) : comparison(); }

    /// a < b < c means a < b and b < c, as on paper.
    Expr comparison() {
        Expr left = sum();
        std::optional<Expr> statement;
        while (const auto op =
                   take_any({Op::less_equal, Op::greater_equal, Op::less, Op::greater, Op::equal, Op::not_equal})) {
            const Expr right = sum();
            const Expr link = Expr::verbatim(*op, {left, right});
            statement = statement ? Expr::verbatim(Op::logical_and, {*statement, link}) : link;
            left = right;
        }
        return statement.value_or(left);
    }

    Expr sum() { return chain({Op::add, Op::subtract}, &Parser::product); }
    Expr product() { return chain({Op::multiply, Op::divide}, &Parser::signed_factor); }

    Expr signed_factor() {
        if (take("-")) {
            return Expr::verbatim(Op::negate, {nested(&Parser::signed_factor)});
        }
        if (take("+")) {
            return nested(&Parser::signed_factor);
        }
        Expr base = atom();
        return take("^") || take("**") ? Expr::verbatim(Op::power, {base, nested(&Parser::signed_factor)}) : base;
    }

    Expr atom() {
        if (take("(")) {
            Expr inner = nested(&Parser::disjunction);
            if (!take(")")) {
                fail("expected ')'");
            }
            return inner;
        }
        if (is_digit(peek()) || (ahead(0) == '.' && is_digit(ahead(1)))) {
            return number();
        }
        if (!starts_name(ahead(0))) {
            fail("expected a number, a name or '('");
        }
        return named();
    }

    Expr number() {
        std::size_t length = 0;
        while (is_digit(ahead(length)) || ahead(length) == '.') {
            ++length;
        }
        const std::size_t sign = ahead(length + 1) == '-' || ahead(length + 1) == '+' ? 1 : 0;
        if ((ahead(length) == 'e' || ahead(length) == 'E') && is_digit(ahead(length + 1 + sign))) {
            for (length += 1 + sign; is_digit(ahead(length));) {
                ++length;
            }
        }
        const auto decimal = parse_decimal(text_.substr(at_, length));
        if (!decimal) {
            fail("'" + std::string(text_.substr(at_, length)) + "' is not a number");
        }
        at_ += length;
        return Expr(decimal->value);
    }

    Expr named() {
        const std::size_t start = at_;
        while (continues_name(ahead(0)) || (ahead(0) == '.' && starts_name(ahead(1)))) {
            ++at_;
        }
        const std::string name(text_.substr(start, at_ - start));
        std::vector<Expr> arguments;
        if (take("(")) {
            do {
                arguments.push_back(nested(&Parser::disjunction));
            } while (take(","));
            if (!take(")")) {
                fail("expected ',' or ')'");
            }
            if (const auto op = function_named(name)) {
                return function(*op, std::move(arguments), start);
            }
        } else if (name == "pi" && !declared_.contains(name)) {
            return Expr::verbatim(Op::pi, {});
        }
        const bool is_symbol = arguments.empty() && name.find('.') == std::string::npos;
        names_.push_back({is_symbol ? Expr::symbol(name) : Expr::call(name, std::move(arguments)), start});
        return names_.back().node;
    }

    static Expr function(Op op, std::vector<Expr> arguments, std::size_t start) {
        while ((op == Op::min || op == Op::max) && arguments.size() > 2) {
            const Expr last = arguments.back();
            arguments.pop_back();
            arguments.back() = Expr::verbatim(op, {arguments.back(), last});
        }
        if (std::cmp_not_equal(arguments.size(), arity(op))) {
            throw SyntaxError(std::string(spelling(op)) + " takes " + std::to_string(arity(op)) +
                                  (arity(op) == 1 ? " argument" : " arguments"),
                              start);
        }
        return Expr::verbatim(op, std::move(arguments));
    }

    std::string_view text_;
    const std::set<std::string>& declared_;
    std::size_t at_ = 0;
    int nesting_ = 0;
    std::vector<NameUse> names_;
};

}  // namespace

ParsedExpression parse_with_positions(std::string_view text, const std::set<std::string>& declared) {
    return Parser(text, declared).parse();
}

Expr parse_expression(std::string_view text) { return parse_with_positions(text).expr; }

}  // namespace odeaudit
