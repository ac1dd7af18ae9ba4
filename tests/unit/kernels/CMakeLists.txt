# The suites that every back end must pass. Each executable defines `backends_under_test`.
add_library(aggcast_kernel_suites OBJECT
  boost_test.cpp bootstrap_test.cpp factors_test.cpp gibbs_test.cpp harness.cpp least_squares_test.cpp
  search_harness.cpp search_test.cpp)
target_link_libraries(aggcast_kernel_suites
  PUBLIC aggcast_comparison aggcast_reference aggcast_runtime aggcast_test_support)

aggcast_test(kernels SOURCES cpu_search_test.cpp cpu_test.cpp ets_test.cpp random_test.cpp
  LINK aggcast_kernel_suites)
