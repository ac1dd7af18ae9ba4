add_library(aggcast_reference STATIC
  bayes.cpp boosting.cpp comparison.cpp factors.cpp least_squares.cpp multi_horizon.cpp subsets.cpp)
target_include_directories(aggcast_reference PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_options(aggcast_reference PRIVATE -O2)
