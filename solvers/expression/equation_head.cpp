#include "solvers/expression/equation_head.hpp"

#include "solvers/expression/names.hpp"
#include "solvers/expression/parser.hpp"

namespace odeaudit {

EquationHead parse_equation_head(std::string_view text) {
    const std::size_t equals = text.find('=');
    std::string left(text.substr(0, equals));
    std::erase(left, ' ');
    std::optional<std::string> state;
    if (left.ends_with('\'')) {
        state = as_name(left.substr(0, left.size() - 1));
    } else if (left.starts_with('d') && left.ends_with("/dt")) {
        state = as_name(left.substr(1, left.size() - 4));
    }
    if (!state || equals == std::string_view::npos) {
        throw SyntaxError("an equation begins with X' = or dX/dt =", 0);
    }
    return {*state, equals + 1};
}

}  // namespace odeaudit
