#include "harness/quantities/estimator.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "harness/quantities/arithmetic.hpp"
#include "harness/support/text.hpp"
#include "solvers/expression/printer.hpp"
#include "solvers/numbers/interval.hpp"

namespace odeaudit {
namespace {

// At the default of 50 digits the passes take three and four limbs.
constexpr int rough_guard_digits = 6;
constexpr int fine_guard_digits = 14;
constexpr std::size_t level_count = 3;

bool is_at_most(const Ball& a, const Ball& b) { return is_less(b.midpoint(), a.midpoint()) == Truth::no; }

/// The fine value with the difference of the passes as its error. That holds only if the passes are
/// converging: two results that have lost all their digits can lie close together by chance.
std::optional<Number> reconcile(const Number& rough, const Number& fine, int rough_digits) {
    if (rough.is_exact() && fine.is_exact()) {
        return rough.exact() == fine.exact() ? std::optional(fine) : std::nullopt;
    }
    if (fine.is_exact() && rough.ball().overlaps(fine.ball())) {
        return fine;
    }
    const Ball size = abs(fine.ball().midpoint());
    const Ball gap = abs(fine.ball().midpoint() - rough.ball().midpoint());
    const Ball rounding = size * Ball(power_of_ten(2 - working_digits()));
    const bool digits_agree = is_at_most(gap * 10'000, size);
    const bool within_own_errors = rough.ball().overlaps(fine.ball());
    const bool falls_to_zero = is_at_most(size * 1'000, gap) || is_at_most(gap, Ball(power_of_ten(4 - rough_digits)));
    if (!digits_agree && !within_own_errors && !falls_to_zero) {
        return std::nullopt;
    }
    return fine.ball().widened(gap * 2 + rounding);
}

}  // namespace

class Estimator::Level {
public:
    Level(const Computations& computations, int digits, int jobs, int refinement, const Bindings& overrides)
        : rough_(computations, {Pass::Arithmetic::high_precision, digits + rough_guard_digits, false, jobs, refinement},
                 overrides),
          fine_(computations, {Pass::Arithmetic::high_precision, digits + fine_guard_digits, true, jobs, refinement},
                overrides) {}

    Evaluator& fine() { return fine_; }

    Number estimate(const Expr& quantity) {
        const PrecisionScope precision(fine_.pass().digits);
        used_.clear();
        has_own_error_ = false;
        return evaluate_around(fine_.written_out(quantity), [this](const Expr& leaf) { return estimate_leaf(leaf); });
    }

    /// Whether the runs behind the last estimate gain from more digits.
    bool is_refinable() {
        const PrecisionScope precision(fine_.pass().digits);
        return std::ranges::all_of(used_, [this](const std::string& name) { return fine_.run(name).is_refinable(); });
    }

    /// Whether a run behind the last estimate said that something other than round-off limits it.
    [[nodiscard]] bool has_own_error() const { return has_own_error_; }

private:
    /// Where only the rough pass fails, it is for want of digits.
    Number rough_value(const Expr& leaf) {
        try {
            return rough_.value(leaf);
        } catch (const Undecided& error) {
            throw Imprecise(
                fmt::format("{} does not settle: with fewer digits, {}", in_quotes(to_text(leaf, 100)), error.what()));
        }
    }

    Number estimate_leaf(const Expr& leaf) {
        const Number fine = fine_.value(leaf);
        for (const std::string& name : computations_in(leaf)) {
            used_.insert(name);
        }
        has_own_error_ = has_own_error_ || !has_digits(fine, fine_.pass().digits / 3);
        const Number rough = rough_value(leaf);
        if (auto value = reconcile(rough, fine, rough_.pass().digits)) {
            return std::move(*value);
        }
        throw Imprecise(fmt::format("{} does not settle: it is {:.6g} at {} digits and {:.6g} at {}",
                                    in_quotes(to_text(leaf, 100)), to_double(rough), rough_.pass().digits,
                                    to_double(fine), fine_.pass().digits));
    }

    Evaluator rough_;
    Evaluator fine_;
    std::set<std::string> used_;
    bool has_own_error_ = false;
};

Estimator::Estimator(const Computations& computations, int digits, int jobs, Bindings overrides)
    : computations_(computations),
      digits_(digits),
      jobs_(jobs),
      overrides_(std::move(overrides)),
      levels_(level_count) {}

Estimator::~Estimator() = default;

Estimator::Level& Estimator::level(std::size_t index) {
    if (!levels_[index]) {
        const int extra = std::clamp(digits_, 50, 200) * ((1 << index) - 1);
        levels_[index] =
            std::make_unique<Level>(computations_, digits_ + extra, jobs_, static_cast<int>(index), overrides_);
    }
    return *levels_[index];
}

Evaluator& Estimator::fine() { return level(0).fine(); }

Number Estimator::estimate(const Expr& quantity, const std::function<bool(const Number&)>& decides) {
    std::optional<Number> best;
    for (std::size_t index = 0; index < level_count; ++index) {
        Level& current = level(index);
        const auto is_last = [&] { return index + 1 == level_count || !current.is_refinable(); };
        try {
            best = current.estimate(quantity);
            const bool is_decided = !decides || decides(*best);
            if (best->is_exact() || (is_decided && (has_digits(*best, digits_) || current.has_own_error())) ||
                is_last()) {
                break;
            }
        } catch (const Imprecise&) {
            if (is_last()) {
                throw;
            }
        } catch (const Undecided&) {
            if (!best) {
                throw;
            }
            break;  // the higher precision ran into a budget
        }
    }
    return best.value();
}

}  // namespace odeaudit
