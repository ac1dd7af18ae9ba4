aggcast_layer(studies
  SOURCES
    boosting_study.cpp
    fitted_design.cpp
    study.cpp
    var_process.cpp
    weight_predictors.cpp
    weights_study.cpp
  USES strategies)
