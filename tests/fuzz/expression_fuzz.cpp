#include "solvers/expression/equation_head.hpp"
#include "solvers/expression/names.hpp"
#include "solvers/expression/parser.hpp"
#include "solvers/expression/printer.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace odeaudit {

void fuzz(std::string_view input) {
    static const std::set<std::string> declared{"S", "E", "I", "beta", "beta_1", "μ", "mu_h", "h", "x", "t"};
    try {
        require(parse_equation_head(input).right_side <= input.size());
    } catch (const SyntaxError& error) {
        require(error.offset() <= input.size());
    }
    ParsedExpression parsed;
    try {
        parsed = parse_with_positions(input, declared);
    } catch (const SyntaxError& error) {
        require(error.offset() <= input.size());
        return;
    }
    for (const NameUse& use : parsed.names) {
        if (use.node.op() == Op::call || !declared.contains(use.node.name())) {
            return;
        }
    }
    // Printing may add brackets, and so pass the limit on nesting, unless the expression is small.
    if (parsed.expr.tree_size() < max_expression_nesting / 2) {
        require(parse_with_positions(to_text(parsed.expr, std::string::npos), declared).expr == parsed.expr);
    }
}

}  // namespace odeaudit
