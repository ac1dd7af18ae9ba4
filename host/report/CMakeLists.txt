aggcast_layer(report
  SOURCES
    aggregate_summary.cpp
    comparison_summary.cpp
    devices.cpp
    inspect.cpp
    inspect_findings.cpp
    inspect_summary.cpp
    inspect_text.cpp
    interval_summary.cpp
    models_text.cpp
    replication_summary.cpp
    revision_summary.cpp
    run_summary.cpp
    score_block.cpp
    selection_summary.cpp
  USES io studies)
