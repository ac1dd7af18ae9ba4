# The program, run as users run it. Debian's interpreter comes first, as it has Debian's packages.
function(has_test_packages result interpreter)
  execute_process(COMMAND ${interpreter} -c "import numpy, pytest"
    RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
  if(failed)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()
find_program(AGGCAST_TEST_PYTHON python3 HINTS /usr/bin VALIDATOR has_test_packages REQUIRED)

set(programs AGGCAST=$<TARGET_FILE:aggcast_program> AGGCAST_CXX=${CMAKE_CXX_COMPILER})
if(TARGET aggcast-emulated)
  list(APPEND programs AGGCAST_EMULATED=$<TARGET_FILE:aggcast-emulated>)
endif()

file(GLOB files CONFIGURE_DEPENDS test_*.py ../peers/test_*.py)
foreach(file IN LISTS files)
  cmake_path(GET file STEM name)
  string(REPLACE test_ e2e. name ${name})
  add_test(NAME ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    COMMAND ${AGGCAST_TEST_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${file})
  # A file whose every test skips is shown as skipped.
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${programs}" TIMEOUT 1800
    SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in ")
endforeach()

# Open MPI keeps memory to the end, in modules that it has unloaded and no suppression can name.
set_property(TEST e2e.ranks APPEND PROPERTY ENVIRONMENT LSAN_OPTIONS=detect_leaks=0
  TSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/open_mpi.tsan)
