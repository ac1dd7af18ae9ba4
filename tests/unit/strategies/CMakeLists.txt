aggcast_test(strategies SOURCES multilevel_test.cpp LINK aggcast_strategies)
