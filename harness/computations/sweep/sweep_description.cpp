#include "harness/computations/sweep/sweep_description.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "harness/support/text.hpp"
#include "solvers/expression/printer.hpp"

namespace odeaudit {
namespace {

struct SweepEnd {
    MeasuredPoint winner;
    std::string margin;
};

SweepEnd sweep_end(SolvedGrid& solved, Extreme extreme) {
    const std::vector<MeasuredPoint> leaders = solved.summary().leaders(extreme, 2);
    if (leaders.size() == 1) {
        return {leaders.front(), "the only point"};
    }
    const Contest& contest = solved.contest(extreme);
    if (contest.contenders.size() == 1) {
        return {leaders.front(),
                fmt::format("{:.3g} {} the runner-up, {}", std::abs(leaders[1].value - leaders[0].value),
                            extreme == Extreme::minimum ? "below" : "above",
                            solved.problem().grid.text_at(leaders[1].point))};
    }
    try {
        const std::vector<MeasuredPoint>& winners = solved.winners(extreme);
        return {winners.front(), winners.size() == 1 ? "by a margin that only a rerun at high precision shows"
                                                     : "tied with " + counted(winners.size() - 1, "other point")};
    } catch (const Undecided& reason) {
        return {leaders.front(), fmt::format("undecided: {}", reason.what())};
    }
}

std::vector<double> kept_values(const SweepGrid& grid, const GridPicture& picture, std::size_t position) {
    std::vector<double> values;
    for (const std::size_t coordinate : picture.kept(position)) {
        values.push_back(grid.axes()[picture.axes()[position]].rounded(coordinate));
    }
    return values;
}

Plot sweep_plot(const SolvedGrid& solved, const std::string& name, const MeasuredPoint& lowest,
                const MeasuredPoint& highest) {
    const SweepGrid& grid = solved.problem().grid;
    const GridPicture& picture = solved.summary().picture();
    const std::vector<std::size_t>& axes = picture.axes();
    const std::string measure = to_text(solved.problem().measure);
    const bool is_map = axes.size() == 2;
    Plot plot{.id = name + "-sweep",
              .title = fmt::format("{} over the sweep {}", measure, name),
              .x_label = grid.axes()[axes.front()].parameter(),
              .y_label = is_map ? grid.axes()[axes.back()].parameter() : measure};
    if (is_map) {
        plot.heat_map = {measure, kept_values(grid, picture, 0), kept_values(grid, picture, 1), picture.values()};
    } else {
        plot.series.push_back({measure, PlotSeries::Style::line, kept_values(grid, picture, 0), picture.values()});
    }
    if (is_map && grid.size() > grid.axes()[axes[0]].count() * grid.axes()[axes[1]].count()) {
        plot.note = "Each cell shows the least value over the other swept parameters.";
    }
    for (const auto& [label, marked] : {std::pair("minimum", lowest), std::pair("maximum", highest)}) {
        plot.series.push_back({label,
                               PlotSeries::Style::points,
                               {grid.rounded(marked.point, axes.front())},
                               {is_map ? grid.rounded(marked.point, axes.back()) : marked.value}});
    }
    return plot;
}

}  // namespace

std::string failures_text(const SolvedGrid& solved) {
    const GridSummary& summary = solved.summary();
    const SweepGrid& grid = solved.problem().grid;
    return fmt::format("{} of the {} of the sweep failed, first at {}: {}", summary.failed_count(),
                       counted(grid.size(), "point"), grid.text_at(summary.first_failed()), summary.first_failure());
}

void describe_sweep(SolvedGrid& solved, ComputationResult& result) {
    const GridSummary& summary = solved.summary();
    const SweepGrid& grid = solved.problem().grid;
    if (summary.failed_count() > 0) {
        result.warnings.push_back(failures_text(solved));
    }
    result.finding =
        fmt::format("{} of {} failed.", summary.failed_count() == 0 ? "None" : std::to_string(summary.failed_count()),
                    counted(grid.size(), "point"));
    if (summary.solved_count() == 0) {
        return;
    }
    const SweepEnd low = sweep_end(solved, Extreme::minimum);
    const SweepEnd high = sweep_end(solved, Extreme::maximum);
    const auto sentence = [&](Extreme extreme, const SweepEnd& end) {
        return fmt::format("The {} is {:.9g} at {} ({}). ", name_of(extreme), end.winner.value,
                           grid.text_at(end.winner.point), end.margin);
    };
    const double spread = std::abs(high.winner.value - low.winner.value);
    const std::string share =
        low.winner.value > 0 ? fmt::format(", {:.3g}% of the minimum", 100 * spread / low.winner.value) : "";
    result.finding = sentence(Extreme::minimum, low) + sentence(Extreme::maximum, high) +
                     fmt::format("The spread is {:.3g}{}. ", spread, share) + result.finding;
    result.facts.push_back(
        {"points run", solved.ran_in_lanes() ? "side by side, in double" : "one at a time, in double"});
    if (!summary.picture().axes().empty()) {
        result.plots.push_back(sweep_plot(solved, result.name, low.winner, high.winner));
    }
}

}  // namespace odeaudit
