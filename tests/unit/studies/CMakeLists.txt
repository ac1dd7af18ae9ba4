aggcast_test(studies SOURCES weights_test.cpp LINK aggcast_studies)
