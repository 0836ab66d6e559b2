#include "solvers/numbers/real.hpp"

namespace odeaudit {

Number to_number(const Real& value) {
    if (!is_finite(value)) {
        return Number::undefined();
    }
    Ball ball;
    arf_set_mpfr(arb_midref(ball.raw()), raw(value));
    return ball;
}

template <>
Real from_rational<Real>(const Rational& value) {
    Real result;
    mpfr_set_q(raw(result), value.get_mpq_t(), MPFR_RNDN);
    return result;
}

template <>
Real from_number<Real>(const Number& value) {
    if (value.is_exact()) {
        return from_rational<Real>(value.exact());
    }
    Real result;
    if (is_finite(value)) {
        arf_get_mpfr(raw(result), arb_midref(value.ball().raw()), MPFR_RNDN);
    } else {
        mpfr_set_nan(raw(result));
    }
    return result;
}

template <>
Real pi<Real>() {
    Real result;
    mpfr_const_pi(raw(result), MPFR_RNDN);
    return result;
}

template <>
Real epsilon<Real>() {
    return ldexp(Real(1), 1 - working_bits());
}

}  // namespace odeaudit
