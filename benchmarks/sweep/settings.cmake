# The peer gets everything the compiler can give it on this machine, fused multiply-adds included.
set_source_files_properties(${CMAKE_CURRENT_LIST_DIR}/baseline.cpp PROPERTIES
  COMPILE_OPTIONS "-O3;-march=native;-ffp-contract=fast")
