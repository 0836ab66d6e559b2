add_library(odeaudit_solvers STATIC)
add_library(odeaudit::solvers ALIAS odeaudit_solvers)
odeaudit_sources(odeaudit_solvers .)
target_compile_features(odeaudit_solvers PUBLIC cxx_std_20)
target_include_directories(odeaudit_solvers INTERFACE $<INSTALL_INTERFACE:include>)
if(NOT PROJECT_IS_TOP_LEVEL)
  target_include_directories(odeaudit_solvers INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
endif()
target_link_libraries(odeaudit_solvers
  PUBLIC odeaudit::number_libraries $<BUILD_INTERFACE:Boost::headers> Threads::Threads
  PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)
