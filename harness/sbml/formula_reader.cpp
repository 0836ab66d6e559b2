#include "harness/sbml/formula_reader.hpp"

#include "harness/sbml/mathml_operators.hpp"
#include "harness/sbml/network.hpp"
#include "harness/sbml/refusal.hpp"
#include "harness/support/text.hpp"
#include "solvers/support/errors.hpp"

namespace odeaudit::sbml {
namespace {

constexpr std::size_t max_formula_nodes = 100'000;
constexpr std::size_t max_inlined_nodes = 1'000'000;

Expr argument_symbol(std::size_t index) { return Expr::symbol("#" + std::to_string(index)); }

std::string spelling_of(const ASTNode& math) {
    return math.getName() != nullptr ? math.getName() : std::string(1, math.getCharacter());
}

}  // namespace

FormulaReader::FormulaReader(const ListOfFunctionDefinitions& functions, const Names& names, const Literals& literals)
    : names_(names),
      literals_(literals),
      pi_(names.has_id("pi") ? Expr(4) * Expr::verbatim(Op::atan, {1}) : Expr::verbatim(Op::pi, {})) {
    for (unsigned i = 0; i < functions.size(); ++i) {
        if (!functions_.emplace(functions.get(i)->getId(), functions.get(i)).second) {
            throw InputError("the function " + in_quotes(functions.get(i)->getId()) + " is defined twice");
        }
    }
}

Expr FormulaReader::read(const ASTNode& math, const std::string& place, const Bindings& locals) {
    try {
        return convert(math, locals);
    } catch (const InputError& error) {
        throw InputError(place + ": " + error.what());
    } catch (const LimitError& error) {
        throw InputError(place + ": " + error.what());
    }
}

Expr FormulaReader::convert(const ASTNode& math, const Bindings& locals) {
    if (++depth_ > max_expression_depth) {
        throw LimitError("with its functions written out, the formula is nested too deeply");
    }
    std::vector<Expr> operands;
    for (unsigned i = 0; i < math.getNumChildren(); ++i) {
        operands.push_back(convert(*math.getChild(i), locals));
    }
    Expr result =
        math.getType() == AST_FUNCTION ? inlined(spelling_of(math), operands) : combine(math, operands, locals);
    if (result.tree_size() > max_formula_nodes) {
        throw LimitError("written out, the formula has more than " + counted(max_formula_nodes, "operation"));
    }
    --depth_;
    return result;
}

Expr FormulaReader::combine(const ASTNode& math, const std::vector<Expr>& operands, const Bindings& locals) {
    const ASTNodeType_t type = math.getType();
    if (type == AST_FUNCTION_DELAY) {
        refuse_feature("the delay function");
    }
    if (type == AST_FUNCTION_RATE_OF && operands.size() == 1) {
        return Expr::call(rate_of_call, operands);
    }
    if (math.isInfinity() || math.isNegInfinity() || math.isNaN()) {
        refuse_feature(math.isNaN() ? "<notanumber/>" : "<infinity/>");
    }
    if (const auto applied = apply_mathml(type, operands, pi_)) {
        return *applied;
    }
    switch (operands.empty() ? type : AST_UNKNOWN) {
        case AST_INTEGER: return Expr(Rational(math.getInteger()));
        case AST_REAL: return Expr(literals_.redeem(math.getReal()).value);
        case AST_NAME_TIME: return Expr::symbol(time_name);
        case AST_NAME_AVOGADRO: return Expr(parse_rational("6.02214179e23"));  // as Level 3 fixes it
        case AST_CONSTANT_PI: return pi_;
        case AST_CONSTANT_E: return Expr::verbatim(Op::exp, {1});
        case AST_CONSTANT_TRUE: return 1;
        case AST_CONSTANT_FALSE: return 0;
        case AST_NAME: {
            const std::string id = spelling_of(math);
            return locals.contains(id) ? locals.at(id) : Expr::symbol(names_.of(id));
        }
        default: refuse_feature(in_quotes(spelling_of(math)) + " with " + counted(operands.size(), "operand"));
    }
}

const Expr& FormulaReader::body_of(const FunctionDefinition& function) {
    const std::string& id = function.getId();
    if (!bodies_.contains(id)) {
        if (!open_functions_.insert(id).second) {
            throw InputError("the function " + in_quotes(id) + " calls itself");
        }
        Bindings arguments;
        for (unsigned i = 0; i < function.getNumArguments(); ++i) {
            arguments[spelling_of(*function.getArgument(i))] = argument_symbol(i);
        }
        bodies_.emplace(id, convert(*function.getBody(), arguments));
    }
    return bodies_.at(id);
}

Expr FormulaReader::inlined(const std::string& function, const std::vector<Expr>& arguments) {
    const auto found = functions_.find(function);
    if (found == functions_.end() || found->second->getBody() == nullptr) {
        throw InputError("the function " + in_quotes(function) + " is not defined in the model");
    }
    if (const unsigned expected = found->second->getNumArguments(); expected != arguments.size()) {
        throw InputError("the function " + in_quotes(function) + " takes " + counted(expected, "argument"));
    }
    const Expr& body = body_of(*found->second);
    inlined_nodes_ += body.tree_size();
    if (inlined_nodes_ > max_inlined_nodes) {
        throw LimitError("written out, the calls of functions have more than " +
                         counted(max_inlined_nodes, "operation"));
    }
    ExprMap<Expr> values;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
        values.emplace(argument_symbol(i), arguments[i]);
    }
    return rewrite(body, [&](const Expr& part) {
        return part.op() == Op::symbol && values.contains(part) ? values.at(part) : part;
    });
}

}  // namespace odeaudit::sbml
