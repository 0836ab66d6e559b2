#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace odeaudit {

struct EquationHead {
    std::string state;
    std::size_t right_side = 0;  ///< the byte after the '='
};

/// Reads the left side of `X' = …`, `dX/dt = …`, `\dot{X} = …` and their like. Throws SyntaxError.
[[nodiscard]] EquationHead parse_equation_head(std::string_view text);

}  // namespace odeaudit
