#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>

#include "solvers/expression/equation_head.hpp"
#include "solvers/expression/names.hpp"
#include "solvers/expression/parser.hpp"
#include "solvers/expression/printer.hpp"

namespace odeaudit {
namespace {

using testing::HasSubstr;

const std::set<std::string> notation_names{"S", "E", "I", "N", "beta", "beta_1", "gamma", "mu", "mu_h",   "h",
                                           "p", "x", "y", "a", "b",    "k",      "t",     "Λ",  "epsilon"};

std::string notation_refusal(std::string_view text, const std::set<std::string>& declared = notation_names) {
    try {
        return "accepted as " + to_text(parse_with_positions(text, declared).expr);
    } catch (const SyntaxError& error) {
        return error.what();
    }
}

void expect_readings(std::initializer_list<std::pair<std::string_view, std::string_view>> cases) {
    for (const auto& [pasted, plain] : cases) {
        EXPECT_EQ(notation_refusal(pasted), "accepted as " + to_text(parse_expression(plain))) << pasted;
    }
}

TEST(Notation, ReadsWhatAPdfDelivers) {
    expect_readings({{"−β·S·I/N", "-beta*S*I/N"},
                     {"β S I / N – γ×I", "beta*S*I/N - gamma*I"},
                     {"βSI", "beta*S*I"},
                     {"𝛽𝑆𝐼 − 𝜇𝑆", "beta*S*I - mu*S"},
                     {"β₁SI", "beta_1*S*I"},
                     {"β1 S", "beta_1*S"},
                     {"µₕ\u00A0S\u200B", "mu_h*S"},
                     {"2x + 3(x − y)(x + y)", "2*x + 3*(x - y)*(x + y)"},
                     {"beta(1 - p)S", "beta*(1 - p)*S"},
                     {"βS(t)I(t)", "beta*S*I"},
                     {"x² + x⁻¹y", "x^2 + x^(-1)*y"},
                     {"2.06×10⁻⁹ S", "2.06*10^(-9)*S"},
                     {"[Lambda − (μ + γ)] S,", "(Λ - (mu + gamma))*S"},
                     {"βe^{−kt}", "beta*exp(-k*t)"},
                     {"βexp(−kt)", "beta*exp(-k*t)"},
                     {"√x + |x − |y||", "sqrt(x) + abs(x - abs(y))"},
                     {"2πx", "2*pi*x"},
                     {"x ≤ 1 ∧ y ≠ π", "x <= 1 and y != pi"},
                     {"S^2I + x^a y", "S^2*I + x^a*y"},
                     {"1e-5*S + 2E", "1e-5*S + 2*E"}});
}

TEST(Notation, ReadsLatex) {
    expect_readings({{R"(-\frac{\beta S I}{N})", "-(beta*S*I/N)"},
                     {R"(\beta_1SI + \beta_{1}S)", "beta_1*S*I + beta_1*S"},
                     {R"(\mu_{\text{h}} \left( 1 - p \right) \, S \\)", "mu_h*(1 - p)*S"},
                     {R"(\Lambda e^{-\mu t})", "Λ*exp(-mu*t)"},
                     {R"(\varepsilon\gamma \cdot \mathrm{N})", "epsilon*gamma*N"},
                     {R"(\dfrac{a}{b} x)", "a/b*x"},
                     {R"(\sqrt{x} + \sqrt[3]{y})", "sqrt(x) + y^(1/3)"},
                     {R"($\sin\left(2\pi t\right) + \ln 2 + \log_{10}(x)$)", "sin(2*pi*t) + log(2) + log10(x)"},
                     {R"(\max\{x, 0\} \leq \arctan(y))", "max(x, 0) <= atan(y)"}});
}

TEST(Notation, RefusesWhatCanBeReadTwoWays) {
    for (const auto& [text, cause] : std::initializer_list<std::pair<std::string_view, std::string_view>>{
             {"a/b x", "two ways"},
             {"1/2x", "two ways"},
             {"β/SI", "two ways"},
             {"a/b(1 - p)", "two ways"},
             {"μh", "mu_h or mu*h"},
             {"2E-3", "2*E - 3"},
             {"S(t - 1)", "no delays"},
             {"S(0)", "argument"},
             {"beta(I)", "argument"},
             {"S^2(t)", "argument or a factor"},
             {"e^-kt", "exponent"},
             {"e^2t", "exponent"},
             {"x^ab", "exponent"},
             {"x 2", "operator"},
             {"1 000", "operator"},
             {R"(2\frac{1}{2})", "added or multiplied"},
             {"sin x y", "argument"},
             {"√2x", "argument"},
             {"sin^2(x)", "after"},
             {"0,5*S", "decimal mark"},
             {"x && y", "'and'"},
             {"S^*", "star"},
             {"x ± y", "U+00B1"},
             {"x → y", "U+2192"},
             {"5×10−9 S", "superscript"},
             {"1.23(4)", "uncertainty"},
             {"S'", "left"},
             {R"(\sum x)", "\\sum"}}) {
        EXPECT_THAT(notation_refusal(text), HasSubstr(std::string(cause))) << text;
    }
}

TEST(Notation, ADeclaredNameWins) {
    EXPECT_EQ(notation_refusal("SI", {"S", "I", "SI"}), "accepted as SI");
    EXPECT_EQ(notation_refusal("e^t", {"e", "t"}), "accepted as e^t");
    EXPECT_EQ(parse_with_positions("π", {"pi"}).expr, Expr::symbol("pi"));
    EXPECT_EQ(parse_with_positions("β1", {"β1", "beta_1"}).expr, Expr::symbol("β1"));
    EXPECT_THAT(notation_refusal("beta1", {"β1", "beta_1"}), HasSubstr("beta_1 or β1"));
}

TEST(Notation, AMisspeltWordIsNoProduct) {
    const std::set<std::string> letters{"b", "e", "t", "a"};
    EXPECT_EQ(parse_with_positions("betta", letters).expr, Expr::symbol("betta"));
    EXPECT_EQ(parse_with_positions("beta", letters).expr, Expr::symbol("beta"));
}

TEST(Notation, LeavesTheArgumentsOfAQuantityToItsComputation) {
    EXPECT_EQ(notation_refusal("m.jacobian(SI, ab*2)"), "accepted as m.jacobian(SI, a*b*2)");
}

TEST(Notation, TellsNamesFromOtherText) {
    EXPECT_EQ(as_name(R"(\beta_{12})"), "beta_12");
    EXPECT_EQ(as_name("β₁"), "β₁");
    EXPECT_EQ(as_name(R"(\bar{x})"), "x_bar");
    for (const std::string_view text : {"", "a−b", "a·b", "x²", "2x", "and", "a.b", "a b", "x.", "\xCE"}) {
        EXPECT_EQ(as_name(text), std::nullopt) << text;
    }
}

TEST(EquationHead, ReadsEveryWayToWriteADerivative) {
    for (const std::string_view head :
         {"S_h'", "S_h ′", "S_h’(t)", "S'_h", "dS_h/dt", "d S_h (t) / d t", "dS_h dt", "d/dt S_h", "∂S_h/∂t", "Ṡ_h",
          "S\u0307_h", "𝑑𝑆_h/𝑑𝑡", R"(\dot{S}_h)", R"(\dot{S_{h}}(t))", R"(\dot S_h)", R"(S_h^{\prime})",
          R"(\frac{dS_{h}}{dt} &)", R"($\dfrac{\mathrm{d}S_h(t)}{\mathrm{d}t})", R"(\frac{d}{dt}\left(S_h\right))"}) {
        const std::string equation = std::string(head) + "= 1";
        const EquationHead parsed = parse_equation_head(equation);
        EXPECT_EQ(parsed.state, "S_h") << head;
        EXPECT_EQ(equation.substr(parsed.right_side), " 1");
    }
    EXPECT_EQ(parse_equation_head("ddt/dt = 1").state, "dt");
}

TEST(EquationHead, RefusesAnythingElse) {
    for (const std::string_view text : {"x'' = 1", "d^2x/dt^2 = 1", "x = 1", "dx/dy = 1", "2x' = 1", "x'", "x' y = 1",
                                        "C V' = 1", "x'(0) = 1", R"(\ddot{x} = 1)", "= 1", "(x + y)' = 1"}) {
        EXPECT_THROW((void)parse_equation_head(text), SyntaxError) << text;
    }
}

Expr random_written_expression(std::mt19937& random, int depth) {
    if (depth == 0 || random() % 5 == 0) {
        if (random() % 3 == 0) {
            const Rational scale = power_of_ten(static_cast<long>(random() % 61) - 30);
            return Expr(Rational(static_cast<long>(random() % 1000) * scale));
        }
        return Expr::symbol(*std::next(notation_names.begin(), static_cast<long>(random() % notation_names.size())));
    }
    constexpr auto first = static_cast<unsigned>(Op::negate);
    const auto op = static_cast<Op>(first + random() % (static_cast<unsigned>(Op::if_else) + 1 - first));
    std::vector<Expr> operands;
    while (std::cmp_less(operands.size(), arity(op))) {
        operands.push_back(random_written_expression(random, depth - 1));
    }
    return Expr::verbatim(op, std::move(operands));
}

TEST(Notation, PrintedTextParsesToTheSameText) {
    std::mt19937 random(1);
    for (int trial = 0; trial < 3000; ++trial) {
        const Expr expr = random_written_expression(random, 5);
        const std::string text = to_text(expr);
        ASSERT_EQ(notation_refusal(text), "accepted as " + text);
        ASSERT_EQ(parse_expression(text), expr) << text;
    }
}

}  // namespace
}  // namespace odeaudit
