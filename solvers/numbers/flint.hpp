#pragma once

// FLINT declares its GMP and MPFR conversions only if their headers came first.
#include <gmpxx.h>
#include <mpfr.h>
//
#include <flint/flint.h>
#include <flint/fmpq.h>
#include <flint/fmpz.h>

/// Arb's headers moved into FLINT's folder with FLINT 3: `#include ODEAUDIT_ARB_HEADER(arb_mat.h)`.
// clang-format off
// NOLINTBEGIN(bugprone-macro-parentheses)
#if __FLINT_VERSION >= 3
#define ODEAUDIT_ARB_HEADER(name) <flint/name>
#else
#define ODEAUDIT_ARB_HEADER(name) <name>
#endif
// NOLINTEND(bugprone-macro-parentheses)
// clang-format on

#include ODEAUDIT_ARB_HEADER(arb.h)
