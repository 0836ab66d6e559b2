# The tests run a slice of the same trials.
target_sources(benchmark_explanation PRIVATE ${PROJECT_SOURCE_DIR}/tests/harness/explain/planted_trials.cpp
  ${PROJECT_SOURCE_DIR}/tests/harness/explain/trial_models.cpp)
