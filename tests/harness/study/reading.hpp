#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <string>
#include <string_view>

#include "harness/computations/kinds.hpp"
#include "harness/support/input_error.hpp"

namespace odeaudit::test {

/// A model `m` and its true solution `run`, as the members of a study.
inline constexpr std::string_view sir_members = R"j(
    "models": {"m": {"equations": ["S' = -beta*S*I", "I' = beta*S*I - gamma*I"], "definitions": {"N": "S + I"},
                     "parameters": {"beta": "0.30", "gamma": "1/14"}, "initial": {"S": "0.99", "I": "0.01"}}},
    "computations": {"run": {"kind": "integrate", "until": "10"}})j";

inline std::string study_text_with(std::string_view members) {
    return R"({"format": 1, "id": "test", )" + std::string(members) + "}";
}

/// The study of `sir_members` with these claims.
inline std::string study_text_claiming(std::string_view claims) {
    return study_text_with(std::string(sir_members) + R"(, "claims": [)" + std::string(claims) + "]");
}

/// The message with which the bytes are refused; empty if they are a study.
inline std::string faults_of(std::string_view bytes, const std::filesystem::path& file = "study.json") {
    try {
        (void)parse_study(bytes, file);
    } catch (const InputError& error) {
        return error.what();
    }
    return {};
}

/// Pairs of an input and a part of the message that must refuse it.
using Refusals = std::initializer_list<std::pair<std::string_view, std::string>>;

}  // namespace odeaudit::test
