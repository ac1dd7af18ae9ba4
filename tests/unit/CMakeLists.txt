foreach(folder api bayes core data io kernels models report runtime strategies)
  add_subdirectory(${folder})
endforeach()
