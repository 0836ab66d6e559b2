#pragma once

#include <stdexcept>

#include "solvers/expression/operation.hpp"
#include "solvers/numbers/scalar.hpp"

// The meaning of every operation, once for all number types.

namespace odeaudit {
namespace detail {

template <class T>
Truth less_than(const T& a, const T& b) {
    if constexpr (Enclosure<T>) {
        return is_less(a, b);
    } else {
        return truth_of(a < b, a >= b);  // neither holds for NaN
    }
}

template <class T>
Truth equal_to(const T& a, const T& b) {
    if constexpr (Enclosure<T>) {
        return is_equal(a, b);
    } else {
        return truth_of(a == b, a < b || a > b);
    }
}

/// `if_true` or `if_false`; when the condition is unknown, a ball around both, or NaN.
template <class T>
T choose(Truth condition, const T& if_true, const T& if_false) {
    if (condition != Truth::unknown) {
        return condition == Truth::yes ? if_true : if_false;
    }
    if constexpr (Enclosure<T>) {
        return hull(if_true, if_false);
    } else {
        return T(std::numeric_limits<double>::quiet_NaN());
    }
}

template <class T>
T smaller_of(const T& a, const T& b) {
    if constexpr (Enclosure<T>) {
        return min(a, b);
    } else {
        return choose(less_than(a, b), a, b);
    }
}

}  // namespace detail

template <class T>
[[nodiscard]] Truth is_true(const T& value) {
    return negation(detail::equal_to(value, T(0)));
}

/// A comparison or a connective of a and b; `not` ignores b.
template <class T>
[[nodiscard]] Truth decide(Op op, const T& a, const T& b) {
    switch (op) {
        case Op::less: return detail::less_than(a, b);
        case Op::less_equal: return negation(detail::less_than(b, a));
        case Op::greater: return detail::less_than(b, a);
        case Op::greater_equal: return negation(detail::less_than(a, b));
        case Op::equal: return detail::equal_to(a, b);
        case Op::not_equal: return negation(detail::equal_to(a, b));
        case Op::logical_not: return negation(is_true(a));
        case Op::logical_and: return both(is_true(a), is_true(b));
        case Op::logical_or: return either(is_true(a), is_true(b));
        default: throw std::logic_error("the operation gives no truth value");
    }
}

/// op(a, b, c); operands beyond the operation's arity are ignored.
template <class T>
[[nodiscard]] T apply_op(Op op, const T& a, const T& b, const T& c) {
    switch (op) {
        case Op::negate: return -a;
        case Op::add: return a + b;
        case Op::subtract: return a - b;
        case Op::multiply: return a * b;
        case Op::divide: return a / b;
        case Op::power: return pow(a, b);
        case Op::exp: return exp(a);
        case Op::log: return log(a);
        case Op::log10: return log10(a);
        case Op::sqrt: return sqrt(a);
        case Op::sin: return sin(a);
        case Op::cos: return cos(a);
        case Op::tan: return tan(a);
        case Op::asin: return asin(a);
        case Op::acos: return acos(a);
        case Op::atan: return atan(a);
        case Op::sinh: return sinh(a);
        case Op::cosh: return cosh(a);
        case Op::tanh: return tanh(a);
        case Op::abs: return abs(a);
        case Op::floor: return floor(a);
        case Op::ceil: return ceil(a);
        case Op::min: return detail::smaller_of(a, b);
        case Op::max: return -detail::smaller_of<T>(-a, -b);
        case Op::if_else: return is_finite(a) ? detail::choose(is_true(a), b, c) : a - a;
        default: break;
    }
    const Truth truth = decide(op, a, b);
    if (truth == Truth::unknown && !(is_finite(a) && is_finite(b))) {
        return a - a + b - b;  // undefined, which is less than "0 or 1"
    }
    return detail::choose(truth, T(1), T(0));
}

extern template double apply_op(Op, const double&, const double&, const double&);
extern template Ball apply_op(Op, const Ball&, const Ball&, const Ball&);
extern template Number apply_op(Op, const Number&, const Number&, const Number&);

}  // namespace odeaudit
