# One library per folder. Each links only what it may use, which keeps the dependence one-way.
function(odeaudit_layer name)
  add_library(odeaudit_${name} STATIC)
  odeaudit_sources(odeaudit_${name} ${name})
  target_link_libraries(odeaudit_${name} PUBLIC ${ARGN})
  target_sources(odeaudit_${name} PRIVATE /tmp/team/empty.cpp) # DEV
endfunction()

odeaudit_layer(support odeaudit_solvers fmt::fmt)
odeaudit_layer(results odeaudit_support nlohmann_json::nlohmann_json)
odeaudit_layer(report odeaudit_results)
odeaudit_layer(study odeaudit_results)
odeaudit_layer(quantities odeaudit_study)
odeaudit_layer(computations odeaudit_quantities)
odeaudit_layer(audit odeaudit_computations)
odeaudit_layer(explain odeaudit_audit)
odeaudit_table(odeaudit_computations computations kind)
target_compile_definitions(odeaudit_support PRIVATE ODEAUDIT_VERSION="${PROJECT_VERSION}")

add_executable(odeaudit)
add_executable(odeaudit::odeaudit ALIAS odeaudit)
odeaudit_sources(odeaudit cli)
odeaudit_table(odeaudit cli command)
target_link_libraries(odeaudit PRIVATE odeaudit_explain odeaudit_report CLI11::CLI11)

if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/sbml/CMakeLists.txt) # DEV
  add_subdirectory(sbml)
endif() # DEV
