#include "tests/harness/sbml/sbml_files.hpp"

#include <cctype>

#include "harness/support/text.hpp"
#include "tests/support/numbers.hpp"

namespace odeaudit::test {
namespace {

std::string attribute(const std::string& name, const std::string& value) {
    return value.empty() ? "" : " " + name + "='" + value + "'";
}

std::string truth_attribute(const std::string& name, bool value) { return attribute(name, value ? "true" : "false"); }

std::string as_mathml(const std::string& formula) {
    if (formula.starts_with('<')) {
        return formula;
    }
    if (formula.starts_with('@')) {
        return element("csymbol", "x",
                       "encoding='text' definitionURL='http://www.sbml.org/sbml/symbols/" + formula.substr(1) + "'");
    }
    return element(std::isalpha(formula.front()) != 0 ? "ci" : "cn", formula);
}

std::string list_of(const std::string& kind, const std::string& items) {
    return items.empty() ? "" : element("listOf" + kind, items) + "\n";
}

std::string reference_to(const std::string& attributes) {
    return attributes.empty() ? "" : element("speciesReference", "", attributes + " constant='false'");
}

}  // namespace

std::string element(const std::string& name, const std::string& content, const std::string& attributes) {
    return "<" + name + " " + attributes + ">" + content + "</" + name + ">";
}

std::string math(const std::string& formula) {
    return element("math", as_mathml(formula), "xmlns='http://www.w3.org/1998/Math/MathML'");
}

std::string op(const std::string& name, const std::vector<std::string>& operands) {
    std::string content = name.starts_with('@') ? as_mathml(name) : "<" + name + "/>";
    if (name.ends_with("()")) {
        content = element("ci", name.substr(0, name.size() - 2));
    }
    for (const std::string& operand : operands) {
        content += as_mathml(operand);
    }
    return element("apply", content);
}

std::string compartment(const std::string& id, const std::string& size) {
    return element("compartment", "", attribute("id", id) + attribute("size", size) + " constant='false'");
}

std::string species(const std::string& id, std::map<std::string, std::string> attributes) {
    attributes.insert({{"compartment", "c"},
                       {"hasOnlySubstanceUnits", "false"},
                       {"boundaryCondition", "false"},
                       {"constant", "false"}});
    std::string text = attribute("id", id);
    for (const auto& [name, value] : attributes) {
        text += attribute(name, value);
    }
    return element("species", "", text);
}

std::string parameter(const std::string& id, const std::string& value) {
    return element("parameter", "", attribute("id", id) + attribute("value", value) + " constant='false'");
}

std::string function(const std::string& id, const std::vector<std::string>& arguments, const std::string& body) {
    std::string variables;
    for (const std::string& argument : arguments) {
        variables += element("bvar", as_mathml(argument));
    }
    return element("functionDefinition", math(element("lambda", variables + as_mathml(body))), attribute("id", id));
}

std::string rate_rule(const std::string& id, const std::string& formula) {
    return element("rateRule", math(formula), attribute("variable", id));
}

std::string assignment_rule(const std::string& id, const std::string& formula) {
    return element("assignmentRule", math(formula), attribute("variable", id));
}

std::string initial_assignment(const std::string& id, const std::string& formula) {
    return element("initialAssignment", math(formula), attribute("symbol", id));
}

std::string reaction(const std::string& id, const ReactionParts& parts) {
    const std::string law = element("kineticLaw", math(parts.rate) + list_of("LocalParameters", parts.locals));
    return element(
        "reaction",
        list_of("Reactants", reference_to(parts.reactant)) + list_of("Products", reference_to(parts.product)) + law,
        attribute("id", id) + " reversible='false'");
}

std::string event(const EventParts& parts) {
    std::string assignments;
    for (const auto& [target, formula] : parts.assignments) {
        assignments += element("eventAssignment", math(formula), attribute("variable", target));
    }
    const std::string trigger =
        element("trigger", math(parts.trigger),
                truth_attribute("initialValue", parts.initial_value) + truth_attribute("persistent", parts.persistent));
    return element("event", trigger + parts.extra + list_of("EventAssignments", assignments),
                   truth_attribute("useValuesFromTriggerTime", parts.values_from_trigger_time));
}

std::string sbml(const ModelParts& parts) {
    const std::string content =
        list_of("FunctionDefinitions", parts.functions) + list_of("Compartments", parts.compartments) +
        list_of("Species", parts.species) + list_of("Parameters", parts.parameters) +
        list_of("InitialAssignments", parts.initial_assignments) + list_of("Rules", parts.rules) +
        list_of("Reactions", parts.reactions) + list_of("Events", parts.events);
    return element("sbml", element("model", content, parts.attributes),
                   "xmlns='http://www.sbml.org/sbml/level3/version2/core' level='3' version='2'");
}

ProgramRun import_of(const std::string& file_content) {
    const ScratchFolder folder;
    return run_odeaudit({"import", folder.write("model.xml", file_content)});
}

testing::AssertionResult reaches(const std::string& file_content, const std::string& time,
                                 const std::map<std::string, std::string>& closed_forms) {
    const ScratchFolder folder;
    folder.write("model.xml", file_content);
    std::vector<std::string> columns;
    columns.reserve(closed_forms.size());
    for (const auto& [column, form] : closed_forms) {
        columns.push_back(column);
    }
    const ProgramRun run =
        run_shell("odeaudit import model.xml > study.json && odeaudit solve study.json --steps 1 --digits 25 --until " +
                      time + " --columns " + joined(columns, ","),
                  folder.path());
    if (run.status != 0) {
        return testing::AssertionFailure() << run.err << folder.read("study.json");
    }
    const std::vector<std::string> cells = split(split(trimmed(run.out), '\n').back(), ',');
    for (std::size_t i = 0; i < columns.size(); ++i) {
        if (auto result = agrees(parse_rational(cells.at(i + 1)), closed_forms.at(columns[i]), 20); !result) {
            return result << " for " << columns[i] << " in " << folder.read("study.json");
        }
    }
    return testing::AssertionSuccess();
}

testing::AssertionResult is_refused(const std::string& file_content, const std::string& words) {
    const ProgramRun run = import_of(file_content);
    if (run.status == 2 && run.out.empty() && run.err.find(words) != std::string::npos) {
        return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "status " << run.status << ": " << run.err << run.out;
}

}  // namespace odeaudit::test
