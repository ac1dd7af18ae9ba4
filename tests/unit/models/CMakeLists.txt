aggcast_test(models SOURCES spec_test.cpp system_test.cpp LINK aggcast_strategies aggcast_reference)
