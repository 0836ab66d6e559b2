#include "solvers/expression/operation.hpp"

#include <array>

namespace odeaudit {
namespace {

struct OperationEntry {
    std::string_view spelling;
    int arity;
};

// In the order of Op.
constexpr std::array<OperationEntry, static_cast<std::size_t>(Op::if_else) + 1> operation_table{{
    // clang-format off
    {"", 0}, {"", 0}, {"pi", 0}, {"", 0},
    {"-", 1}, {"+", 2}, {"-", 2}, {"*", 2}, {"/", 2}, {"^", 2},
    {"exp", 1}, {"log", 1}, {"log10", 1}, {"sqrt", 1}, {"sin", 1}, {"cos", 1}, {"tan", 1},
    {"asin", 1}, {"acos", 1}, {"atan", 1}, {"sinh", 1}, {"cosh", 1}, {"tanh", 1},
    {"abs", 1}, {"floor", 1}, {"ceil", 1}, {"min", 2}, {"max", 2},
    {"<", 2}, {"<=", 2}, {">", 2}, {">=", 2}, {"==", 2}, {"!=", 2},
    {"not", 1}, {"and", 2}, {"or", 2}, {"if", 3},
    // clang-format on
}};

}  // namespace

int arity(Op op) { return operation_table.at(static_cast<std::size_t>(op)).arity; }

std::string_view spelling(Op op) { return operation_table.at(static_cast<std::size_t>(op)).spelling; }

std::optional<Op> function_named(std::string_view name) {
    if (name == "ln") {
        return Op::log;
    }
    for (auto index = static_cast<std::size_t>(Op::exp); index < operation_table.size(); ++index) {
        if (const auto op = static_cast<Op>(index); !is_logical(op) && spelling(op) == name) {
            return op;
        }
    }
    return std::nullopt;
}

}  // namespace odeaudit
