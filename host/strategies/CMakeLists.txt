aggcast_layer(strategies
  SOURCES
    assigned_models.cpp
    bottom_up.cpp
    multilevel.cpp
    single_model.cpp
    strategy.cpp
  USES comparison plan read)
