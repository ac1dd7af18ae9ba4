foreach(folder api bayes core data io kernels models report runtime strategies studies)
  add_subdirectory(${folder})
endforeach()
