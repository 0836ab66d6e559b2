#include "harness/sbml/screened_xml.hpp"

#include <libxml/parser.h>
#include <libxml/tree.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <memory>
#include <set>
#include <utility>

#include "harness/sbml/refusal.hpp"
#include "harness/support/text.hpp"

namespace odeaudit::sbml {
namespace {

constexpr int max_element_depth = 200;
/// libSBML turns a sum of n terms into n nested pairs, and recurses through them.
constexpr std::size_t max_formula_chain = 4'000;

std::string_view view_of(const xmlChar* text) { return text == nullptr ? "" : reinterpret_cast<const char*>(text); }

std::string_view namespace_of(const xmlNs* space) { return space == nullptr ? "" : view_of(space->href); }

std::string qualified(const xmlNs* space, const xmlChar* name) {
    const bool prefixed = space != nullptr && space->prefix != nullptr;
    return (prefixed ? std::string(view_of(space->prefix)) + ":" : "") + std::string(view_of(name));
}

/// The text of a list of nodes, split at each element, such as <sep/>.
std::vector<std::string> text_pieces(const xmlNode* node) {
    std::vector<std::string> pieces(1);
    for (; node != nullptr; node = node->next) {
        if (node->type == XML_ELEMENT_NODE) {
            pieces.emplace_back();
        } else if (node->type == XML_TEXT_NODE) {
            pieces.back() += view_of(node->content);
        }
    }
    for (std::string& piece : pieces) {
        piece = std::string(trimmed(piece));
    }
    return pieces;
}

std::string attribute_of(const xmlNode& element, std::string_view name) {
    for (const xmlAttr* attribute = element.properties; attribute != nullptr; attribute = attribute->next) {
        if (view_of(attribute->name) == name) {
            return text_pieces(attribute->children).front();
        }
    }
    return "";
}

std::string line_of(const xmlNode& node) { return "line " + std::to_string(xmlGetLineNo(&node)); }

std::string nesting_fault() { return "elements are nested more than " + std::to_string(max_element_depth) + " deep"; }

Literal decimal_literal(const std::string& text, const xmlNode& element) {
    if (text == "INF" || text == "-INF" || text == "+INF" || text == "NaN") {
        refuse_feature("the value " + text + " (" + line_of(element) + "): its numbers are finite");
    }
    const auto decimal = parse_decimal(text);
    if (!decimal) {
        throw InputError(line_of(element) + ": " + in_quotes(text) + " is not a number");
    }
    return {decimal->value, text.starts_with('+') ? "" : text};
}

Literal cn_literal(const xmlNode& element) {
    const std::vector<std::string> pieces = text_pieces(element.children);
    const std::string type = attribute_of(element, "type");
    if (const std::string base = attribute_of(element, "base"); !base.empty() && base != "10") {
        refuse_feature("a number in base " + in_quotes(base) + " (" + line_of(element) + ")");
    }
    if (pieces.size() == 1 && (type.empty() || type == "real" || type == "integer")) {
        return decimal_literal(pieces[0], element);
    }
    if (pieces.size() == 2 && type == "e-notation") {
        return decimal_literal(pieces[0] + "e" + pieces[1], element);
    }
    if (pieces.size() == 2 && type == "rational") {
        const Rational denominator = decimal_literal(pieces[1], element).value;
        if (denominator != 0) {
            return {decimal_literal(pieces[0], element).value / denominator, ""};
        }
    }
    throw InputError(line_of(element) + ": this <cn> is not a number of SBML");
}

/// "comp" from "http://www.sbml.org/sbml/level3/version1/comp/version1".
std::string package_name(std::string_view uri) {
    const std::vector<std::string> parts = split(uri, '/');
    return parts.size() < 2 ? std::string(uri) : parts[parts.size() - 2];
}

void check_root(const xmlNode& root) {
    if (view_of(root.name) != "sbml") {
        throw InputError("this is not SBML: its root element is " + in_quotes(view_of(root.name)));
    }
    if (const std::string level = attribute_of(root, "level"); level != "2" && level != "3") {
        throw InputError("SBML Level " + in_quotes(level) + " is not read; convert the model to Level 2 or 3");
    }
    for (const xmlAttr* attribute = root.properties; attribute != nullptr; attribute = attribute->next) {
        const std::string value = text_pieces(attribute->children).front();
        if (view_of(attribute->name) == "required" && value != "false" && value != "0") {
            refuse_feature("the required SBML package " + in_quotes(package_name(namespace_of(attribute->ns))));
        }
    }
}

class Screen {
public:
    explicit Screen(const xmlNode& root) : core_(namespace_of(root.ns)) {
        result_.text = R"(<?xml version="1.0" encoding="UTF-8"?>)";
        copy_element(root, 1, false);
    }

    ScreenedXml take() { return std::move(result_); }

private:
    [[nodiscard]] bool is_ours(std::string_view uri) const {
        return uri == core_ || uri == "http://www.w3.org/1998/Math/MathML";
    }

    /// Whether the element is left out. Packages that are not required cannot change the mathematics.
    [[nodiscard]] bool is_aside(const xmlNode& element, bool in_math) const {
        static const std::set<std::string_view> remarks{"notes", "annotation", "annotation-xml", "message"};
        const std::string_view name = view_of(element.name);
        const std::string_view uri = namespace_of(element.ns);
        if (is_ours(uri) || in_math || !uri.starts_with("http://www.sbml.org/sbml/level3/version1/")) {
            return remarks.contains(name);
        }
        if (name == "listOfObjectives" || name == "listOfFluxBounds") {
            refuse_feature("a flux balance model (the SBML package 'fbc')");
        }
        return true;
    }

    void put_escaped(std::string_view text) {
        for (const char c : text) {
            const bool special = std::string_view("<>&\"\n\r").find(c) != std::string_view::npos;
            result_.text += special ? "&#" + std::to_string(int{c}) + ";" : std::string(1, c);
        }
    }

    void put_attribute(const std::string& name, std::string_view value) {
        result_.text += " " + name + "=\"";
        put_escaped(value);
        result_.text += '"';
    }

    void copy_attributes(const xmlNode& element) {
        static const std::set<std::string> numeric{"value", "size", "initialAmount", "initialConcentration",
                                                   "stoichiometry"};
        for (const xmlNs* space = element.nsDef; space != nullptr; space = space->next) {
            if (is_ours(namespace_of(space)) || space->prefix == nullptr) {
                put_attribute(space->prefix == nullptr ? "xmlns" : "xmlns:" + std::string(view_of(space->prefix)),
                              namespace_of(space));
            }
        }
        for (const xmlAttr* attribute = element.properties; attribute != nullptr; attribute = attribute->next) {
            const std::string name(view_of(attribute->name));
            const bool foreign = attribute->ns != nullptr && !is_ours(namespace_of(attribute->ns));
            if (foreign || name == "metaid" || name == "sboTerm" || view_of(element.name) == "cn") {
                continue;
            }
            const std::string value = text_pieces(attribute->children).front();
            put_attribute(
                qualified(attribute->ns, attribute->name),
                numeric.contains(name) ? result_.literals.ticket_for(decimal_literal(value, element)) : value);
        }
    }

    /// Gives the length of the longest chain of operands under the element.
    std::size_t copy_children(const xmlNode& element, int depth, bool in_math) {
        std::size_t count = 0;
        std::size_t longest = 0;
        for (const xmlNode* child = element.children; child != nullptr; child = child->next) {
            if (child->type == XML_ELEMENT_NODE && !is_aside(*child, in_math)) {
                longest = std::max(longest, copy_element(*child, depth + 1, in_math));
                ++count;
            }
        }
        if (in_math && count + longest > max_formula_chain) {
            throw InputError(line_of(element) + ": the formula chains more than " + std::to_string(max_formula_chain) +
                             " operands");
        }
        return count + longest;
    }

    std::size_t copy_element(const xmlNode& element, int depth, bool in_math) {
        if (depth > max_element_depth) {
            throw InputError(line_of(element) + ": " + nesting_fault());
        }
        const std::string_view name = view_of(element.name);
        if (name == "semantics") {  // a formula with annotations, which are left out
            return copy_children(element, depth, in_math);
        }
        result_.text += "<" + qualified(element.ns, element.name);
        copy_attributes(element);
        for (; line_ < xmlGetLineNo(&element); ++line_) {
            result_.text += '\n';
        }
        result_.text += '>';
        std::size_t chain = 0;
        if (name == "cn") {
            result_.text += result_.literals.ticket_for(cn_literal(element));
        } else if (name == "csymbol") {  // its own text means nothing, and libSBML fails on an empty one
            put_escaped(std::filesystem::path(attribute_of(element, "definitionURL")).filename().string());
        } else if (name == "ci") {
            put_escaped(joined(text_pieces(element.children), " "));
        } else {
            chain = copy_children(element, depth, in_math || name == "math");
        }
        result_.text += "</" + qualified(element.ns, element.name) + ">";
        return chain;
    }

    std::string_view core_;
    long line_ = 1;
    ScreenedXml result_;
};

/// Keeps the first fault of a parse, in the string that the parser's context points to.
void note_xml_fault(void* context, const std::string& message) {
    auto& fault = *static_cast<std::string*>(static_cast<xmlParserCtxt*>(context)->_private);
    if (fault.empty()) {
        fault = message;
    }
}

using XmlDocument = std::unique_ptr<xmlDoc, decltype(&xmlFreeDoc)>;

XmlDocument parse_without_doctype(std::string_view bytes) {
    const std::unique_ptr<xmlParserCtxt, decltype(&xmlFreeParserCtxt)> parser(xmlNewParserCtxt(), xmlFreeParserCtxt);
    std::string fault;
    parser->_private = &fault;
    // This is called before any declaration is read, so no entity ever comes to exist.
    parser->sax->internalSubset = [](void* context, const xmlChar*, const xmlChar*, const xmlChar*) {
        note_xml_fault(context, "a DOCTYPE is refused: SBML has none, and entities are never resolved");
        xmlStopParser(static_cast<xmlParserCtxt*>(context));
    };
    parser->sax->serror = [](void* context, auto* error) {
        if (error->level == XML_ERR_FATAL) {
            const bool too_deep = std::string_view(error->message).starts_with("Excessive depth");
            note_xml_fault(context,
                           "line " + std::to_string(error->line) + ": " +
                               (too_deep ? nesting_fault() : "bad XML: " + printable(trimmed(error->message))));
        }
    };
    XmlDocument document(xmlCtxtReadMemory(parser.get(), bytes.data(), static_cast<int>(bytes.size()), nullptr, nullptr,
                                           XML_PARSE_NONET | XML_PARSE_NOCDATA | XML_PARSE_BIG_LINES),
                         xmlFreeDoc);
    if (!fault.empty() || !document || xmlDocGetRootElement(document.get()) == nullptr) {
        throw InputError(fault.empty() ? "this is not XML" : fault);
    }
    return document;
}

}  // namespace

std::string Literals::ticket_for(Literal literal) {
    kept_.push_back(std::move(literal));
    return std::to_string(kept_.size() - 1) + ".5";
}

Literal Literals::redeem(double ticket) const {
    return ticket == std::floor(ticket) ? Literal{Rational(ticket), ""} : kept_.at(static_cast<std::size_t>(ticket));
}

ScreenedXml screen_xml(std::string_view bytes) {
    if (bytes.starts_with("\x1f\x8b") || bytes.starts_with("PK") || bytes.starts_with("BZh")) {
        throw InputError("the file is compressed; unpack it first");
    }
    const XmlDocument document = parse_without_doctype(bytes);
    const xmlNode& root = *xmlDocGetRootElement(document.get());
    check_root(root);
    return Screen(root).take();
}

}  // namespace odeaudit::sbml
