#include "solvers/expression/characters.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace odeaudit {
namespace {

constexpr bool is_within(char32_t code, char32_t first, char32_t last) { return code >= first && code <= last; }

bool is_among(char32_t code, std::u32string_view characters) {
    return characters.find(code) != std::u32string_view::npos;
}

/// Unicode's mathematical alphabets (bold, italic, script and so on) repeat one layout each.
char32_t without_math_font(char32_t code) {
    constexpr std::u32string_view latin = U"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    constexpr std::u32string_view greek = U"ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΘΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂ϵϑϰϕϱϖ";
    if (is_within(code, 0x1D400, 0x1D6A3)) {
        return latin[(code - 0x1D400) % latin.size()];
    }
    if (is_within(code, 0x1D6A8, 0x1D7C9)) {
        return greek[(code - 0x1D6A8) % greek.size()];
    }
    return is_within(code, 0x1D7CE, 0x1D7FF) ? U'0' + (code - 0x1D7CE) % 10 : code;
}

}  // namespace

Character first_character(std::string_view text) {
    if (text.empty()) {
        return {};
    }
    const auto lead = static_cast<unsigned char>(text[0]);
    if (lead < 0x80) {
        return {lead, 1};
    }
    const std::size_t bytes = lead < 0xE0 ? 2 : (lead < 0xF0 ? 3 : 4);
    if (lead < 0xC2 || lead > 0xF4 || text.size() < bytes) {
        return {invalid_character, 1};
    }
    char32_t code = lead & (0x7FU >> bytes);
    for (const char byte : text.substr(1, bytes - 1)) {
        if ((static_cast<unsigned char>(byte) & 0xC0U) != 0x80U) {
            return {invalid_character, 1};
        }
        code = (code << 6U) | (static_cast<unsigned char>(byte) & 0x3FU);
    }
    constexpr std::array<char32_t, 3> smallest{0x80, 0x800, 0x10000};
    if (!is_within(code, smallest.at(bytes - 2), 0x10FFFF) || is_within(code, 0xD800, 0xDFFF)) {
        return {invalid_character, 1};
    }
    return {code, bytes};
}

std::string to_utf8(char32_t code) {
    if (code < 0x80) {
        return {static_cast<char>(code)};
    }
    const std::size_t bytes = code < 0x800 ? 2 : (code < 0x10000 ? 3 : 4);
    std::string text(bytes, '\0');
    for (std::size_t index = bytes - 1; index > 0; --index, code >>= 6U) {
        text[index] = static_cast<char>(0x80U | (code & 0x3FU));
    }
    text[0] = static_cast<char>((0xF00U >> bytes) | code);
    return text;
}

char32_t plain_form(char32_t code) {
    if (code < 0x80) {
        return is_within(code, '\t', '\r') ? U' ' : code;
    }
    if (is_within(code, 0x2000, 0x200A) || is_among(code, U"\u00A0\u202F\u205F\u3000\u2028\u2029")) {
        return U' ';
    }
    if (is_within(code, 0xFF01, 0xFF5E)) {  // full-width ASCII
        return code - 0xFF01 + U'!';
    }
    constexpr std::array<std::pair<std::u32string_view, char32_t>, 15> look_alikes{{
        // clang-format off
        {U"−–—‐‑‒﹣", U'-'}, {U"×·⋅∙•∗⨯\u2062", U'*'}, {U"÷∕⁄", U'/'}, {U"′’ʹ´ʼ", U'\''}, {U"ˆ", U'^'}, {U"∣", U'|'},
        {U"⩽≦", U'≤'}, {U"⩾≧", U'≥'}, {U"\u00B5", U'μ'}, {U"\u2206", U'Δ'}, {U"\u2126", U'Ω'}, {U"ɛ", U'ε'},
        {U"ℎ", U'h'}, {U"ℛℜ", U'R'}, {U"ℓ", U'l'},
        // clang-format on
    }};
    for (const auto& [forms, plain] : look_alikes) {
        if (is_among(code, forms)) {
            return plain;
        }
    }
    return without_math_font(code);
}

bool is_invisible(char32_t code) {
    return is_within(code, 0x200B, 0x200F) || is_within(code, 0x202A, 0x202E) || is_among(code, U"\u2060\u2061\uFEFF");
}

bool is_alphabetic(char32_t code) {
    constexpr std::array<std::pair<char32_t, char32_t>, 17> alphabets{{
        // clang-format off
        {'a', 'z'}, {'A', 'Z'}, {0xC0, 0xD6}, {0xD8, 0xF6}, {0xF8, 0x1BF}, {0x1C4, 0x2AF}, {0x1E00, 0x1EFF},  // Latin
        {0x388, 0x3F5}, {0x400, 0x481}, {0x48A, 0x556}, {0x561, 0x587},  // Greek, Cyrillic, Armenian
        {0x5D0, 0x5EA}, {0x620, 0x64A}, {0x3041, 0x3096}, {0x30A1, 0x30FA},  // Hebrew, Arabic, kana
        {0x4E00, 0x9FFF}, {0xAC00, 0xD7A3},  // Chinese, Korean
        // clang-format on
    }};
    return std::ranges::any_of(alphabets,
                               [&](const auto& range) { return is_within(code, range.first, range.second); });
}

char superscript_value(char32_t code) {
    constexpr std::u32string_view raised = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵃᵇᶜᵈᵉⁱᵏᵐⁿᵖʳᵗˣ";
    const std::size_t index = raised.find(code);
    return index == std::u32string_view::npos ? '\0' : std::string_view("0123456789+-()abcdeikmnprtx")[index];
}

char subscript_value(char32_t code) {
    const std::size_t index = subscript_characters.find(code);
    return index == std::u32string_view::npos ? '\0' : std::string_view("0123456789aehijklmnoprstuvx")[index];
}

}  // namespace odeaudit
