aggcast_layer(plan
  SOURCES
    executor.cpp
    fill.cpp
    fit_runner.cpp
    paths.cpp
    planner.cpp
    stage.cpp
    transform_choice.cpp
    treated_series.cpp
    treated_view.cpp
  USES models)
