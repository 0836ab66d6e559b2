#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "solvers/expression/syntax_error.hpp"

namespace odeaudit {

struct Token {
    enum class Type { number, name, sign, end };

    Type type = Type::end;
    /// A sign is an operator, a bracket, `\frac` or `\sqrt`, in one spelling whatever the notation.
    std::string text;
    std::size_t offset = 0;
    bool follows_space = false;

    [[nodiscard]] bool is(std::string_view sign) const { return type == Type::sign && text == sign; }
    [[nodiscard]] bool opens_bracket() const { return is("(") || is("[") || is("{"); }
};

/// Cuts plain, Unicode or LaTeX notation into tokens, of which the last is `end`. The `declared` names show
/// where 2E-3 could be a product. Throws SyntaxError.
[[nodiscard]] std::vector<Token> tokenize(std::string_view text, const std::set<std::string>& declared = {});

/// Puts each name in its declared spelling, and the factors in place of a run such as βSI. A name that fits
/// nothing stays. Throws SyntaxError, with the readings, if several fit.
[[nodiscard]] std::vector<Token> with_declared_names(const std::vector<Token>& tokens,
                                                     const std::set<std::string>& declared);

}  // namespace odeaudit
