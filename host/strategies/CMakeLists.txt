aggcast_layer(strategies
  SOURCES
    assigned_models.cpp
    bottom_up.cpp
    forecast_weights.cpp
    multilevel.cpp
    bridge.cpp
    combination_weights.cpp
    combine.cpp
    external.cpp
    level_errors.cpp
    reconcile.cpp
    reconciler.cpp
    single_model.cpp
    strategy.cpp
  USES comparison plan read)
