#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

/// The public interface of `odeaudit::solvers`, which later releases keep. Numbers and expressions are text
/// in the expression language of studies, so that no digit is lost on the way in or out. Bad input throws
/// std::invalid_argument. Every function may be called from several threads at once.
namespace odeaudit::solvers {

/// x′ = rate(x, t), from the time `from`.
struct Problem {
    struct State {
        std::string name;
        std::string rate;     ///< in the states, the parameters and `t`
        std::string initial;  ///< in the parameters
    };

    std::vector<State> states;
    std::map<std::string, std::string> parameters = {};  ///< each a constant expression, such as "1/14"
    std::string from = "0";
};

struct SolveOptions {
    int digits = 50;
    /// A built-in Runge–Kutta method, such as "rk4", which needs a `step`. Empty for the true solution.
    std::string method = {};
    std::string step = {};
};

struct Solution {
    /// rows[i][j] is state j at time i, in decimal, with only the digits on which two runs at different
    /// precisions agree. Rows from a `failure` on are missing.
    std::vector<std::vector<std::string>> rows;
    std::optional<std::string> failure;
};

/// The solution at the times, the last of which ends the run.
[[nodiscard]] Solution solve(const Problem& problem, const std::vector<std::string>& times,
                             const SolveOptions& options = {});

/// The truth is proven to lie within `error` of `value`.
struct Enclosed {
    std::string value;
    std::string error;
};

/// The true solution at one time, by the validated Taylor method; nothing where that method has no proof.
[[nodiscard]] std::optional<std::vector<Enclosed>> enclose(const Problem& problem, const std::string& time,
                                                           int digits = 50);

/// The value of an expression without symbols; nothing if it has none.
[[nodiscard]] std::optional<Enclosed> evaluate(const std::string& expression, int digits = 50);

/// ∂expression/∂symbol.
[[nodiscard]] std::string differentiate(const std::string& expression, const std::string& symbol);

}  // namespace odeaudit::solvers
