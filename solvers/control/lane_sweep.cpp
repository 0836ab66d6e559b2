#include "solvers/control/lane_sweep.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "solvers/control/textbook_sweep.hpp"
#include "solvers/lanes/vectors.hpp"

namespace odeaudit {
namespace {

/// Replaces stored values by new ones, adds to Σ|new − old| and Σ|new|, and hands the first few on.
struct SettleKernel {
    template <class V>
    [[gnu::always_inline]] static void run(std::span<const Lanes> values, Lanes* stored, Lanes* sums,
                                           std::span<Lanes> carried) {
        for (std::size_t column = 0; column < values.size(); ++column) {
#pragma GCC unroll 16
            for (std::size_t part = 0; part < V::count; ++part) {
                const typename V::Vector value = V::of(values[column])[part];
                typename V::Vector change;
                typename V::Vector size;
                V::magnitude(change, value - V::of(stored[column])[part]);
                V::magnitude(size, value);
                V::of(sums[2 * column])[part] += change;
                V::of(sums[2 * column + 1])[part] += size;
                V::of(stored[column])[part] = value;
                if (column < carried.size()) {
                    V::of(carried[column])[part] = value;
                }
            }
        }
    }
};

/// Makes the present values the previous ones, which follow them, and takes new ones from a row of the grid.
struct ShiftKernel {
    template <class V>
    [[gnu::always_inline]] static void run(std::span<const std::size_t> columns, const Lanes* row, Lanes* present) {
        for (std::size_t index = 0; index < columns.size(); ++index) {
#pragma GCC unroll 16
            for (std::size_t part = 0; part < V::count; ++part) {
                V::of(present[columns.size() + index])[part] = V::of(present[index])[part];
                V::of(present[index])[part] = V::of(row[columns[index]])[part];
            }
        }
    }
};

/// `half_step` counts half steps from the start; `direction` is that in which the stage moves.
void set_stage_times(LaneStage& stage, const Progression& half_steps, std::size_t half_step, int direction) {
    if (stage.uses_time) {
        for (Lanes& time : stage.runner.variables().last(3)) {
            time.fill(half_steps[half_step]);
            half_step -= direction;
        }
    }
}

}  // namespace

LaneSweep::LaneSweep(const ControlProblem& problem, const std::vector<std::string>& parameters,
                     const LaneSweepOptions& options)
    : options_(options),
      state_count_(problem.states.size()),
      control_count_(problem.controls.size()),
      half_steps_(0, options.step / 2, 2 * options.steps),
      tapes_(lane_sweep_tapes(problem, parameters, options)) {}

std::size_t LaneSweep::operations_per_iteration() const {
    return options_.steps * (tapes_.forward.runner.operation_count() + tapes_.backward.runner.operation_count());
}

LaneSweep::Result LaneSweep::run(std::span<const Lanes> parameters, const Request& request) {
    Result result{.samples = std::vector<Lanes>(request.samples.size())};
    start(parameters);
    std::size_t running = lane_count;
    for (int iteration = 1; iteration <= max_sweep_iterations && running > 0; ++iteration) {
        sums_.assign(2 * width(), Lanes{});
        sweep_forward();
        sweep_backward();
        std::optional<Lanes> objectives;
        for (std::size_t lane = 0; lane < lane_count; ++lane) {
            if (result.status[lane] != Status::not_converged) {
                continue;
            }
            result.status[lane] = status_of(lane);
            result.iterations[lane] = iteration;
            running -= result.status[lane] == Status::not_converged ? 0 : 1;
            for (std::size_t index = 0; index < request.samples.size(); ++index) {
                result.samples[index][lane] = row(request.samples[index].point)[request.samples[index].column][lane];
            }
            if (request.objective && result.status[lane] == Status::converged) {
                objectives = objectives ? *objectives : objective();
                result.objective[lane] = (*objectives)[lane];
            }
        }
    }
    return result;
}

void LaneSweep::start(std::span<const Lanes> parameters) {
    for (LaneStage* stage : {&tapes_.initial, &tapes_.forward, &tapes_.last, &tapes_.backward, &tapes_.costs}) {
        std::ranges::copy(parameters, stage->runner.parameters().begin());
        stage->runner.prepare();
    }
    grid_.assign((options_.steps + 1) * width(), Lanes{});
    std::ranges::copy(tapes_.initial.runner.outputs(), row(0));
}

void LaneSweep::load(LaneStage& stage, std::size_t point) {
    run_kernel<ShiftKernel>(options_.instruction_set, std::span<const std::size_t>(stage.columns), row(point),
                            stage.runner.variables().data() + stage.carried_count);
}

void LaneSweep::settle(std::span<const Lanes> values, std::size_t point, std::size_t first_column, Lanes* carried) {
    run_kernel<SettleKernel>(options_.instruction_set, values, row(point) + first_column, &sums_[2 * first_column],
                             std::span(carried, state_count_));
}

void LaneSweep::sweep_forward() {
    LaneStage& stage = tapes_.forward;
    Lanes* const states = stage.runner.variables().data();
    load(stage, 0);
    settle(tapes_.initial.runner.outputs(), 0, 0, states);
    for (std::size_t point = 1; point <= options_.steps; ++point) {
        load(stage, point);
        set_stage_times(stage, half_steps_, 2 * point, 1);
        // The controls end a row and the states begin the next, so that what lies ahead is in one piece.
        const std::size_t ahead = point + 1 < options_.steps ? control_count_ + state_count_ : 0;
        stage.runner.run({row(std::min(point + 1, options_.steps)) + 2 * state_count_, ahead});
        settle(stage.runner.outputs(), point, 0, states);
    }
}

void LaneSweep::sweep_backward() {
    LaneStage& stage = tapes_.backward;
    Lanes* const adjoints = stage.runner.variables().data();
    load(stage, options_.steps);
    load(tapes_.last, options_.steps);
    set_stage_times(tapes_.last, half_steps_, 2 * options_.steps, 0);
    tapes_.last.runner.run();
    settle(tapes_.last.runner.outputs(), options_.steps, state_count_, adjoints);
    for (std::size_t point = options_.steps; point-- > 0;) {
        load(stage, point);
        set_stage_times(stage, half_steps_, 2 * point, -1);
        stage.runner.run({row(point < 2 ? 0 : point - 2), width()});
        settle(stage.runner.outputs(), point, state_count_, adjoints);
    }
}

LaneSweep::Status LaneSweep::status_of(std::size_t lane) const {
    Status status = Status::converged;
    for (std::size_t column = 0; column < width(); ++column) {
        const double change = sums_[2 * column][lane];
        const double size = sums_[2 * column + 1][lane];
        if (!std::isfinite(size)) {
            return Status::not_finite;
        }
        if (change > options_.tolerance * size) {
            status = Status::not_converged;
        }
    }
    return status;
}

Lanes LaneSweep::objective() {
    LaneStage& stage = tapes_.costs;
    const std::span<const Lanes> costs = stage.runner.outputs();
    Lanes sum{};
    for (std::size_t point = 0; point <= options_.steps; ++point) {
        load(stage, point);
        set_stage_times(stage, half_steps_, 2 * point, 0);
        stage.runner.run();
        const double weight = point == 0 || point == options_.steps ? 0.5 : 1;
        for (std::size_t lane = 0; lane < lane_count; ++lane) {
            sum[lane] += weight * costs[0][lane];
        }
    }
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
        sum[lane] = sum[lane] * half_steps_[2] + costs[1][lane];
    }
    return sum;
}

}  // namespace odeaudit
