aggcast_test(contract SOURCES economy.cpp every_model_test.cpp every_rule_test.cpp LINK aggcast_evaluate)
