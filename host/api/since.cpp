#include "host/api/since.hpp"

#include "host/core/errors.hpp"
#include "host/core/stopwatch.hpp"
#include "host/core/text.hpp"
#include "host/evaluate/revisions/data_record.hpp"
#include "host/io/earlier_run.hpp"
#include "host/report/revision_summary.hpp"
#include "host/strategies/user_models.hpp"

namespace aggcast {
namespace {

// Lends the earlier run today's own models, where name and version agree. Its specs that call any
// other are left out, so that the rest can still be run again.
std::vector<std::string> lend_user_models(std::span<const UserModel> today, EarlierRun& earlier) {
  Options& options = earlier.options;
  std::vector<UserModel> lacking;
  for (UserModel& saved : options.user_models) {
    const UserModel* given = find_user_model(saved.name, today);
    if (given != nullptr && given->forecast && given->version == saved.version) {
      saved = *given;
    } else {
      lacking.push_back(saved);
    }
  }
  std::vector<std::string> runnable = options.model;
  std::erase_if(runnable, [&](const std::string& text) {
    return !user_models_in({&text, 1}, lacking).empty();
  });
  // With no model left, the rerun itself is refused, and says why.
  if (lacking.empty() || runnable.empty()) return {};
  options.model = std::move(runnable);
  options.benchmark.clear();
  std::vector<std::string> warnings;
  warnings.reserve(lacking.size());
  for (const UserModel& model : lacking) {
    warnings.push_back(fmt::format(
        "--since: {} used your model {}, and this run was not given its code.\nEvery change in the "
        "forecasts that rest on it counts as settings.",
        earlier.folder, with_version(model.name, model.version)));
  }
  return warnings;
}

}  // namespace

Since::Since(const Setup& setup, const PanelData& given) : setup_(setup), given_(given) {
  if (setup.command != Command::forecast || !names_a_run(setup.options.since)) return;
  require_comparable(earlier_.emplace(read_earlier_run(setup.options.since)), setup);
  warnings_ = lend_user_models(setup.options.user_models, *earlier_);
  if (!earlier_->has_edited_config) return;
  warnings_.push_back(fmt::format(
      "--since: {0}/config.toml was edited after that run, so the causes may be misjudged.\n"
      "Undo the edit, and give the new options on the command line or in a copy.",
      earlier_->folder));
}

void Since::add_to(ResultData& result, const Run& done, const Compute& compute,
                   Progress& progress) const {
  if (setup_.command != Command::forecast) return;
  result.data = record_data(setup_, given_, done.series_saved);
  if (given_.weights) result.tables.push_back({"data_weights", weights_table(*given_.weights)});
  if (!earlier_) return;

  const Stopwatch watch;
  Task task(progress, share());
  const Revisions revisions = revise(compute, *earlier_, setup_, given_, result.tables, task);
  result.tables.push_back({"revisions", revisions.table()});
  result.summary += summarise(revisions, earlier_->folder, setup_.panel.calendar);
  append(result.warnings, warnings_);
  append(result.warnings, revisions.warnings);
  result.timings.emplace_back("revise", watch.seconds());
}

}  // namespace aggcast
