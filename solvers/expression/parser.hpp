#pragma once

#include <set>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "solvers/expression/expr.hpp"

namespace odeaudit {

/// The deepest nesting of brackets, signs and powers in one expression.
inline constexpr int max_expression_nesting = 200;

class SyntaxError : public std::runtime_error {
public:
    SyntaxError(const std::string& message, std::size_t offset) : std::runtime_error(message), offset_(offset) {}
    /// In bytes from the start of the text.
    [[nodiscard]] std::size_t offset() const { return offset_; }

private:
    std::size_t offset_;
};

/// Where the text names a symbol or a call.
struct NameUse {
    Expr node;
    std::size_t offset;
};

struct ParsedExpression {
    Expr expr;  ///< as written: nothing is folded
    std::vector<NameUse> names;
};

/// Parses the expression language (docs/study-format.md). `declared` holds the names that the text may use,
/// which settle what notation leaves open; any other name still becomes a symbol, for the caller to refuse.
/// Throws SyntaxError.
[[nodiscard]] ParsedExpression parse_with_positions(std::string_view text, const std::set<std::string>& declared = {});

[[nodiscard]] Expr parse_expression(std::string_view text);

}  // namespace odeaudit
