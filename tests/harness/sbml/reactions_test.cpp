#include <gmock/gmock.h>

#include "tests/harness/sbml/sbml_files.hpp"

namespace odeaudit::test {
namespace {

using testing::HasSubstr;

/// A → 2 B at the rate k·A·c.
ModelParts conversion_model() {
    return {.compartments = compartment("c", "2"),
            .species = species("A", {{"initialAmount", "6"}, {"name", "substrate"}}) +
                       species("B", {{"initialConcentration", "1"}, {"hasOnlySubstanceUnits", "true"}}),
            .parameters = parameter("k", "0.50"),
            .reactions = reaction("v", {.reactant = "species='A' stoichiometry='1'",
                                        .product = "species='B' stoichiometry='2'",
                                        .rate = op("times", {"k", "A", "c"})})};
}

TEST(SbmlReactions, TellAmountsFromConcentrations) {
    EXPECT_TRUE(reaches(sbml(conversion_model()), "2",
                        {{"A", "3/exp(1)"},
                         {"A_amount", "6/exp(1)"},
                         {"B", "14 - 12/exp(1)"},
                         {"B_concentration", "7 - 6/exp(1)"},
                         {"v", "3/exp(1)"}}));
}

TEST(SbmlReactions, GiveAReadableStudyThatAudits) {
    const ScratchFolder folder;
    folder.write("decay.xml", sbml(conversion_model()));
    const ProgramRun run =
        run_shell("odeaudit import decay.xml > s.json && odeaudit audit s.json --json", folder.path());
    EXPECT_EQ(run.status, 0) << run.err;
    EXPECT_THAT(run.out, HasSubstr("computed"));
    for (const char* line : {R"("id": "decay")", R"("A' = -v/c")", R"("B' = 2*v")", R"("v": "k*A*c")", R"("k": "0.50")",
                             R"("note": "A: substrate")"}) {
        EXPECT_THAT(folder.read("s.json"), HasSubstr(line));
    }
}

TEST(SbmlReactions, KeepAmountsInAGrowingCompartment) {
    ModelParts model = conversion_model();
    model.rules = rate_rule("c", "1");
    model.species += species("E", {{"initialConcentration", "5"}, {"boundaryCondition", "true"}});
    EXPECT_TRUE(reaches(sbml(model), "2", {{"A_amount", "6/exp(1)"}, {"A", "1.5/exp(1)"}, {"E", "2.5"}}));
}

TEST(SbmlReactions, LeaveBoundarySpeciesAndApplyConversionFactors) {
    ModelParts model = conversion_model();
    model.species = species("A", {{"initialAmount", "6"}, {"boundaryCondition", "true"}}) +
                    species("B", {{"initialAmount", "0"}}) +
                    species("C", {{"initialAmount", "0"}, {"conversionFactor", "own"}});
    model.parameters += parameter("all", "5") + parameter("own", "7");
    model.reactions += reaction("w", {.product = "species='C' stoichiometry='1'", .rate = "v"});
    model.attributes = "conversionFactor='all'";
    EXPECT_TRUE(reaches(sbml(model), "1", {{"A", "3"}, {"B_amount", "30"}, {"C_amount", "21"}}));
}

TEST(SbmlReactions, HaveLocalParametersAndNamedStoichiometries) {
    ModelParts model = conversion_model();
    model.parameters += parameter("v_k", "100");
    model.rules = assignment_rule("n", "@time");
    model.reactions =
        reaction("v", {.product = "species='B' id='n'", .rate = "k", .locals = "<localParameter id='k' value='3'/>"});
    EXPECT_TRUE(reaches(sbml(model), "2", {{"B", "2 + 3*2^2/2"}, {"k", "0.5"}, {"v_k", "100"}}));
}

TEST(SbmlReactions, FollowTheDefaultsOfLevel2) {
    const std::string file =
        R"(<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model>
        <listOfCompartments><compartment id="point" spatialDimensions="0"/></listOfCompartments>
        <listOfSpecies><species id="A" compartment="point" initialAmount="9"/>
          <species id="B" compartment="point" initialAmount="0"/></listOfSpecies>
        <listOfReactions><reaction id="v"><listOfReactants><speciesReference species="A"/></listOfReactants>
          <listOfProducts><speciesReference species="B">)" +
        element("stoichiometryMath", math("<cn type='rational'>1<sep/>3</cn>")) +
        "</speciesReference></listOfProducts><kineticLaw>" + math("k") +
        R"(<listOfParameters><parameter id="k" value="2"/></listOfParameters></kineticLaw>
        </reaction></listOfReactions></model></sbml>)";
    EXPECT_TRUE(reaches(file, "1", {{"A_amount", "7"}, {"B_amount", "2/3"}}));
}

TEST(SbmlRules, EvaluateInitialAssignmentsAtTimeZero) {
    EXPECT_TRUE(reaches(
        sbml({.parameters = parameter("x", "3") + parameter("y") + parameter("p", "99") + parameter("z"),
              .initial_assignments = initial_assignment("z", op("plus", {"p", "x"})) + initial_assignment("p", "y"),
              .rules = rate_rule("x", "1") + rate_rule("z", "p") +
                       assignment_rule("y", op("plus", {op("times", {"2", "x"}), "@time"}))}),
        "1", {{"y", "9"}, {"p", "6"}, {"z", "15"}}));
}

TEST(SbmlRules, GiveRatesOfChange) {
    ModelParts model = conversion_model();
    model.parameters += parameter("dA") + parameter("dk");
    model.rules =
        rate_rule("c", "1") + assignment_rule("dA", op("@rateOf", {"A"})) + assignment_rule("dk", op("@rateOf", {"k"}));
    // A = 6·exp(-t/2)/(2 + t)
    EXPECT_TRUE(reaches(sbml(model), "2", {{"dA", "-(3/4 + 6/16)/exp(1)"}, {"dk", "0"}}));
}

TEST(SbmlRules, NameWhatHasNoValue) {
    const ProgramRun run =
        import_of(sbml({.parameters = parameter("x") + parameter("k"), .rules = rate_rule("x", "k")}));
    EXPECT_THAT(run.out, HasSubstr("until these have values: k, x_initial"));
    EXPECT_THAT(run.out, HasSubstr(R"("k": null)"));
}

TEST(SbmlNames, GiveWayToThoseOfAStudy) {
    EXPECT_TRUE(reaches(sbml({.compartments = compartment("c", "2"),
                              .species = species("S", {{"initialConcentration", "4"}}),
                              .parameters = parameter("t", "2") + parameter("t_", "3") + parameter("note", "5") +
                                            parameter("and", "7") + parameter("exp", "11") + parameter("pi", "13") +
                                            parameter("S_amount", "17") + parameter("y"),
                              .rules = assignment_rule("y", op("times", {"t", "t_", "note", "and", "exp", "pi",
                                                                         "S_amount", "<pi/>", "@time"}))}),
                        "3", {{"y", "510510*3*pi"}, {"S_amount", "8"}, {"t__", "2"}, {"pi", "13"}}));
}

}  // namespace
}  // namespace odeaudit::test
