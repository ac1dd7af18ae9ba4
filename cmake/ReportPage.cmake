# aggcast_report_page(FOLDER OUTPUT SCRIPT...)
# Puts FOLDER's page.html, page.css and scripts together with D3, as one C++ string literal.
function(aggcast_report_page folder output)
  # Where Debian's node-d3-* and conda-forge's d3 put them. Neither needs Node.js.
  find_path(AGGCAST_D3_DIR d3-scale/dist/d3-scale.min.js REQUIRED
    HINTS ENV CONDA_PREFIX PATHS ${CMAKE_PREFIX_PATH} ${CMAKE_SYSTEM_PREFIX_PATH}
    PATH_SUFFIXES share/nodejs lib/node_modules/d3/node_modules
    DOC "The folder with D3's modules: d3-scale, d3-shape, d3-selection and d3-axis")
  # Each comes after those that it needs.
  set(library array collection color format interpolate time time-format scale path shape selection
    axis)
  list(TRANSFORM library REPLACE "(.+)" "${AGGCAST_D3_DIR}/d3-\\1/dist/d3-\\1.min.js")
  list(TRANSFORM ARGN PREPEND ${folder}/ OUTPUT_VARIABLE scripts)
  set(style ${folder}/page.css ${folder}/print.css)
  set(licence ${folder}/d3-licence.txt)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
    ${folder}/page.html ${licence} ${style} ${library} ${scripts})

  file(READ ${folder}/page.html page)
  foreach(place licence style library scripts)
    set(joined "")
    foreach(file IN LISTS ${place})
      file(READ ${file} text)
      string(APPEND joined "${text}\n")
    endforeach()
    string(REPLACE "{{${place}}}" "${joined}" page "${page}")
  endforeach()
  file(WRITE ${output}.new "R\"aggcast_page(${page})aggcast_page\"\n")
  file(COPY_FILE ${output}.new ${output} ONLY_IF_DIFFERENT)
endfunction()
