#pragma once

#include "solvers/numbers/mpfr_backend.hpp"
#include "solvers/numbers/scalar.hpp"

namespace odeaudit {

/// A floating-point number at the thread's working precision (see PrecisionScope).
/// std::numeric_limits knows nothing of it: use `epsilon<Real>()`.
using Real = boost::multiprecision::number<MpfrBackend, boost::multiprecision::et_off>;

[[nodiscard]] inline mpfr_ptr raw(Real& value) { return value.backend().data(); }
[[nodiscard]] inline mpfr_srcptr raw(const Real& value) { return value.backend().data(); }

[[nodiscard]] inline double to_double(const Real& value) { return mpfr_get_d(raw(value), MPFR_RNDN); }
[[nodiscard]] inline bool is_finite(const Real& value) { return mpfr_number_p(raw(value)) != 0; }

/// The same value as a ball of radius zero.
[[nodiscard]] Number to_number(const Real& value);

template <>
Real from_rational<Real>(const Rational& value);
template <>
Real from_number<Real>(const Number& value);
template <>
Real pi<Real>();
template <>
Real epsilon<Real>();

}  // namespace odeaudit
