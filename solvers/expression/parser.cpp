#include "solvers/expression/parser.hpp"

#include <algorithm>
#include <initializer_list>
#include <optional>
#include <utility>

#include "solvers/expression/lexer.hpp"
#include "solvers/support/errors.hpp"

namespace odeaudit {
namespace {

/// Recursive descent, one function per level of precedence. Where notation without '*' can be read two ways,
/// it refuses.
class Parser {
public:
    Parser(std::string_view text, const std::set<std::string>& declared)
        : tokens_(with_declared_names(tokenize(text, declared), declared)), declared_(declared) {}

    ParsedExpression parse() {
        try {
            const Expr expr = disjunction();
            if (ahead().type != Token::Type::end) {
                fail_expecting("an operator");
            }
            return {expr, std::move(names_)};
        } catch (const LimitError& error) {
            fail(error.what());
        }
    }

private:
    [[noreturn]] void fail(const std::string& message) const { throw SyntaxError(message, ahead().offset); }

    [[noreturn]] void fail_expecting(const std::string& expected) const {
        const bool is_decimal_comma = ahead().is(",") && ahead(1).type == Token::Type::number;
        fail("expected " + expected + (is_decimal_comma ? "; inside an expression the decimal mark is a point" : ""));
    }

    [[nodiscard]] const Token& ahead(std::size_t distance = 0) const {
        return tokens_[std::min(at_ + distance, tokens_.size() - 1)];
    }

    [[nodiscard]] bool is_time_ahead(std::size_t distance) const {
        return ahead(distance).type == Token::Type::name && ahead(distance).text == time_name;
    }

    [[nodiscard]] bool is_time_argument_ahead() const {
        return ahead().is("(") && is_time_ahead(1) && ahead(2).is(")");
    }

    bool take(std::string_view sign) {
        const bool found = ahead().is(sign);
        at_ += found ? 1 : 0;
        return found;
    }

    void expect(const std::string& sign) {
        if (!take(sign)) {
            fail_expecting("'" + sign + "'");
        }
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

    Expr product() {
        Expr left = signed_factor();
        for (Op last = Op::multiply;;) {
            if (const auto op = take_any({Op::multiply, Op::divide})) {
                last = *op;
            } else if (begins_factor()) {
                check_unwritten_product(last);
            } else {
                return left;
            }
            left = Expr::verbatim(last, {left, signed_factor()});
        }
    }

    [[nodiscard]] bool begins_factor() const {
        const Token& token = ahead();
        return token.type == Token::Type::name || token.type == Token::Type::number || token.opens_bracket() ||
               token.is("\\frac") || token.is("\\sqrt") || token.is("⌊") || token.is("⌈") ||
               (token.is("|") && !in_bars_);
    }

    void check_unwritten_product(Op last) const {
        if (ahead().type == Token::Type::number) {
            fail("expected an operator before this number; if it was raised or lowered in print, write ^ or _");
        }
        if (tokens_.size() == 5 && tokens_[0].text.find('.') != std::string::npos && !ahead().follows_space &&
            ahead(1).type == Token::Type::number) {
            fail("digits in brackets may be an uncertainty or a factor; leave them out, or write *");
        }
        if (last == Op::divide) {
            fail("a/b c can be read two ways; write a/(b c) or (a/b) c");
        }
        if (is_time_argument_ahead()) {
            fail("(t) may be an argument or a factor here; leave it out, or write *t");
        }
        if (tokens_[at_ - 1].type == Token::Type::number && ahead().is("\\frac") &&
            ahead(2).type == Token::Type::number && ahead(3).is("}") && ahead(5).type == Token::Type::number &&
            ahead(6).is("}") && !(at_ >= 2 && tokens_[at_ - 2].is("^"))) {
            fail("a number before a fraction may be added or multiplied; write + or *");
        }
    }

    Expr signed_factor() {
        if (take("-")) {
            return Expr::verbatim(Op::negate, {nested(&Parser::signed_factor)});
        }
        if (take("+")) {
            return nested(&Parser::signed_factor);
        }
        const bool may_be_euler = ahead().type == Token::Type::name && ahead().text == "e" && ahead(1).is("^");
        // Only a scope with the time holds all of a model's names, and so shows that none of them is e.
        if (may_be_euler && declared_.contains(time_name) && !declared_.contains("e")) {
            at_ += 2;
            return Expr::verbatim(Op::exp, {exponent(std::nullopt)});
        }
        Expr base = atom();
        if (!take("^")) {
            return base;
        }
        const Expr raised_to = exponent(base);  // g++ 12 misplaces the clean-up of a list whose entry throws inside ?:
        return Expr::verbatim(Op::power, {base, raised_to});
    }

    /// x^2y and x^n y end the exponent early, as print does; e^-k t and 2^nk could go on.
    Expr exponent(const std::optional<Expr>& base) {
        if (ahead().is("*") || (ahead().is("{") && ahead(1).is("*"))) {
            fail("a star cannot be part of a name; write S_star for S^*");
        }
        const bool is_signed = ahead().is("-") || ahead().is("+");
        const Token& first = ahead(is_signed ? 1 : 0);
        Expr power = nested(&Parser::signed_factor);
        if (!begins_factor() || first.type == Token::Type::sign) {
            return power;
        }
        const bool is_apart = ahead().follows_space || ahead().type == Token::Type::sign;
        const bool is_clear = first.type == Token::Type::number ? is_apart || (base && !base->is_number() && !is_signed)
                                                                : is_apart && !is_signed;
        if (!base || !is_clear) {
            fail("it is open where the exponent ends; put it in brackets, or write * before the next factor");
        }
        return power;
    }

    Expr enclosed(const std::string& closing) {
        const bool outer = std::exchange(in_bars_, closing == "|");
        Expr inner = nested(&Parser::disjunction);
        expect(closing);
        in_bars_ = outer;
        return inner;
    }

    static std::string closing_of(const Token& opening) {
        return opening.is("(") ? ")" : (opening.is("[") ? "]" : "}");
    }

    Expr atom() {
        const Token& token = ahead();
        if (token.type == Token::Type::number) {
            return number();
        }
        if (token.type == Token::Type::name) {
            return named();
        }
        if (token.opens_bracket()) {
            ++at_;
            return enclosed(closing_of(token));
        }
        if (take("|")) {
            return Expr::verbatim(Op::abs, {enclosed("|")});
        }
        if (take("⌊") || take("⌈")) {
            return token.is("⌊") ? Expr::verbatim(Op::floor, {enclosed("⌋")})
                                 : Expr::verbatim(Op::ceil, {enclosed("⌉")});
        }
        if (take("\\frac")) {
            expect("{");
            const Expr numerator = enclosed("}");
            expect("{");
            return Expr::verbatim(Op::divide, {numerator, enclosed("}")});
        }
        if (take("\\sqrt")) {
            return root();
        }
        fail("expected a number, a name or '('");
    }

    Expr root() {
        if (ahead().is("[") && ahead(2).is("]") && ahead(3).is("{")) {
            ++at_;
            const Expr degree = enclosed("]");
            return Expr::verbatim(Op::power, {nested(&Parser::atom), Expr::verbatim(Op::divide, {Expr(1), degree})});
        }
        if (ahead().is("[")) {
            fail("write a root as sqrt(x) or x^(1/n)");
        }
        return Expr::verbatim(Op::sqrt, {ahead().opens_bracket() ? nested(&Parser::atom) : bare_argument()});
    }

    /// The x of √x and sin x, where nothing after it could belong to the argument too.
    Expr bare_argument() {
        Expr argument = nested(&Parser::atom);
        if (begins_factor() || ahead().is("^") || ahead().is("/") || ahead().is("*")) {
            fail("it is open where the function's argument ends; put it in brackets");
        }
        return argument;
    }

    Expr number() {
        const auto decimal = parse_decimal(ahead().text);
        if (!decimal) {
            fail("this is not a number");
        }
        ++at_;
        return Expr(decimal->value);
    }

    Expr named() {
        const Token& token = tokens_[at_++];
        const std::string& name = token.text;
        const bool is_declared = declared_.contains(name);
        if (const auto op = function_named(name)) {
            if (ahead().is("(") || (!is_declared && ahead().opens_bracket())) {
                return function(*op, arguments(), token.offset);
            }
            // Without declared names, any word may be a symbol.
            if (!is_declared && !declared_.empty() && ahead().is("^")) {
                fail("write the power after the argument: " + name + "(x)^2");
            }
            if (!is_declared && begins_factor()) {
                return function(*op, {bare_argument()}, token.offset);
            }
        }
        if (name == "pi" && !is_declared) {
            return Expr::verbatim(Op::pi, {});
        }
        if (name == time_name || (is_declared && !has_several_arguments())) {
            skip_time_argument(name);
        } else if (ahead().is("(")) {
            return used(Expr::call(name, arguments()), token);
        }
        return used(name.find('.') == std::string::npos ? Expr::symbol(name) : Expr::call(name, {}), token);
    }

    Expr used(const Expr& node, const Token& token) {
        names_.push_back({node, token.offset});
        return node;
    }

    [[nodiscard]] bool has_several_arguments() const {
        int depth = 0;
        for (std::size_t distance = 0; ahead().is("(") && ahead(distance).type != Token::Type::end; ++distance) {
            const Token& token = ahead(distance);
            depth += token.opens_bracket() ? 1 : (token.is(")") || token.is("]") || token.is("}") ? -1 : 0);
            if (depth == 0 || (depth == 1 && token.is(","))) {
                return depth == 1;
            }
        }
        return false;
    }

    /// After a declared name, (t) says nothing and (1 - p) is a factor; (0), (x) and (t - 1) may be either.
    void skip_time_argument(const std::string& name) {
        if (name != time_name && is_time_argument_ahead()) {
            at_ += 3;
            return;
        }
        const bool is_lone = ahead(2).is(")") || ahead(2).is("]");
        if ((ahead().is("(") || ahead().is("[")) && name != time_name && (is_lone || is_time_ahead(1))) {
            fail("this may be an argument of '" + name +
                 "' or a factor. For a product, write *. A name takes no "
                 "argument but (t): there are no delays and no functions of your own");
        }
    }

    std::vector<Expr> arguments() {
        const std::string closing = closing_of(tokens_[at_++]);
        const bool outer = std::exchange(in_bars_, false);
        std::vector<Expr> list;
        do {
            list.push_back(nested(&Parser::disjunction));
        } while (take(","));
        if (!take(closing)) {
            fail("expected ',' or '" + closing + "'");
        }
        in_bars_ = outer;
        return list;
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

    std::vector<Token> tokens_;
    const std::set<std::string>& declared_;
    std::size_t at_ = 0;
    int nesting_ = 0;
    bool in_bars_ = false;  ///< so that the next | closes an absolute value
    std::vector<NameUse> names_;
};

}  // namespace

ParsedExpression parse_with_positions(std::string_view text, const std::set<std::string>& declared) {
    return Parser(text, declared).parse();
}

Expr parse_expression(std::string_view text) { return parse_with_positions(text).expr; }

}  // namespace odeaudit
