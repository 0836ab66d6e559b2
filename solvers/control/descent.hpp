#pragma once

#include <vector>

#include "solvers/control/cell_model.hpp"

namespace odeaudit {

/// A control that is constant on equal cells, and what follows from it.
struct CellPath {
    double cell_length = 0;
    /// The arguments of each cell, and then the final state with the last controls.
    std::vector<std::vector<double>> points;
    std::vector<double> costs;  ///< of each cell
    double cost = 0;            ///< infinite if the path ends early, where it stopped being finite
    double cost_scale = 0;      ///< the sum of the sizes of its terms

    [[nodiscard]] std::size_t cells() const { return costs.size(); }
};

struct Descent {
    enum class Outcome {
        minimum,     ///< stationary, and the second variation is positive: no conjugate point
        unfinished,  ///< out of steps, or no step helps
        unbounded,
    };

    Outcome outcome = Outcome::unfinished;
    CellPath path;
    std::vector<std::vector<double>> adjoints;  ///< of the cost, at each point; empty if they were never found
    /// For each cell, how each control should answer a change of each state, row by row.
    std::vector<std::vector<double>> gains;
};

/// The path from these controls, one list per cell.
[[nodiscard]] CellPath cell_path(const CanonicalSystem& system, CellModel& model,
                                 const std::vector<std::vector<double>>& controls, double cell_length);

/// Lowers the cost of a finite path by differential dynamic programming: Newton's method in feedback form,
/// which is why it stays well conditioned under unstable dynamics and heavy terminal costs.
[[nodiscard]] Descent descend(const CanonicalSystem& system, CellModel& model, CellPath start, int max_steps);

}  // namespace odeaudit
