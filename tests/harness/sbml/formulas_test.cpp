#include <gmock/gmock.h>

#include <utility>

#include "tests/harness/sbml/sbml_files.hpp"

namespace odeaudit::test {
namespace {

/// Whether each formula has the value of its closed form at t = 3.
testing::AssertionResult formulas_give(const std::vector<std::pair<std::string, std::string>>& cases,
                                       const std::string& functions = "") {
    ModelParts model{.functions = functions};
    std::map<std::string, std::string> expected;
    for (const auto& [formula, closed_form] : cases) {
        const std::string id = "y" + std::to_string(expected.size());
        model.parameters += parameter(id);
        model.rules += assignment_rule(id, formula);
        expected[id] = closed_form;
    }
    return reaches(sbml(model), "3", expected);
}

TEST(SbmlFormulas, HaveTheReciprocalFunctionsAndTheirInverses) {
    EXPECT_TRUE(formulas_give({{op("sec", {op("divide", {"<pi/>", "3"})}), "2"},
                               {op("csc", {op("divide", {"<pi/>", "6"})}), "2"},
                               {op("cot", {op("divide", {"<pi/>", "6"})}), "sqrt(3)"},
                               {op("sech", {op("ln", {"2"})}), "4/5"},
                               {op("csch", {op("ln", {"2"})}), "4/3"},
                               {op("coth", {op("ln", {"2"})}), "5/3"},
                               {op("arcsec", {"2"}), "pi/3"},
                               {op("arccsc", {"2"}), "pi/6"},
                               {op("arccot", {"-1"}), "-pi/4"},
                               {op("arccot", {"0"}), "pi/2"},
                               {op("arcsinh", {"-0.75"}), "-log(2)"},
                               {op("arccosh", {"1.25"}), "log(2)"},
                               {op("arctanh", {"0.6"}), "log(2)"},
                               {op("arcsech", {"0.8"}), "log(2)"},
                               {op("arccsch", {"0.75"}), "log(3)"},
                               {op("arccoth", {"1.25"}), "log(3)"}}));
}

TEST(SbmlFormulas, HaveRootsLogarithmsAndIntegerFunctions) {
    EXPECT_TRUE(formulas_give({{op("root", {"<degree><cn>3</cn></degree>", "125"}), "5"},
                               {op("root", {"49"}), "7"},
                               {op("log", {"<logbase><cn>2</cn></logbase>", "32"}), "5"},
                               {op("log", {"1000"}), "3"},
                               {op("factorial", {"22"}), "1124000727777607680000"},
                               {op("factorial", {op("ceiling", {op("times", {"1.5", "@time"})})}), "120"},
                               {op("quotient", {"-7", "2"}), "-3"},
                               {op("rem", {"-7", "2"}), "-1"},
                               {op("max", {"1", "@time", "2"}), "3"},
                               {op("times", {}), "1"},
                               {"<exponentiale/>", "exp(1)"},
                               {"@avogadro", "602214179*10^15"}}));
}

TEST(SbmlFormulas, HaveLogic) {
    const std::string pieces = element("piece", "<cn>4</cn>" + op("lt", {"@time", "1"})) +
                               element("piece", "<cn>5</cn>" + op("lt", {"@time", "4"})) +
                               element("piece", "<cn>6</cn><true/>");
    EXPECT_TRUE(formulas_give({{element("piecewise", pieces), "5"},
                               {op("xor", {"<true/>", "<true/>", "<true/>"}), "1"},
                               {op("xor", {"2", "3"}), "0"},
                               {op("implies", {"<false/>", "<false/>"}), "1"},
                               {op("lt", {"1", "2", "@time"}), "1"},
                               {op("lt", {"1", "4", "@time"}), "0"},
                               {op("and", {}), "1"}}));
}

TEST(SbmlFormulas, CallFunctionsWithoutCapturingNames) {
    EXPECT_TRUE(formulas_give(
        {{op("g()", {"10", "@time"}), "-7"}},
        function("g", {"a", "b"}, op("f()", {"b", "a"})) + function("f", {"a", "b"}, op("minus", {"a", "b"}))));
}

TEST(SbmlFormulas, TakeNoMeaningFromLabels) {
    EXPECT_TRUE(
        formulas_give({{"<csymbol encoding='text' definitionURL='http://www.sbml.org/sbml/symbols/time'/>", "3"},
                       {"<semantics><cn>4</cn><annotation>five</annotation></semantics>", "4"},
                       {op("sin()", {"2", "5", "7"}), "70"}},
                      function("sin", {"time", "pi", "true"}, op("times", {"time", "pi", "true"}))));
}

TEST(SbmlFormulas, KeepEveryDigit) {
    const ProgramRun run = import_of(sbml(
        {.parameters = parameter("a", "0.1") + parameter("b", "0.10000000000000000000000001") +
                       parameter("tiny", "1e-400") + parameter("y"),
         .rules = assignment_rule("y", op("plus", {"<cn type='integer'>123456789012345678901</cn>",
                                                   "<cn type='e-notation'>1.2345678901234567891<sep/>-1</cn>"}))}));
    for (const char* text :
         {R"("0.1")", "0.10000000000000000000000001", "1e-400", "123456789012345678901", "0.12345678901234567891"}) {
        EXPECT_THAT(run.out, testing::HasSubstr(text));
    }
}

}  // namespace
}  // namespace odeaudit::test
