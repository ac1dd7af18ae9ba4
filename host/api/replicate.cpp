#include <algorithm>

#include <aggcast/replicate.hpp>

#include "host/api/shared_call.hpp"
#include "host/core/errors.hpp"
#include "host/core/handles.hpp"
#include "host/core/stopwatch.hpp"
#include "host/core/text.hpp"
#include "host/evaluate/timed_setup.hpp"
#include "host/report/replication_summary.hpp"

namespace aggcast {
namespace {

ResultData run_study(const Context& context, const Study& study, const ReplicateOptions& options,
                     const PanelData* panel, const Setup* setup) {
  if (study.preset.empty() && !options.weight_process.empty()) {
    refuse("--weight-process is for the study weights, not for {}.", study.name);
  }
  const int runs = options.runs.value_or(study.runs);
  constexpr int kMostRuns = 100'000'000;
  if (runs < 2 || runs > kMostRuns) {
    refuse("--runs is {}, but it must be from 2 to {}.", runs, kMostRuns);
  }
  const Stopwatch watch;
  const Target* target = setup != nullptr ? &setup->questions[0].target : nullptr;
  const Options none;
  SharedCall call(data_of(context), "replicate", panel, setup != nullptr ? setup->options : none,
                  {study.name, runs, options.weight_process});
  const Replication replication = call.run(1, [&](Task& task) {
    return study.replicate(data_of(context).compute,
                           {runs, data_of(context).seed(), target, options.weight_process}, task);
  });

  ResultData result = data_of(context).start_result("replicate");
  result.asked.replicate = options;
  result.resolved.replicate = {study.name, runs, options.weight_process};
  result.tables = {{"replication", replication_table(replication.cells)}};
  result.summary = summarise(study, runs, replication);
  result.passed =
      replication.agrees_overall && std::ranges::all_of(replication.cells, &ReplicatedCell::agrees);
  result.fits = replication.fits;
  result.timings = {{"fit", watch.seconds()}};
  call.finish(result);
  return result;
}

}  // namespace

Result replicate(const Context& context, const ReplicateOptions& options) {
  return handle_on<Result>(
      run_study(context, find_study(options.study), options, nullptr, nullptr));
}

Result replicate(const Context& context, const Panel& panel, const Options& data,
                 const ReplicateOptions& options) {
  const Study& study = find_study(options.study);
  if (study.preset.empty()) {
    refuse("replicate {} draws its own data.\nLeave out the files.", study.name);
  }
  Options asked = data;
  asked.preset = study.preset;
  const std::shared_ptr<const Setup> held = set_up(Command::forecast, data_of(panel), asked);
  const Setup& setup = *held;
  if (setup.questions.size() > 1) {
    refuse("--target names {} series, but replicate takes one.", setup.questions.size());
  }
  ResultData result = run_study(context, study, options, &data_of(panel), &setup);
  result.asked.options = data;
  result.resolved.options = data;
  result.record_files(setup.panel);
  append(result.warnings, setup.panel.warnings);
  return handle_on<Result>(std::move(result));
}

}  // namespace aggcast
