#pragma once

#include <string>
#include <vector>

namespace odeaudit {

struct PlotSeries {
    enum class Style { line, dashed, points, line_and_points };

    std::string label;
    Style style = Style::line;
    std::vector<double> x;
    std::vector<double> y;  ///< NaN leaves a gap
};

/// Values on a grid: values[row * x.size() + column] belongs to (x[column], y[row]); NaN where there is none.
struct HeatMap {
    std::string label;
    std::vector<double> x;
    std::vector<double> y;
    std::vector<double> values;
};

/// A picture as data. The reports draw it.
struct Plot {
    std::string id;  ///< unique in its study
    std::string title;
    std::string where;
    std::string note;
    std::string x_label;
    std::string y_label;
    bool log_x = false;
    bool log_y = false;
    bool complex_plane = false;  ///< show both axes through zero, and mark the unstable half
    std::vector<PlotSeries> series;
    HeatMap heat_map;  ///< drawn under the series unless it is empty
};

}  // namespace odeaudit
