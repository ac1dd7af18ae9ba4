aggcast_test(data SOURCES nonnegative_test.cpp panel_test.cpp series_list_test.cpp transform_test.cpp LINK aggcast_data)
