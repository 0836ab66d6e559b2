#pragma once

#include <gtest/gtest.h>

#include <map>
#include <string>
#include <vector>

#include "tests/support/program.hpp"

// Small SBML files, built from parts. A formula is MathML, a bare id or numeral, or "@time".

namespace odeaudit::test {

[[nodiscard]] std::string element(const std::string& name, const std::string& content,
                                  const std::string& attributes = "");
[[nodiscard]] std::string math(const std::string& formula);
/// Applies a MathML operator ("times"), a function of the model ("f()") or a csymbol ("@rateOf").
[[nodiscard]] std::string op(const std::string& name, const std::vector<std::string>& operands);

[[nodiscard]] std::string compartment(const std::string& id, const std::string& size);
/// `attributes` replace the defaults: in compartment c, a concentration, free to react.
[[nodiscard]] std::string species(const std::string& id, std::map<std::string, std::string> attributes);
[[nodiscard]] std::string parameter(const std::string& id, const std::string& value = "");
[[nodiscard]] std::string function(const std::string& id, const std::vector<std::string>& arguments,
                                   const std::string& body);
[[nodiscard]] std::string rate_rule(const std::string& id, const std::string& formula);
[[nodiscard]] std::string assignment_rule(const std::string& id, const std::string& formula);
[[nodiscard]] std::string initial_assignment(const std::string& id, const std::string& formula);

struct ReactionParts {
    std::string reactant;  ///< attributes of a species reference; none if empty
    std::string product;
    std::string rate;
    std::string locals;
};
[[nodiscard]] std::string reaction(const std::string& id, const ReactionParts& parts);

struct EventParts {
    std::string trigger;
    std::map<std::string, std::string> assignments;
    bool initial_value = true;
    bool persistent = true;
    bool values_from_trigger_time = true;
    std::string extra;
};
[[nodiscard]] std::string event(const EventParts& parts);

struct ModelParts {
    std::string functions, compartments, species, parameters, initial_assignments, rules, reactions, events;
    std::string attributes;
};
/// A file of Level 3 Version 2.
[[nodiscard]] std::string sbml(const ModelParts& parts);

[[nodiscard]] ProgramRun import_of(const std::string& file_content);

/// Whether the imported model, solved to that time, gives each column its closed form to 20 digits.
[[nodiscard]] testing::AssertionResult reaches(const std::string& file_content, const std::string& time,
                                               const std::map<std::string, std::string>& closed_forms);

/// Whether the import ends with status 2, no output, and a message that holds the words.
[[nodiscard]] testing::AssertionResult is_refused(const std::string& file_content, const std::string& words);

}  // namespace odeaudit::test
