#include "solvers/stability/r0_formula.hpp"

#include <algorithm>

#include "solvers/expression/tape_runner.hpp"
#include "solvers/support/random.hpp"
#include "solvers/symbolic/expr_matrix.hpp"
#include "solvers/symbolic/simplify.hpp"

// Where K has no negative entry, the spectral radius of each irreducible diagonal block is a simple eigenvalue
// (Perron and Frobenius). A simple root cannot pass from one factor of the characteristic polynomial to another
// as the parameters move, so sample points show which factor holds it. Between blocks there is no such rule, and
// R0 is their maximum.

namespace odeaudit {
namespace {

constexpr int max_admissibility_trials = 400;
constexpr std::size_t admissible_points_wanted = 12;
constexpr const char* generation_variable = "$z";

NumberRows formula_values(const Rows<Expr>& matrix, const Bindings& point) {
    Substitution substitution(point);
    NumberRows values(matrix.size());
    for (std::size_t i = 0; i < matrix.size(); ++i) {
        for (const Expr& entry : matrix[i]) {
            values[i].push_back(evaluate_constant<Number>(substitution(entry)));
        }
    }
    return values;
}

std::vector<Bindings> admissible_points(const InfectionSplit<Expr>& split, const Bindings& typical) {
    std::vector<Expr> entries;
    for (const Rows<Expr>* matrix : {&split.new_infections, &split.transitions}) {
        for (const std::vector<Expr>& row : *matrix) {
            entries.insert(entries.end(), row.begin(), row.end());
        }
    }
    const std::set<std::string> symbols = symbols_in(entries);
    SeededRandom random(1);
    std::vector<Bindings> points;
    for (int trial = 0; trial < max_admissibility_trials && points.size() < admissible_points_wanted; ++trial) {
        Bindings point;
        for (const std::string& symbol : symbols) {
            // By turns: close to the typical value, below 1, and over four orders of magnitude.
            const Rational share = fraction(static_cast<long>(1 + random.below(996)), 997);
            const auto known = typical.find(symbol);
            if (trial % 3 == 0 && known != typical.end() && !known->second.is_zero()) {
                point[symbol] = known->second * Expr(Rational(1 - share / 100));
            } else {
                point[symbol] =
                    Expr(Rational(share * power_of_ten(trial % 3 == 2 ? static_cast<long>(random.below(5)) - 2 : 0)));
            }
        }
        const NumberRows births = formula_values(split.new_infections, point);
        const auto defined = [](const std::vector<Number>& row) {
            return std::ranges::all_of(row, [](const Number& entry) { return is_finite(entry); });
        };
        if (std::ranges::all_of(births, defined) && !has_negative_entry(births) &&
            may_be_m_matrix(formula_values(split.transitions, point))) {
            points.push_back(std::move(point));
        }
    }
    return points;
}

/// The monic irreducible factors of the characteristic polynomial, highest power first; none past the budget.
Rows<Expr> characteristic_factors(const Rows<Expr>& block) {
    Expr polynomial;
    for (const Expr& coefficient : characteristic_coefficients(block)) {
        polynomial = polynomial * Expr::symbol(generation_variable) + coefficient;
    }
    Rows<Expr> factors;
    for (const Factorization::Factor& factor : factorize(polynomial).value_or(Factorization{}).factors) {
        std::optional<std::vector<Expr>> coefficients = coefficients_in(factor.base, generation_variable);
        if (!coefficients) {
            return {};
        }
        if (coefficients->size() > 1) {
            std::vector<Expr>& monic = factors.emplace_back();
            for (auto power = coefficients->rbegin(); power != coefficients->rend(); ++power) {
                monic.push_back(simplify(*power / coefficients->back()));
            }
        }
    }
    return factors;
}

/// Whether the factor may hold the largest real root at one of the points.
std::vector<bool> dominant_factors(const Rows<Expr>& factors, const std::vector<Bindings>& points) {
    std::vector<bool> dominant(factors.size(), factors.size() == 1);
    for (std::size_t k = 0; k < points.size() && factors.size() > 1; ++k) {
        std::vector<Number> rightmost;
        Number greatest;
        for (const Coefficients& factor : formula_values(factors, points[k])) {
            rightmost.push_back(Spectrum::of_polynomial(factor).distinct().back().ranked.re);
            greatest = max(greatest, rightmost.back());
        }
        for (std::size_t i = 0; i < factors.size(); ++i) {
            dominant[i] = dominant[i] || is_less(rightmost[i], greatest) != Truth::yes;
        }
    }
    return dominant;
}

Expr largest_real_root(const std::vector<Expr>& monic) {
    if (monic.size() == 2) {
        return simplify(-monic[1]);
    }
    const Expr centre = simplify(-monic[1] / 2);
    return centre + fold(Op::sqrt, {centre.is_zero() ? simplify(-monic[2]) : pow(centre, 2) + simplify(-monic[2])});
}

}  // namespace

std::optional<Rows<Expr>> next_generation_formula(const InfectionSplit<Expr>& split) {
    const std::optional<ExprMatrix> inverted = inverse(split.transitions);
    return inverted ? std::optional(matrix_product(split.new_infections, *inverted)) : std::nullopt;
}

R0Formula r0_formula(const InfectionSplit<Expr>& split, const Bindings& typical) {
    const std::optional<Rows<Expr>> generation = next_generation_formula(split);
    if (!generation) {
        return {{}, "the matrix of transitions V is singular"};
    }
    const std::vector<Bindings> points = admissible_points(split, typical);
    if (points.empty()) {
        return {{}, "no parameter values were found at which F has no negative entry and V is an M-matrix"};
    }
    Rows<bool> nonzero(generation->size());
    for (std::size_t i = 0; i < nonzero.size(); ++i) {
        for (const Expr& entry : (*generation)[i]) {
            nonzero[i].push_back(!entry.is_zero());
        }
    }
    std::vector<Expr> roots;
    for (const std::vector<std::size_t>& block : irreducible_blocks(nonzero)) {
        const Rows<Expr> factors = block.size() == 1 ? Rows<Expr>{{1, -(*generation)[block[0]][block[0]]}}
                                                     : characteristic_factors(submatrix(*generation, block, block));
        if (factors.empty()) {
            return {{}, "the characteristic polynomial of the next-generation matrix is too large to factor"};
        }
        const std::vector<bool> dominant = dominant_factors(factors, points);
        for (std::size_t i = 0; i < factors.size(); ++i) {
            if (dominant[i] && factors[i].size() > 3) {
                return {{},
                        "R0 is a root of a polynomial of degree " + std::to_string(factors[i].size() - 1) +
                            ", and closed forms are found up to degree 2"};
            }
            const Expr root = dominant[i] ? largest_real_root(factors[i]) : Expr();
            if (!root.is_zero() && std::ranges::find(roots, root) == roots.end()) {
                roots.push_back(root);
            }
        }
    }
    Expr radius;
    for (const Expr& root : roots) {
        radius = radius.is_zero() ? root : fold(Op::max, {radius, root});
    }
    return {radius, {}};
}

}  // namespace odeaudit
