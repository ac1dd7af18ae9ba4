include(${PROJECT_SOURCE_DIR}/cmake/Cuda.cmake)
if(NOT AGGCAST_HAS_CUDA)
  return()
endif()

# Kernels are in .cu files, and the code that drives them in plain C++.
aggcast_module(cuda
  algorithms.cu
  backend.cpp
  boost.cpp
  boost_kernels.cu
  bootstrap.cpp
  bootstrap_kernels.cu
  bootstrap_path_kernels.cu
  bootstrap_paths.cpp
  bootstrap_segments.cu
  chunks.cpp
  factor_kernels.cu
  factors.cpp
  gibbs.cpp
  gibbs_kernels.cu
  least_squares.cpp
  least_squares_kernels.cu
  libraries.cpp
  packing.cu
  regression_kernels.cu
  search.cpp
  search_kernels.cu)
target_link_libraries(aggcast_cuda PRIVATE aggcast_nvcc_options CUDA::cublas CUDA::cusolver)
# The samplers give the CPU's bits, so they fuse no multiply-add.
set_source_files_properties(gibbs_kernels.cu PROPERTIES COMPILE_OPTIONS -fmad=false)
