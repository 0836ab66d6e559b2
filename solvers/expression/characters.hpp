#pragma once

#include <cstddef>
#include <string>
#include <string_view>

// The characters of mathematics as a PDF or a word processor delivers them.

namespace odeaudit {

/// Stands for a byte that is not UTF-8.
inline constexpr char32_t invalid_character = U'\uFFFD';

struct Character {
    char32_t code = 0;
    std::size_t bytes = 0;  ///< 0 at the end of the text
};

[[nodiscard]] Character first_character(std::string_view text);
[[nodiscard]] std::string to_utf8(char32_t code);

/// The ordinary form of a character: S for 𝑆, - for −, * for × and ·, ' for ′, a space for any space.
[[nodiscard]] char32_t plain_form(char32_t code);

/// Has no width and no meaning, such as a zero-width space or a byte-order mark.
[[nodiscard]] bool is_invisible(char32_t code);

/// A letter of any alphabet; never an operator, a digit or a space.
[[nodiscard]] bool is_alphabetic(char32_t code);

[[nodiscard]] constexpr bool is_decimal_digit(char32_t code) { return code >= '0' && code <= '9'; }

/// The ASCII character that is raised (² gives 2) or lowered (₁ gives 1); 0 for any other.
[[nodiscard]] char superscript_value(char32_t code);
[[nodiscard]] char subscript_value(char32_t code);

/// The characters for which `subscript_value` is not 0.
inline constexpr std::u32string_view subscript_characters = U"₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ";

}  // namespace odeaudit
