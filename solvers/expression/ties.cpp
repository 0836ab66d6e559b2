#include "solvers/expression/ties.hpp"

namespace odeaudit {

Expr with_wide_tie(Op op, const Expr& a, const Expr& b, const Expr& width) {
    switch (op) {
        case Op::floor: return fold(op, {a + width});
        case Op::ceil: return fold(op, {a - width});
        case Op::less:
        case Op::greater_equal: return fold(op, {a + width, b});
        case Op::greater:
        case Op::less_equal: return fold(op, {a - width, b});
        default: return fold(op == Op::equal ? Op::less_equal : Op::greater, {fold(Op::abs, {a - b}), width});
    }
}

}  // namespace odeaudit
