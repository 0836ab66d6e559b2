#include "solvers/expression/printer.hpp"

namespace odeaudit {
namespace {

class TextPrinter {
public:
    explicit TextPrinter(std::size_t max_length) : max_length_(max_length) {}

    std::string finish(const Expr& expr) {
        write(expr, Precedence::disjunction);
        return cut_ ? text_ + "…" : text_;
    }

private:
    void put(std::string_view piece) {
        cut_ = cut_ || text_.size() + piece.size() > max_length_;
        text_ += cut_ ? "" : piece;
    }

    void write(const Expr& expr, Precedence at_least) {
        if (cut_) {
            return;
        }
        const bool bracketed = precedence(expr) < at_least;
        put(bracketed ? "(" : "");
        write_bare(expr);
        put(bracketed ? ")" : "");
    }

    void write_bare(const Expr& expr) {
        const Op op = expr.op();
        if (op == Op::number) {
            put(exact_text(expr.value()));
        } else if (op == Op::negate) {
            put("-");
            write(expr.operand(0), Precedence::power);
        } else if (op == Op::logical_not) {
            put("not ");
            write(expr.operand(0), Precedence::denial);
        } else if (precedence(expr) == Precedence::atom) {
            write_call(expr);
        } else {
            write_infix(expr);
        }
    }

    void write_call(const Expr& expr) {
        put(expr.name().empty() ? spelling(expr.op()) : expr.name());
        std::string_view separator = "(";
        for (const Expr& argument : expr.operands()) {
            put(separator);
            write(argument, Precedence::disjunction);
            separator = ", ";
        }
        put(expr.operands().empty() ? "" : ")");
    }

    void write_infix(const Expr& expr) {
        const Precedence own = precedence(expr);
        const auto tighter = static_cast<Precedence>(static_cast<int>(own) + 1);
        const bool groups_left = own != Precedence::power && own != Precedence::comparison;
        const std::string_view space = own < Precedence::product ? " " : "";
        write(expr.operand(0), groups_left ? own : tighter);
        put(space);
        put(spelling(expr.op()));
        put(space);
        const bool signed_right = own >= Precedence::sum && precedence(expr.operand(1)) == Precedence::sign;
        write(expr.operand(1), signed_right ? Precedence::atom : tighter);
    }

    std::size_t max_length_;
    std::string text_;
    bool cut_ = false;
};

}  // namespace

Precedence precedence(const Expr& expr) {
    switch (expr.op()) {
        case Op::number:
            if (!is_terminating_decimal(expr.value())) {
                return Precedence::product;
            }
            return expr.value() < 0 ? Precedence::sign : Precedence::atom;
        case Op::logical_or: return Precedence::disjunction;
        case Op::logical_and: return Precedence::conjunction;
        case Op::logical_not: return Precedence::denial;
        case Op::add:
        case Op::subtract: return Precedence::sum;
        case Op::multiply:
        case Op::divide: return Precedence::product;
        case Op::negate: return Precedence::sign;
        case Op::power: return Precedence::power;
        default: return is_comparison(expr.op()) ? Precedence::comparison : Precedence::atom;
    }
}

std::string to_text(const Expr& expr, std::size_t max_length) { return TextPrinter(max_length).finish(expr); }

}  // namespace odeaudit
