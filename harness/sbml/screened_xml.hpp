#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "solvers/numbers/rational.hpp"

namespace odeaudit::sbml {

/// A number of the file.
struct Literal {
    Rational value;
    std::string text;  ///< as written, if a study can write it that way too; empty otherwise
};

/// libSBML holds numbers as doubles. So it is given a ticket for each, and the exact value waits here.
class Literals {
public:
    /// Keeps the literal, and gives the numeral to write in its place.
    [[nodiscard]] std::string ticket_for(Literal literal);
    /// Tickets end in .5. A whole number is a default that libSBML supplied, and stands for itself.
    [[nodiscard]] Literal redeem(double ticket) const;

private:
    std::vector<Literal> kept_;
};

struct ScreenedXml {
    std::string text;  ///< UTF-8, with each element on the line that it had in the file
    Literals literals;
};

/// The part of a file that libSBML may see: core SBML and MathML of bounded depth, without notes,
/// annotations or entities. Throws InputError for bad XML, a DOCTYPE, Level 1 and packages that bear on the
/// mathematics.
[[nodiscard]] ScreenedXml screen_xml(std::string_view bytes);

}  // namespace odeaudit::sbml
