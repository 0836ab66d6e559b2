find_package(benchmark CONFIG REQUIRED)

# One program per folder: benchmarks/sweep becomes benchmark_sweep. A folder's settings.cmake may add to it.
add_custom_target(benchmarks)
file(GLOB mains CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */main.cpp)
foreach(main IN LISTS mains)
  cmake_path(GET main PARENT_PATH folder)
  add_executable(benchmark_${folder})
  odeaudit_sources(benchmark_${folder} ${folder})
  set_target_properties(benchmark_${folder} PROPERTIES UNITY_BUILD OFF) # a peer keeps its own flags
  target_link_libraries(benchmark_${folder} PRIVATE odeaudit_explain benchmark::benchmark)
  target_compile_definitions(benchmark_${folder} PRIVATE
    ODEAUDIT_PROGRAM="$<TARGET_FILE:odeaudit>" ODEAUDIT_SOURCE="${PROJECT_SOURCE_DIR}")
  add_dependencies(benchmark_${folder} odeaudit)
  add_dependencies(benchmarks benchmark_${folder})
  include(${CMAKE_CURRENT_SOURCE_DIR}/${folder}/settings.cmake OPTIONAL)
endforeach()
