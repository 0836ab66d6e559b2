#pragma once

#include <optional>
#include <string>

#include "solvers/control/descent.hpp"
#include "solvers/control/extremal.hpp"

namespace odeaudit {

inline constexpr std::size_t least_descent_cells = 200;
inline constexpr std::size_t max_descent_cells = 8'000;
inline constexpr int max_descent_steps = 150;

/// The best piecewise constant control that descents from several starts reach.
struct GlobalStart {
    std::optional<std::string> failure;
    Descent best;
    int starts = 0;
    int worse_minima = 0;    ///< starts that ended in a local optimum with a worse objective
    bool has_rival = false;  ///< a different control is as good, as far as the cells can tell
};

/// Uses at least that many cells, and more where the equations are fast.
[[nodiscard]] GlobalStart find_global_start(const CanonicalSystem& system, CellModel& model, std::size_t cells);

/// The descent's states and adjoints as a piecewise linear curve, with an arc for each cell.
[[nodiscard]] Extremal<double> sketch_of(const CanonicalSystem& system, const Descent& descent);

}  // namespace odeaudit
