#include <aggcast/describe.hpp>

#include "host/core/handles.hpp"
#include "host/io/run_folder.hpp"
#include "host/io/run_json.hpp"
#include "host/report/devices.hpp"
#include "host/report/inspect.hpp"
#include "host/report/models_text.hpp"

namespace aggcast {

Result inspect(const Panel& panel) {
  Inspection found = inspect_panel(data_of(panel));
  ResultData result{.command = "inspect",
                    .tables = {{"series", found.series}, {"values", found.values}},
                    .summary = std::move(found.text),
                    .warnings = panel.warnings()};
  result.record_files(data_of(panel));
  forget_unused_tables(result);
  return handle_on<Result>(std::move(result));
}

std::string models(std::string_view name) { return models_text(name); }

Result devices() { return handle_on<Result>(report_devices(false)); }

Result check_devices() { return handle_on<Result>(report_devices(true)); }

std::string_view version() { return library_version(); }

}  // namespace aggcast
