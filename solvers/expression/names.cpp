#include "solvers/expression/names.hpp"

#include "solvers/expression/parser.hpp"

namespace odeaudit {

std::optional<std::string> as_name(std::string_view written) {
    try {
        const Expr expr = parse_with_positions(written, {"pi"}).expr;
        return expr.op() == Op::symbol ? std::optional(expr.name()) : std::nullopt;
    } catch (const SyntaxError&) {
        return std::nullopt;
    }
}

std::vector<std::string> names_fitting(const std::string& name, const std::set<std::string>& declared) {
    return declared.contains(name) ? std::vector{name} : std::vector<std::string>{};
}

}  // namespace odeaudit
