#include "tests/harness/sbml/sbml_files.hpp"

namespace odeaudit::test {
namespace {

std::string after(const std::string& time) { return op("geq", {"@time", time}); }

/// x' = k from x = 0, with k = 1, a = 2 and b = 3.
std::string ramp_with(const std::string& events) {
    return sbml({.parameters = parameter("x", "0") + parameter("k", "1") + parameter("a", "2") + parameter("b", "3") +
                               parameter("first") + parameter("twice"),
                 .initial_assignments = initial_assignment("first", "k"),
                 .rules = rate_rule("x", "k") + assignment_rule("twice", op("times", {"2", "k"})),
                 .events = events});
}

TEST(SbmlEvents, SetStatesAndParameters) {
    EXPECT_TRUE(reaches(ramp_with(event({op("gt", {"x", "1"}), {{"x", "10"}, {"k", "5"}}})), "2",
                        {{"x", "15"}, {"first", "1"}, {"twice", "10"}}));
}

TEST(SbmlEvents, FireAtTheStartOnlyIfTheTriggerWasFalse) {
    EXPECT_TRUE(reaches(ramp_with(event({.trigger = after("0"), .assignments = {{"a", "7"}}, .initial_value = false}) +
                                  event({op("lt", {"x", "5"}), {{"b", "7"}}})),
                        "1", {{"a", "7"}, {"b", "3"}}));
}

TEST(SbmlEvents, SwapWithValuesFromTheTriggerTime) {
    EXPECT_TRUE(reaches(ramp_with(event({after("1"), {{"a", "b"}}}) + event({after("1"), {{"b", "a"}}})), "2",
                        {{"a", "3"}, {"b", "2"}}));
}

TEST(SbmlEvents, AtDifferentTimesMayReadEachOther) {
    const auto late = [](const std::string& time, const std::string& target, const std::string& value) {
        return event({.trigger = after(time), .assignments = {{target, value}}, .values_from_trigger_time = false});
    };
    EXPECT_TRUE(reaches(ramp_with(late("1", "a", "b") + late("2", "b", "a")), "3", {{"a", "3"}, {"b", "3"}}));
    EXPECT_TRUE(is_refused(ramp_with(late("1", "a", "b") + late("1", "b", "a")), "depends on their order"));
}

TEST(SbmlEvents, WhoseOrderMattersAreRefused) {
    EXPECT_TRUE(is_refused(ramp_with(event({after("1"), {{"a", "5"}}}) + event({after("1"), {{"a", "6"}}})),
                           "depends on their order"));
    EXPECT_TRUE(is_refused(
        ramp_with(event({.trigger = op("gt", {"x", "a"}), .assignments = {{"b", "9"}}, .persistent = false}) +
                  event({.trigger = op("gt", {"x", "b"}), .assignments = {{"a", "9"}}, .persistent = false})),
        "depends on their order"));
}

TEST(SbmlEvents, ThatResizeACompartmentKeepAmounts) {
    const std::string start = species("free", {{"initialConcentration", "3"}}) +
                              species("ruled", {{"initialConcentration", "3"}}) +
                              species("reset", {{"initialConcentration", "3"}});
    EXPECT_TRUE(reaches(sbml({.compartments = compartment("c", "1"),
                              .species = start,
                              .rules = rate_rule("ruled", "1"),
                              .events = event({after("1"), {{"c", "4"}}}) + event({after("1.5"), {{"reset", "5"}}})}),
                        "2", {{"free", "3/4"}, {"ruled", "2"}, {"reset_amount", "20"}}));
}

TEST(SbmlEvents, WithADelayOrAPriorityAreRefused) {
    for (const std::string part : {"delay", "priority"}) {
        EXPECT_TRUE(is_refused(
            ramp_with(event({.trigger = after("1"), .assignments = {{"a", "5"}}, .extra = element(part, math("1"))})),
            "the " + part + " of the event"));
    }
}

}  // namespace
}  // namespace odeaudit::test
