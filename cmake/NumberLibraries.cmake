# odeaudit::number_libraries: GMP, MPFR, FLINT and Arb, none of which ships a CMake package.
if(NOT TARGET odeaudit::number_libraries)
  find_library(ODEAUDIT_GMP gmp REQUIRED)
  find_library(ODEAUDIT_GMPXX gmpxx REQUIRED)
  find_library(ODEAUDIT_MPFR mpfr REQUIRED)
  find_library(ODEAUDIT_FLINT flint REQUIRED)
  find_path(ODEAUDIT_FLINT_INCLUDE flint/flint.h REQUIRED)
  add_library(odeaudit::number_libraries INTERFACE IMPORTED GLOBAL)
  target_include_directories(odeaudit::number_libraries INTERFACE ${ODEAUDIT_FLINT_INCLUDE})
  if(NOT EXISTS ${ODEAUDIT_FLINT_INCLUDE}/flint/arb.h) # Arb is a library of its own before FLINT 3
    find_library(ODEAUDIT_ARB NAMES flint-arb arb REQUIRED)
    target_link_libraries(odeaudit::number_libraries INTERFACE ${ODEAUDIT_ARB})
  endif()
  target_link_libraries(odeaudit::number_libraries
    INTERFACE ${ODEAUDIT_FLINT} ${ODEAUDIT_MPFR} ${ODEAUDIT_GMPXX} ${ODEAUDIT_GMP})
endif()
