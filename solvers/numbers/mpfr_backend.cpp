#include "solvers/numbers/mpfr_backend.hpp"

#include <stdexcept>

namespace odeaudit {
namespace {

/// Reducing an angle takes as many bits of π as the angle has before its point, and past a few times the
/// working precision the result means nothing.
template <class Function>
void store_periodic(MpfrBackend& result, Function function, const MpfrBackend& angle) {
    if (mpfr_regular_p(angle.data()) && mpfr_get_exp(angle.data()) > 1024 + 4 * working_bits()) {
        mpfr_set_nan(result.data());
    } else {
        result.store(function, angle.data());
    }
}

}  // namespace

MpfrBackend& MpfrBackend::operator=(const char* text) {
    if (mpfr_set_str(with_bits(working_bits()), text, 10, MPFR_RNDN) != 0) {
        throw std::runtime_error("'" + std::string(text) + "' is not a number");
    }
    return *this;
}

void MpfrBackend::swap(MpfrBackend& other) noexcept {
    const MpfrBackend kept = *this;
    *this = other;
    other = kept;
}

std::string MpfrBackend::str(std::streamsize digits, std::ios_base::fmtflags flags) const {
    const char* format = "%.*Rg";
    if ((flags & std::ios_base::scientific) != 0) {
        format = "%.*Re";
    } else if ((flags & std::ios_base::fixed) != 0) {
        format = "%.*Rf";
    }
    char* buffer = nullptr;
    if (mpfr_asprintf(&buffer, format, static_cast<int>(digits > 0 ? digits : bits() * 302 / 1000 + 2), &value_) < 0) {
        throw std::runtime_error("a number is too long to print");
    }
    std::string text = buffer;
    mpfr_free_str(buffer);
    return text;
}

void eval_sin(MpfrBackend& result, const MpfrBackend& angle) { store_periodic(result, mpfr_sin, angle); }
void eval_cos(MpfrBackend& result, const MpfrBackend& angle) { store_periodic(result, mpfr_cos, angle); }
void eval_tan(MpfrBackend& result, const MpfrBackend& angle) { store_periodic(result, mpfr_tan, angle); }

}  // namespace odeaudit
