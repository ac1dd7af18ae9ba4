# Size, power and coverage. `./run check simulations` runs the same tests on ten times the samples.
aggcast_test(simulation SOURCES comparison_test.cpp gets_test.cpp LINK aggcast)
