#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "harness/quantities/evaluator.hpp"

namespace odeaudit {

/// Computes quantities at high precision with an estimate of their error. Each call in a quantity is made in
/// a rough and a fine pass, whose difference becomes the radius; the arithmetic around the calls is exact or
/// in balls.
class Estimator {
public:
    Estimator(const Computations& computations, int digits, int jobs = 1, Bindings overrides = {});
    ~Estimator();

    /// An exact fraction, or a ball that should hold the truth. The precision is raised, at most twice and
    /// only while that can help, until the result `decides` and round-off has left it its digits.
    /// Throws Undecided.
    [[nodiscard]] Number estimate(const Expr& quantity, const std::function<bool(const Number&)>& decides = nullptr);

    /// The fine pass at the precision asked for.
    [[nodiscard]] Evaluator& fine();

    [[nodiscard]] int digits() const { return digits_; }

private:
    class Level;

    Level& level(std::size_t index);

    const Computations& computations_;
    int digits_;
    int jobs_;
    Bindings overrides_;
    std::vector<std::unique_ptr<Level>> levels_;
};

}  // namespace odeaudit
