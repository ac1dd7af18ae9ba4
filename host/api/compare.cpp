#include <aggcast/compare.hpp>

#include "host/api/context_data.hpp"
#include "host/core/errors.hpp"
#include "host/core/handles.hpp"
#include "host/core/stopwatch.hpp"
#include "host/core/text.hpp"
#include "host/evaluate/comparison_warnings.hpp"
#include "host/evaluate/tests_need.hpp"
#include "host/io/compared_files.hpp"
#include "host/report/comparison_summary.hpp"

namespace aggcast {
namespace {

ComparedFiles read_inputs(const std::vector<std::string>& inputs, const ReadOptions& read,
                          Options& options) {
  if (options.losses.empty()) {
    if (inputs.empty()) {
      refuse(
          "there is nothing to compare.\nName run folders or files of forecasts, or --losses "
          "FILE.");
    }
    return read_forecast_files(inputs, options, read);
  }
  if (!inputs.empty())
    refuse("--losses and {} are both given.\nCompare one or the other.", inputs[0]);
  if (!options.loss.empty() || !options.target.empty() || !options.measure.empty()) {
    refuse("--loss, --target and --measure do not apply to --losses.");
  }
  if (options.horizons.empty()) options.horizons = "1";
  const std::vector<int> horizons = read_horizons(options.horizons, 1);
  if (horizons.size() > 1) {
    refuse("--horizon is {}, but a file of losses has one.\nFor several, give a file of forecasts.",
           options.horizons);
  }
  return read_loss_file(options.losses, horizons[0], read);
}

// The preset's tests, and else those of the run, stand where the options are silent.
void inherit_design(const ComparedFiles& files, Options& options) {
  const Preset* preset = find_preset(options.preset);
  if (options.test.empty() && preset != nullptr) options.test = preset->options.test;
  for (const auto member : {&Options::loss, &Options::alternative}) {
    if ((options.*member).empty() && preset != nullptr) options.*member = preset->options.*member;
    if ((options.*member).empty() && files.first_run) options.*member = (*files.first_run).*member;
  }
}

// The first run's own rules know its models by their names, and apply where it takes part.
void choose_benchmarks(const ComparedFiles& files, const Options& options, Contest& contest) {
  const bool inherits =
      options.benchmark.empty() && files.first_run && contest.entrants[0].inputs[0] == 0;
  std::vector<NamedModel> models;
  models.reserve(contest.entrants.size());
  for (const Entrant& entrant : contest.entrants) {
    models.push_back({inherits && entrant.inputs[0] == 0 ? entrant.name : entrant.label});
  }
  try {
    apply_benchmarks(inherits ? files.first_run->benchmark : options.benchmark, models);
  } catch (const InputError& error) {
    if (files.contests.size() == 1) throw;
    refuse(
        "{}\nThose are the models of \"{}\". --target and --measure leave out what lacks the "
        "benchmark.",
        error.what(), contest.target);
  }
  for (int i = 0; i < contest.models(); ++i) contest.entrants[i].benchmark = models[i].benchmark;
}

std::vector<Period> periods_of(std::string_view option, std::span<const std::string> texts) {
  std::vector<Period> periods;
  for (const std::string& text : texts) periods.emplace_back(option, text);
  return periods;
}

int most_values(const Contest& contest) {
  int most = 0;
  for (int k = 0; k < count(contest.horizons); ++k) {
    for (const int model : contest.everyone()) {
      most = std::max(most, count(contest.shared_rows({&model, 1}, k)));
    }
  }
  return most;
}

// Applies the periods, and drops the contests that have nothing left.
void narrow(ComparedFiles& files, const Options& options) {
  const std::vector<Period> periods = periods_of("--period", options.period);
  const std::vector<Period> excluded = periods_of("--exclude", options.exclude);
  const auto has_none = [](const Contest& contest) { return most_values(contest) == 0; };
  const auto any = std::ranges::find_if_not(files.contests, has_none);
  if (any == files.contests.end()) {
    const std::string& path = files.sources[0].path;
    if (!options.losses.empty()) refuse("{}: the file holds no losses.", path);
    refuse(
        "{}: no forecast{} has an actual value to be scored against.\n`aggcast backtest` makes "
        "such forecasts.",
        path, options.horizons.empty() ? "" : " at --horizons " + options.horizons);
  }
  for (Contest& contest : files.contests) contest.restrict_to(periods, excluded);
  if (std::ranges::all_of(files.contests, has_none)) {
    refuse("--period and --exclude leave nothing to score.\nThe dates of {} run from {} to {}.",
           any->title(), any->date_label(0), any->date_label(any->rows - 1));
  }
  std::vector<std::string> dropped;
  for (const Contest& contest : files.contests) {
    if (has_none(contest)) dropped.push_back(contest.title());
  }
  if (!dropped.empty())
    files.warnings.push_back("there is nothing to score for " + enumerate(dropped) + ".");
  std::erase_if(files.contests, has_none);
}

void check_losses(const ComparedFiles& files, const TestSettings& settings) {
  const Contest& contest = files.contests[0];
  if (contest.has_errors) return;
  for (const TestKind test : {TestKind::encompassing, TestKind::cw}) {
    if (!settings.has(test)) continue;
    refuse("--test {} needs the errors, whose signs losses do not have.\nGive a file of forecasts.",
           test_names()[static_cast<int>(test)]);
  }
  if (contest.models() < 2 || most_values(contest) < 2) {
    refuse("{}: the losses are of {} in {}, and a test needs at least two of each.",
           files.sources[0].path, plural(contest.models(), "model"),
           plural(most_values(contest), "row"));
  }
}

void require_memory(const Tester& tester, std::span<const Contest> contests) {
  Need testing, verdicts;
  for (const Contest& contest : contests) {
    testing.cover(need_of_tests(tester, contest.models(), contest.rows, count(contest.horizons)));
    verdicts += need_of_verdicts(tester, contest.models(), count(contest.horizons));
  }
  (testing + verdicts).require();
}

}  // namespace

Result compare(const Context& context, const std::vector<std::string>& inputs,
               const Options& options, const ReadOptions& read) {
  const Stopwatch watch;
  const ContextData& machine = data_of(context);
  ResultData result = machine.start_result("compare");
  Options& resolved = result.resolved.options = result.asked.options = options;
  result.asked.read = {.dates = read.dates, .decimal = read.decimal, .sheet = read.sheet};
  result.resolved.read = result.asked.read;
  ComparedFiles files = read_inputs(inputs, read, resolved);
  inherit_design(files, resolved);
  const Tester tester{machine.compute, machine.seed(), TestSettings(resolved)};
  const TestSettings& settings = tester.settings;
  narrow(files, resolved);
  check_losses(files, settings);
  require_memory(tester, files.contests);
  for (Contest& contest : files.contests) choose_benchmarks(files, resolved, contest);
  const double reading = watch.seconds();

  Progress progress(machine.asked.progress);
  Task task(progress);
  std::vector<Judged> contests;
  for (Contest& contest : files.contests) {
    Task part(task, 1.0 / count(files.contests));
    Judged& judged = contests.emplace_back(Judged{std::move(contest)});
    judged.scores = score(judged.contest, settings.loss);
    judged.tests = tester.test(judged.contest, part);
  }
  result.timings = {{"read", reading}, {"test", watch.seconds() - reading}};

  result.tables = {{"scores", scores_table(contests)},
                   {"tests", tests_table(contests, settings.level)}};
  std::optional<Table> ranks;
  if (resolved.summary.value_or(false)) {
    result.tables.push_back({"ranks", ranks.emplace(ranks_table(contests))});
  }
  result.summary = summarise(contests, settings, ranks);
  for (const auto& more : {files.warnings, comparison_warnings(contests, settings.loss)}) {
    result.warnings.insert(result.warnings.end(), more.begin(), more.end());
  }
  if (settings.level > 0.5) {
    result.warnings.push_back(fmt::format(
        "--level is the tests' size, so {} gives sets of {:.3g} % confidence.\nFor {:.3g} %, give "
        "{:.3g}.",
        settings.level, 100 * (1 - settings.level), 100 * settings.level, 1 - settings.level));
  }
  result.data_files = std::move(files.sources);
  result.kept_files = std::move(files.run_files);
  return handle_on<Result>(std::move(result));
}

}  // namespace aggcast
