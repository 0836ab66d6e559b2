# A project that pins its own paper in ctest and calls the solvers.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)

set(ODEAUDIT_REPOSITORY "" CACHE STRING "A git URL to build odeaudit from, in place of an installed one")
if(ODEAUDIT_REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(odeaudit GIT_REPOSITORY ${ODEAUDIT_REPOSITORY} GIT_TAG HEAD)
  FetchContent_MakeAvailable(odeaudit)
else()
  find_package(odeaudit REQUIRED)
endif()

enable_testing()
odeaudit_add_study(paper)

add_executable(decay decay.cpp)
target_link_libraries(decay PRIVATE odeaudit::solvers)
add_test(NAME decay COMMAND decay)
set_tests_properties(decay PROPERTIES PASS_REGULAR_EXPRESSION "^0\\.367879441171442321595523770161\n$") # 1/e
