foreach(folder api core data io kernels models report runtime strategies)
  add_subdirectory(${folder})
endforeach()
