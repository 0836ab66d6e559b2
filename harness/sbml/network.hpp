#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "harness/sbml/names.hpp"
#include "harness/sbml/screened_xml.hpp"
#include "solvers/expression/expr.hpp"

// What an SBML file says, free of libSBML's types: names are the study's, and functions are inlined.

namespace odeaudit::sbml {

/// The call by which a formula asks for the time derivative of a symbol.
inline constexpr const char* rate_of_call = "rateOf";

/// A compartment, species, parameter or named stoichiometry.
struct Variable {
    std::string name;
    std::string label;  ///< its name in words, and its unit
    std::optional<Literal> value;
    std::optional<Expr> initial_assignment;
    std::optional<Expr> assignment_rule;
    std::optional<Expr> rate_rule;

    [[nodiscard]] bool has_value() const { return value || initial_assignment || assignment_rule; }
    [[nodiscard]] bool has_formula() const { return initial_assignment || assignment_rule || rate_rule; }
};

struct Substance {
    Variable variable;
    std::string amount;  ///< the names of its two measures
    std::string concentration;
    std::optional<std::string> compartment;  ///< none if that is a point, which has no size
    bool means_amount = false;               ///< in formulas; a concentration otherwise
    bool value_is_amount = false;
    bool reacts = false;  ///< neither constant nor on the boundary
    std::optional<Expr> conversion_factor;
};

struct Participant {
    std::string species;
    Expr stoichiometry;
    bool consumed = false;
};

struct Process {
    std::string name;
    std::string label;
    Expr rate;  ///< in amount per time
    std::vector<Participant> participants;
};

struct Occurrence {
    std::string label;
    Expr trigger;
    std::vector<std::pair<std::string, Expr>> assignments;
    bool at_start = false;
    bool persistent = true;
    bool values_from_trigger_time = true;
};

struct Network {
    std::string id;
    std::string title;
    std::vector<std::string> remarks;
    Names names;
    std::vector<Variable> variables;  ///< all but the species
    std::vector<Substance> species;
    std::vector<Process> reactions;
    std::vector<Occurrence> events;
};

/// Reads the bytes of an SBML file. Throws InputError for a fault, and for what a study cannot represent.
[[nodiscard]] Network read_network(std::string_view bytes);

}  // namespace odeaudit::sbml
