#include "host/api/since.hpp"

#include "host/core/errors.hpp"
#include "host/core/stopwatch.hpp"
#include "host/core/text.hpp"
#include "host/evaluate/revisions/data_record.hpp"
#include "host/io/earlier_run.hpp"
#include "host/report/revision_summary.hpp"

namespace aggcast {

Since::Since(const Setup& setup, const PanelData& given) : setup_(setup), given_(given) {
  if (setup.command != Command::forecast || !names_a_run(setup.options.since)) return;
  require_comparable(earlier_.emplace(read_earlier_run(setup.options.since)), setup);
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
  append(result.warnings, revisions.warnings);
  result.timings.emplace_back("revise", watch.seconds());
}

}  // namespace aggcast
