#pragma once

#include <map>
#include <string>
#include <vector>

namespace odeaudit::test {

/// A model with its recipe and the layout of its table, as plain text. Mistakes are planted in that text, so
/// that they owe nothing to the code that looks for them.
struct TrialModel {
    struct Equation {
        std::string state;
        std::vector<std::string> terms;  ///< each a sign and a product
    };

    std::string name;
    std::vector<Equation> equations;
    std::map<std::string, std::string> parameters;
    std::map<std::string, std::string> initial;
    std::string method;  ///< empty for the true solution
    std::string step;
    std::string row_distance;
    int rows = 0;
    std::string tableau;  ///< the members of a tableau that `method` names, if it is not built in
    std::vector<std::string> rounded;
};

[[nodiscard]] const std::vector<TrialModel>& trial_models();

/// An epidemic in three groups and a reservoir: 10 states, 20 parameters, 1000 steps of RK4.
[[nodiscard]] TrialModel large_trial_model();

/// A study whose computation `run` has the claims given as JSON.
[[nodiscard]] std::string study_text(const TrialModel& model, const std::vector<std::string>& claims);

}  // namespace odeaudit::test
