set(demo_file ${PROJECT_SOURCE_DIR}/examples/data/us-payrolls.csv)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${demo_file})
file(READ ${demo_file} demo_text)
configure_file(demo_text.cpp.in demo_text.cpp @ONLY)

aggcast_layer(read
  SOURCES
    cell_notes.cpp
    conventions.cpp
    csv.cpp
    date_column.cpp
    date_text.cpp
    decimal_mark.cpp
    encoding.cpp
    file.cpp
    forecast_file.cpp
    hierarchy_file.cpp
    interval_columns.cpp
    layouts/across_header.cpp
    layouts/across_keys.cpp
    layouts/across_table.cpp
    layouts/code_column.cpp
    layouts/date_parts.cpp
    layouts/false_keys.cpp
    layouts/frequency_blocks.cpp
    layouts/headings.cpp
    layouts/keyed_table.cpp
    layouts/long_columns.cpp
    layouts/long_table.cpp
    layouts/part_columns.cpp
    layouts/plain_long.cpp
    layouts/row_filter.cpp
    layouts/series_keys.cpp
    layouts/sheets.cpp
    layouts/split_dates.cpp
    layouts/table.cpp
    layouts/weight_names.cpp
    limits.cpp
    loss_file.cpp
    memory_table.cpp
    number_text.cpp
    read.cpp
    records.cpp
    row_facts.cpp
    row_widths.cpp
    sheet.cpp
  short_rows.cpp
    table_file.cpp
    vintage_files.cpp
    wide_header.cpp
    wide_layout.cpp
    wide_table.cpp
    xlsx/cell_text.cpp
    xlsx/grid.cpp
    xlsx/number_format.cpp
    xlsx/package.cpp
    xlsx/workbook.cpp
    xlsx/worksheet.cpp
    ${CMAKE_CURRENT_BINARY_DIR}/demo_text.cpp
  USES data
  PRIVATE ${AGGCAST_ZIP_LIBRARY} pugixml::pugixml)
target_include_directories(aggcast_read SYSTEM
  PRIVATE ${AGGCAST_FAST_FLOAT_INCLUDE_DIR} ${AGGCAST_XXHASH_INCLUDE_DIR} ${AGGCAST_ZIP_INCLUDE_DIR})
