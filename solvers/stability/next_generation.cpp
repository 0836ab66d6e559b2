#include "solvers/stability/next_generation.hpp"

#include <algorithm>

#include "solvers/linear/characteristic.hpp"

namespace odeaudit {
namespace {

/// tr(adj(zI − K)·change), which is minus the change of the characteristic polynomial (Jacobi's formula).
Coefficients adjugate_trace(const Spectrum& spectrum, const NumberRows& change) {
    Coefficients trace(spectrum.size());
    const NumberRows columns = transposed(change);
    for (std::size_t j = 0; j < spectrum.size(); ++j) {
        const Coefficients entry = adjugate_times(spectrum.matrix(), spectrum.coefficients(), columns[j])[j];
        std::ranges::transform(trace, entry, trace.begin(), std::plus<>());
    }
    return trace;
}

}  // namespace

std::optional<NextGeneration> NextGeneration::of(const InfectionSplit<Number>& split) {
    std::optional<NumberRows> inverse = solution_of(split.transitions, identity_rows<Number>(split.transitions.size()));
    if (!inverse) {
        return std::nullopt;
    }
    Spectrum spectrum(times_matrix(split.new_infections, *inverse));
    return NextGeneration(std::move(spectrum), std::move(*inverse));
}

std::optional<Number> NextGeneration::relative_change(const InfectionSplit<Number>& rates) const {
    // K' = (F' − K·V')·V⁻¹, and a simple root of χ moves by λ'/λ = tr(adj(λI − K)·K') / (λ·χ'(λ)).
    NumberRows change = times_matrix(spectrum_.matrix(), rates.transitions);
    for (std::size_t i = 0; i < change.size(); ++i) {
        std::ranges::transform(rates.new_infections[i], change[i], change[i].begin(), std::minus<>());
    }
    const Coefficients above = adjugate_trace(spectrum_, times_matrix(change, inverse_transitions_));
    Coefficients below = polynomial_derivative(spectrum_.coefficients());
    below.emplace_back(0);

    const Number radius = spectrum_.radius();
    std::optional<Number> result;
    for (const Eigenvalue& eigenvalue : spectrum_.distinct()) {
        if (is_less(eigenvalue.value.modulus(), radius) == Truth::yes) {
            continue;
        }
        const Number rate = quotient_at(above, below, eigenvalue).re;
        if (eigenvalue.multiplicity > 1 || !is_finite(rate) || (result && is_equal(*result, rate) == Truth::no)) {
            return std::nullopt;
        }
        result = result ? hull(*result, rate) : rate;
    }
    return result;
}

bool has_negative_entry(const NumberRows& matrix) {
    return std::ranges::any_of(matrix, [](const std::vector<Number>& row) {
        return std::ranges::any_of(row, [](const Number& entry) { return is_less(entry, Number(0)) == Truth::yes; });
    });
}

bool may_be_m_matrix(const NumberRows& matrix) {
    for (std::size_t i = 0; i < matrix.size(); ++i) {
        for (std::size_t j = 0; j < matrix.size(); ++j) {
            if (i != j && is_less(Number(0), matrix[i][j]) == Truth::yes) {
                return false;
            }
        }
    }
    const std::optional<NumberRows> inverse = solution_of(matrix, identity_rows<Number>(matrix.size()));
    return inverse && !has_negative_entry(*inverse);
}

}  // namespace odeaudit
