# Audits the papers as scripts/audit does, and compares with the REPORT.md and pictures in the checkout.
file(REMOVE_RECURSE ${OUT})
execute_process(COMMAND ${PROGRAM} audit ${SOURCE}/reproductions --explain --certify --out ${OUT}
  OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)
execute_process(COMMAND diff ${SOURCE}/REPORT.md ${OUT}/REPORT.md RESULT_VARIABLE differs)
# The pictures are compared by name only: they show round-off, which depends on the processor.
file(GLOB kept RELATIVE ${SOURCE} ${SOURCE}/report-figures/*)
file(GLOB drawn RELATIVE ${OUT} ${OUT}/report-figures/*)
if(differs OR NOT kept STREQUAL drawn)
  message(FATAL_ERROR "REPORT.md or report-figures is out of date: run scripts/audit")
endif()
