#include <algorithm>
#include <cmath>

#include "harness/computations/stepping/scheme_recipe.hpp"
#include "harness/computations/sweep/sweep_problem.hpp"
#include "harness/quantities/evaluator.hpp"
#include "solvers/lanes/jump_guard.hpp"
#include "solvers/support/errors.hpp"

namespace odeaudit {
namespace {

/// Whether a comparison, floor or ceil takes a rounded result. Parameters are worked out exactly and then rounded
/// once, like the time, so ties between those stay ties.
bool has_jump_on_rounded_result(const std::vector<Expr>& expressions, const std::set<std::string>& parameters) {
    const auto is_rounded_once = [&](const Expr& operand) {
        return operand == Expr::symbol(time_name) ||
               (computations_in(operand).empty() && std::ranges::includes(parameters, symbols_in(operand)));
    };
    return std::ranges::any_of(postorder(expressions), [&](const Expr& node) {
        return is_jump(node.op()) && !std::ranges::all_of(node.operands(), is_rounded_once);
    });
}

/// A true solution locates its switches, so round-off hardly moves them. A recipe in steps moves them by a step.
bool steps_across_a_jump(const Computation& computation) {
    const auto* const scheme = dynamic_cast<const SchemeRecipe*>(&computation.recipe());
    if (scheme == nullptr && !computation.recipe().true_counterpart() && computation.kind() != "convergence") {
        return false;
    }
    const ResolvedModel model(computation.model());
    std::vector<Expr> parts = model.equations;
    for (const Event& event : model.events) {
        parts.push_back(event.when);
    }
    Substitution with_own_time;
    if (scheme != nullptr) {
        std::ranges::transform(scheme->settings().update, std::back_inserter(parts), &SchemeLine::value);
        with_own_time.bind(time_name, Expr::symbol("t@listing"));  // which may add it up
    }
    std::ranges::transform(parts, parts.begin(), [&](const Expr& part) { return with_own_time(model.expanded(part)); });
    return has_jump_on_rounded_result(parts, model.parameter_names());
}

/// The runs and the extrema over time do not tell how near they came to a jump, so having one must do.
bool hides_a_jump(const Expr& written_measure) {
    return std::ranges::any_of(postorder(written_measure), [](const Expr& node) {
        return node.op() == Op::call && has_jump_on_rounded_result(node.operands(), {});
    });
}

bool is_near_a_jump(const Expr& measure, Evaluator& evaluator) {
    const Expr written = evaluator.written_out(measure);
    const auto [values, doubt] = guarded({written}, [](const std::string&) { return SymbolRole::parameter; });
    try {
        return hides_a_jump(written) || to_double(evaluator.value(doubt)) != 0 ||
               (values.front() != written &&
                to_double(evaluator.value(values.front())) != to_double(evaluator.value(written)));
    } catch (const Undecided&) {
        return true;
    }
}

class GeneralPointSolver final : public PointSolver {
public:
    explicit GeneralPointSolver(const SweepProblem& problem)
        : problem_(problem),
          always_doubts_(std::ranges::any_of(computations_in(problem.measure), [&](const std::string& name) {
              return steps_across_a_jump(problem.computations.at(name));
          })) {}

    [[nodiscard]] std::unique_ptr<PointSolver> clone() const override {
        return std::make_unique<GeneralPointSolver>(*this);
    }
    [[nodiscard]] std::size_t batch_size() const override { return 1; }
    [[nodiscard]] std::size_t rerun_capacity() const override { return 512; }

    [[nodiscard]] std::vector<PointOutcome> solve(std::span<const std::size_t> points,
                                                  RoundingDirection /*rounding*/) override {
        try {
            Evaluator evaluator(problem_.computations, Pass{}, problem_.overrides_at(points.front()));
            const double value = to_double(evaluator.value(problem_.measure));
            if (!std::isfinite(value)) {
                return {{0, "the measure is too large for double precision", true}};
            }
            return {{value, "", always_doubts_ || is_near_a_jump(problem_.measure, evaluator)}};
        } catch (const Undecided& reason) {
            return {{0, reason.what(), true}};
        } catch (const LimitError& limit) {
            return {{0, limit.what(), false}};
        }
    }

private:
    const SweepProblem& problem_;
    bool always_doubts_;
};

}  // namespace

std::unique_ptr<PointSolver> general_point_solver(const SweepProblem& problem) {
    return std::make_unique<GeneralPointSolver>(problem);
}

}  // namespace odeaudit
