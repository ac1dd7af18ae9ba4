aggcast_layer(plan SOURCES executor.cpp fill.cpp paths.cpp planner.cpp stage.cpp USES models)
