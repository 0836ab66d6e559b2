#pragma once

#include <sbml/FunctionDefinition.h>
#include <sbml/math/ASTNode.h>

#include <map>
#include <set>
#include <string>
#include <vector>

#include "harness/sbml/names.hpp"
#include "harness/sbml/screened_xml.hpp"
#include "solvers/expression/substitution.hpp"

LIBSBML_CPP_NAMESPACE_USE

namespace odeaudit::sbml {

/// Turns MathML into expressions of the study's names, with function definitions written out.
class FormulaReader {
public:
    FormulaReader(const ListOfFunctionDefinitions& functions, const Names& names, const Literals& literals);

    /// `locals` hide the model's ids. Throws InputError, which names the `place`.
    [[nodiscard]] Expr read(const ASTNode& math, const std::string& place, const Bindings& locals = {});

private:
    Expr convert(const ASTNode& math, const Bindings& locals);
    Expr combine(const ASTNode& math, const std::vector<Expr>& operands, const Bindings& locals);
    Expr inlined(const std::string& function, const std::vector<Expr>& arguments);
    const Expr& body_of(const FunctionDefinition& function);

    const Names& names_;
    const Literals& literals_;
    Expr pi_;
    std::map<std::string, const FunctionDefinition*> functions_;
    Bindings bodies_;  ///< in the symbols #0, #1, … for the arguments
    std::set<std::string> open_functions_;
    std::size_t depth_ = 0;
    std::size_t inlined_nodes_ = 0;
};

}  // namespace odeaudit::sbml
