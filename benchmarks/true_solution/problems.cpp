#include "benchmarks/true_solution/problems.hpp"

#include "solvers/expression/parser.hpp"
#include "solvers/expression/substitution.hpp"

namespace odeaudit::bench {
namespace {

std::vector<Rational> exact(const std::vector<const char*>& texts) {
    std::vector<Rational> values;
    values.reserve(texts.size());
    for (const char* text : texts) {
        values.push_back(parse_rational(text));
    }
    return values;
}

/// As a study would write it, with nothing gathered by hand.
void add_region(OdeSystem& system, int region, int regions) {
    Bindings names;
    for (const auto& [name, value] : {std::pair{"Pi", "4400"},
                                      {"mu", "0.0222"},
                                      {"c", "0.058"},
                                      {"muT", "0.139"},
                                      {"omega", "0.005"},
                                      {"f", "0.70"},
                                      {"q", "0.85"},
                                      {"nu", "0.00256"},
                                      {"p", "0.05"},
                                      {"beta", "0.00005"}}) {
        names[name] = parse_expression(value);
    }
    for (const std::string name : {"X", "L", "Ti", "Tn", "R"}) {
        system.states.push_back(name + std::to_string(region));
        names[name] = Expr::symbol(system.states.back());
    }
    names["lambda"] = names["beta"] * names["Ti"];
    if (regions > 1) {
        names["lambda"] =
            names["lambda"] + names["beta"] / 50 * Expr::symbol("Ti" + std::to_string((region + 1) % regions));
    }
    for (const char* rate :
         {"Pi - lambda*X - mu*X", "(1 - p)*lambda*X - (nu + mu)*L",
          "p*f*lambda*X + q*nu*L + omega*R - (mu + muT + c)*Ti",
          "p*(1 - f)*lambda*X + (1 - q)*nu*L + omega*R - (mu + muT + c)*Tn", "c*(Ti + Tn) - (2*omega + mu)*R"}) {
        system.rates.push_back(substitute(parse_expression(rate), names));
    }
}

}  // namespace

OdeSystem Problem::system() const {
    OdeSystem system;
    if (regions == 0) {
        system.states = {"x", "y", "z"};
        for (const char* rate : {"10*(y - x)", "x*(28 - z) - y", "x*y - 8/3*z"}) {
            system.rates.push_back(substitute(parse_expression(rate), {}));
        }
    }
    for (int region = 0; region < regions; ++region) {
        add_region(system, region, regions);
    }
    for (const Rational& value : initial()) {
        system.initial.emplace_back(value);
    }
    return system;
}

std::vector<Rational> Problem::initial() const {
    std::vector<Rational> values(regions == 0 ? 3 : 0, 1);
    for (int region = 0; region < regions; ++region) {
        values.insert(values.end(), {120'000, 0, 1 + region, 0, 0});
    }
    return values;
}

std::vector<Rational> Problem::constants() const {
    if (regions == 0) {
        return exact({"10", "28", "8/3"});
    }
    return exact({"4400", "0.0222", "0.00005", "0.000001", "0.95", "0.035", "0.015", "0.02476", "0.002176", "0.000384",
                  "0.005", "0.2192", "0.058", "0.0322"});
}

}  // namespace odeaudit::bench
