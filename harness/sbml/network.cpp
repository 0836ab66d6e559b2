#include "harness/sbml/network.hpp"

#include <sbml/Model.h>
#include <sbml/SBMLDocument.h>
#include <sbml/SBMLReader.h>

#include <map>
#include <memory>
#include <set>

#include "harness/sbml/formula_reader.hpp"
#include "harness/sbml/mathml_operators.hpp"
#include "harness/sbml/refusal.hpp"
#include "harness/support/text.hpp"

namespace odeaudit::sbml {
namespace {

template <class Item>
std::vector<const Item*> items_of(const ListOf* list) {
    std::vector<const Item*> items;
    items.reserve(list->size());
    for (unsigned i = 0; i < list->size(); ++i) {
        items.push_back(static_cast<const Item*>(list->get(i)));
    }
    return items;
}

/// Reactants, then products.
std::vector<const SpeciesReference*> references_of(const Reaction& reaction) {
    auto references = items_of<SpeciesReference>(reaction.getListOfReactants());
    for (const auto* product : items_of<SpeciesReference>(reaction.getListOfProducts())) {
        references.push_back(product);
    }
    return references;
}

/// From Level 3 on, the id of a species reference stands for its stoichiometry.
bool is_variable(const SpeciesReference& reference) { return reference.getLevel() >= 3 && reference.isSetId(); }

/// Level 3 Version 2 lets nearly every formula be absent, and the element then has no effect.
template <class Element>
bool has_math(const Element* element) {
    return element != nullptr && element->isSetMath();
}

Names names_of(const ::Model& model) {
    std::vector<std::string> species;
    for (const auto* item : items_of<SBase>(model.getListOfSpecies())) {
        species.push_back(item->getId());
    }
    std::vector<std::string> ids = species;
    for (const ListOf* list : std::initializer_list<const ListOf*>{
             model.getListOfCompartments(), model.getListOfParameters(), model.getListOfReactions()}) {
        for (const auto* item : items_of<SBase>(list)) {
            ids.push_back(item->getId());
        }
    }
    for (const auto* reaction : items_of<Reaction>(model.getListOfReactions())) {
        for (const auto* reference : references_of(*reaction)) {
            if (is_variable(*reference)) {
                ids.push_back(reference->getId());
            }
        }
    }
    return {ids, species};
}

class NetworkReader {
public:
    NetworkReader(const ::Model& model, const Literals& literals)
        : model_(model),
          literals_(literals),
          network_{.id = model.getId(), .title = model.getName(), .names = names_of(model)},
          formulas_(*model.getListOfFunctionDefinitions(), network_.names, literals) {}

    Network read() {
        read_remarks();
        read_rules();
        for (const auto* compartment : items_of<Compartment>(model_.getListOfCompartments())) {
            read_compartment(*compartment);
        }
        for (const auto* parameter : items_of<Parameter>(model_.getListOfParameters())) {
            network_.variables.push_back(
                variable(*parameter, parameter->getUnits(), value_if(parameter->isSetValue(), parameter->getValue())));
        }
        for (const auto* species : items_of<Species>(model_.getListOfSpecies())) {
            read_species(*species);
        }
        for (const auto* reaction : items_of<Reaction>(model_.getListOfReactions())) {
            read_reaction(*reaction);
        }
        for (const auto* event : items_of<::Event>(model_.getListOfEvents())) {
            read_event(*event);
        }
        if (!unclaimed_rules_.empty()) {
            throw InputError(in_quotes(unclaimed_rules_.begin()->first) +
                             " has a rule or an initial assignment, but is no variable of the model");
        }
        return std::move(network_);
    }

private:
    [[nodiscard]] std::optional<Literal> value_if(bool is_set, double ticket) const {
        return is_set ? std::optional(literals_.redeem(ticket)) : std::nullopt;
    }

    [[nodiscard]] std::string unit_name(const std::string& unit) const {
        const UnitDefinition* definition = model_.getUnitDefinition(unit);
        return definition != nullptr && definition->isSetName() ? definition->getName() : unit;
    }

    [[nodiscard]] std::string label(const SBase& item, const std::string& unit) const {
        const std::string words = joined(split(item.getName(), ' '), "_") == item.getId() ? "" : item.getName();
        return unit.empty() ? words : words + (words.empty() ? "[" : " [") + unit_name(unit) + "]";
    }

    void read_remarks() {
        network_.remarks.push_back("Imported from SBML Level " + std::to_string(model_.getLevel()) + " Version " +
                                   std::to_string(model_.getVersion()) + ".");
        const std::string time_unit = unit_name(model_.isSetTimeUnits() ? model_.getTimeUnits() : "time");
        if (time_unit != "time") {
            network_.remarks.push_back("The unit of time is " + time_unit + ".");
        }
        if (model_.getNumConstraints() > 0) {
            network_.remarks.emplace_back("The model's constraints are not checked.");
        }
        for (const auto& [id, name] : network_.names.renamed()) {
            network_.remarks.push_back(joined({"The id", id, "is", name, "here."}, " "));
        }
    }

    void add_rule(const std::string& id, std::optional<Expr> Variable::*slot, const Expr& formula) {
        Variable& rules = unclaimed_rules_[id];
        const bool repeated = (rules.*slot).has_value();
        rules.*slot = formula;
        if (repeated || (rules.assignment_rule && (rules.rate_rule || rules.initial_assignment))) {
            throw InputError(in_quotes(id) + " is determined twice by rules and initial assignments");
        }
    }

    void read_rules() {
        for (const auto* rule : items_of<Rule>(model_.getListOfRules())) {
            if (has_math(rule) && rule->isAlgebraic()) {
                refuse_feature("an algebraic rule (line " + std::to_string(rule->getLine()) + ")");
            }
            if (has_math(rule)) {
                add_rule(rule->getVariable(), rule->isRate() ? &Variable::rate_rule : &Variable::assignment_rule,
                         formulas_.read(*rule->getMath(), "the rule for " + in_quotes(rule->getVariable())));
            }
        }
        for (const auto* assignment : items_of<InitialAssignment>(model_.getListOfInitialAssignments())) {
            if (has_math(assignment)) {
                const std::string place = "the initial assignment to " + in_quotes(assignment->getSymbol());
                add_rule(assignment->getSymbol(), &Variable::initial_assignment,
                         formulas_.read(*assignment->getMath(), place));
            }
        }
    }

    Variable variable(const SBase& item, const std::string& unit, std::optional<Literal> value) {
        Variable result = unclaimed_rules_[item.getId()];
        unclaimed_rules_.erase(item.getId());
        result.name = network_.names.of(item.getId());
        result.label = label(item, unit);
        result.value = std::move(value);
        return result;
    }

    void read_compartment(const Compartment& compartment) {
        Variable size =
            variable(compartment, compartment.getUnits(), value_if(compartment.isSetSize(), compartment.getSize()));
        const bool is_point = compartment.getSpatialDimensionsAsDouble() == 0 && !size.has_value();
        sizes_[compartment.getId()] = is_point ? std::nullopt : std::optional(size.name);
        network_.variables.push_back(std::move(size));
    }

    void read_species(const Species& species) {
        if (!sizes_.contains(species.getCompartment())) {
            throw InputError("the species " + in_quotes(species.getId()) + " is in no compartment of the model");
        }
        const std::optional<std::string>& size = sizes_.at(species.getCompartment());
        const bool as_amount = species.isSetInitialAmount();
        const auto value = value_if(as_amount || species.isSetInitialConcentration(),
                                    as_amount ? species.getInitialAmount() : species.getInitialConcentration());
        const bool means_amount = species.getHasOnlySubstanceUnits() || !size;
        const std::string& factor =
            species.isSetConversionFactor() ? species.getConversionFactor() : model_.getConversionFactor();
        network_.species.push_back(
            {.variable = variable(species, means_amount ? species.getSubstanceUnits() : "", value),
             .amount = amount_name(species.getId()),
             .concentration = concentration_name(species.getId()),
             .compartment = size,
             .means_amount = means_amount,
             .value_is_amount = as_amount,
             .reacts = !species.getBoundaryCondition() && !species.getConstant(),
             .conversion_factor =
                 factor.empty() ? std::nullopt : std::optional(Expr::symbol(network_.names.of(factor)))});
    }

    Expr add_variable(Variable added) {
        network_.variables.push_back(std::move(added));
        return Expr::symbol(network_.variables.back().name);
    }

    Expr stoichiometry(const SpeciesReference& reference, const std::string& reaction) {
        if (has_math(reference.getStoichiometryMath())) {
            return formulas_.read(*reference.getStoichiometryMath()->getMath(),
                                  "a stoichiometry of " + in_quotes(reaction));
        }
        const auto value =
            value_if(reference.getLevel() < 3 || reference.isSetStoichiometry(), reference.getStoichiometry());
        if (is_variable(reference)) {
            return add_variable(variable(reference, "", value));
        }
        if (value) {
            return Expr(value->value);
        }
        return add_variable({.name = network_.names.fresh(reaction + "_" + reference.getSpecies() + "_stoichiometry")});
    }

    Expr rate_law(const Reaction& reaction) {
        const KineticLaw* law = reaction.getKineticLaw();
        if (!has_math(law)) {
            refuse_feature("the reaction " + in_quotes(reaction.getId()) + ", which has no kinetic law");
        }
        Bindings locals;
        for (unsigned i = 0; i < law->getNumParameters(); ++i) {
            const Parameter& local = *law->getParameter(i);
            locals[local.getId()] = add_variable({.name = network_.names.fresh(reaction.getId() + "_" + local.getId()),
                                                  .label = label(local, local.getUnits()),
                                                  .value = value_if(local.isSetValue(), local.getValue())});
        }
        return formulas_.read(*law->getMath(), "the kinetic law of " + in_quotes(reaction.getId()), locals);
    }

    void read_reaction(const Reaction& reaction) {
        if (reaction.isSetFast() && reaction.getFast()) {
            refuse_feature("the fast reaction " + in_quotes(reaction.getId()));
        }
        Process process{network_.names.of(reaction.getId()), label(reaction, ""), rate_law(reaction)};
        for (const auto* reference : references_of(reaction)) {
            const bool consumed = process.participants.size() < reaction.getNumReactants();
            process.participants.push_back(
                {network_.names.of(reference->getSpecies()), stoichiometry(*reference, reaction.getId()), consumed});
        }
        network_.reactions.push_back(std::move(process));
    }

    void read_event(const ::Event& event) {
        const std::string name =
            event.isSetId() ? in_quotes(event.getId()) : "of line " + std::to_string(event.getLine());
        const std::string place = "the event " + name;
        const Trigger* trigger = event.getTrigger();
        if (!has_math(trigger)) {
            return;
        }
        if (has_math(event.getDelay()) || has_math(event.getPriority())) {
            refuse_feature((has_math(event.getDelay()) ? "the delay of " : "the priority of ") + place);
        }
        Occurrence occurrence{.label = place,
                              .trigger = as_condition(formulas_.read(*trigger->getMath(), place)),
                              .at_start = !trigger->getInitialValue(),
                              .persistent = trigger->getPersistent(),
                              .values_from_trigger_time = event.getUseValuesFromTriggerTime()};
        for (const auto* assignment : items_of<EventAssignment>(event.getListOfEventAssignments())) {
            if (has_math(assignment)) {
                occurrence.assignments.emplace_back(network_.names.of(assignment->getVariable()),
                                                    formulas_.read(*assignment->getMath(), place));
            }
        }
        if (!occurrence.assignments.empty()) {
            network_.events.push_back(std::move(occurrence));
        }
    }

    const ::Model& model_;
    const Literals& literals_;
    Network network_;
    FormulaReader formulas_;
    std::map<std::string, Variable> unclaimed_rules_;
    std::map<std::string, std::optional<std::string>> sizes_;  ///< by compartment
};

void refuse_if_invalid(const SBMLDocument& document) {
    for (unsigned i = 0; i < document.getNumErrors(); ++i) {
        const SBMLError& error = *document.getError(i);
        if (error.isError() || error.isFatal()) {
            // The last line of libSBML's message is the one about this file.
            const std::string detail = split(trimmed(error.getMessage()), '\n').back();
            throw InputError("line " + std::to_string(error.getLine()) + ": invalid SBML: " +
                             printable(error.getShortMessage() + ". " + std::string(trimmed(detail))));
        }
    }
    if (document.getModel() == nullptr) {
        throw InputError("the file holds no model");
    }
}

}  // namespace

Network read_network(std::string_view bytes) {
    const ScreenedXml xml = screen_xml(bytes);
    const std::unique_ptr<SBMLDocument> document(SBMLReader().readSBMLFromString(xml.text));
    refuse_if_invalid(*document);
    return NetworkReader(*document->getModel(), xml.literals).read();
}

}  // namespace odeaudit::sbml
