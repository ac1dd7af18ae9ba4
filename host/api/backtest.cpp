#include <aggcast/aggregate.hpp>
#include <aggcast/backtest.hpp>
#include <aggcast/select.hpp>

#include <fmt/format.h>

#include "host/api/shared_call.hpp"
#include "host/api/since.hpp"
#include "host/core/handles.hpp"
#include "host/core/stopwatch.hpp"
#include "host/core/text.hpp"
#include "host/evaluate/comparison_tables.hpp"
#include "host/evaluate/tests_need.hpp"
#include "host/evaluate/timed_setup.hpp"
#include "host/io/run_folder.hpp"
#include "host/report/aggregate_summary.hpp"
#include "host/report/html/page.hpp"
#include "host/report/run_summary.hpp"
#include "host/report/selection_summary.hpp"
#include "host/strategies/user_models.hpp"

namespace aggcast {
namespace {

TargetRecord record_of(const Question& question) {
  const Target& target = question.target;
  const Calendar& calendar = target.panel.calendar;
  const auto date = [&](Row row) {
    return calendar.is_dated() ? calendar.first_day(row).iso() : calendar.label(row);
  };
  TargetRecord record{
      .name = question.name(),
      .transform = target.is_automatic(target.series) ? "auto" : name_of(question.transform()),
      .first_origin = date(question.schedule.first),
      .last_origin = date(question.schedule.last),
      .predictors = count(target.predictors)};
  for (const Measure measure : question.measures) record.measures.push_back(name_of(measure));
  if (!target.aggregation) return record;
  for (const auto [series, sign] : target.aggregation->parts()) {
    record.components.push_back((sign < 0 ? "-" : "") + target.panel.name(series));
  }
  return record;
}

void record_setup(const Setup& setup, ResultData& result) {
  result.resolved.options = setup.options;
  result.record_files(setup.panel);
  forget_unused_tables(result);
  if (setup.command != Command::forecast && !setup.options.assume.empty()) {
    result.resolved.options.assume.clear();
    result.warnings.push_back(fmt::format("only `forecast` takes scenarios, so {} leaves out {}.",
                                          result.command, enumerate(setup.options.assume)));
  }
  for (const Question& question : setup.questions) result.targets.push_back(record_of(question));
  for (const NamedModel& model : setup.models) {
    result.models.push_back({model.label, model.spec, setup.models[model.benchmark].label});
  }
  if (setup.models.empty()) return;
  result.user_models = user_models_in(setup.options.model, setup.options.user_models);
  const auto has_code = [](const UserModel& model) { return model.forecast != nullptr; };
  if (result.user_models.empty() && std::ranges::any_of(setup.options.user_models, has_code)) {
    result.warnings.push_back(fmt::format(
        "no spec calls a model of your own.\nName one among the models, as in \"bottom_up({})\".",
        setup.options.user_models.back().name));
  }
}

constexpr double kShareOfTests = 0.03;

void add_tests(const Tester& tester, std::vector<ScoreSheet> sheets, Task& task,
               ResultData& result) {
  const Stopwatch watch;
  std::vector<Judged> contests;
  for (ScoreSheet& sheet : sheets) {
    Task part(task, 1.0 / count(sheets));
    Judged& judged = contests.emplace_back(Judged{std::move(sheet.contest)});
    judged.tests = tester.test(judged.contest, part);
  }
  result.tables.push_back({"tests", tests_table(contests, tester.settings.level)});
  result.summary += fmt::format("tests.csv has the tests {}.\n",
                                enumerate(split(result.resolved.options.test, ',')));
  result.timings.emplace_back("test", watch.seconds());
}

// The tests come last, but must not fail only then.
void require_memory(const Setup& setup, const Tester& for_marks,
                    const std::optional<Tester>& in_full) {
  const int models = count(setup.models), horizons = count(setup.questions[0].schedule.steps);
  int origins = 0;
  double contests = 0;
  for (const Question& question : setup.questions) {
    origins = std::max(origins, question.schedule.origins());
    contests += count(question.measures);
  }
  Need need = need_of_tests(for_marks, models, origins, count(shown_horizons(horizons)));
  if (in_full) {
    need.cover(need_of_tests(*in_full, models, origins, horizons) +
               need_of_verdicts(*in_full, contests * models, horizons));
  }
  need.require_as_part();
}

void add_report(html::PageSource page, Run& done, const Device& cpu, ResultData& result) {
  for (const ScoreSheet& sheet : done.sheets) {
    if (sheet.question - page.setup->questions.data() >= kMostReportedTargets) break;
    page.sheets.push_back(sheet);
  }
  page.selections = std::move(done.selections);
  page.cpu = cpu.name();
  result.report = [source = std::move(page)](const ResultData& complete) {
    return html::page(source, complete);
  };
}

Result answer(Command command, const Context& context, const Panel& panel, const Options& options) {
  const Stopwatch watch;
  html::PageSource page{panel, set_up(command, data_of(panel), options)};
  const Setup& setup = *page.setup;
  // On the CPU, where so few resamples take less time than a launch would.
  const Tester tester{data_of(context).compute, data_of(context).seed(),
                      TestSettings::for_marks(setup.options), /*on_cpu=*/true};
  std::optional<Tester> full_tester;
  if (Options tested = setup.options; command == Command::backtest && !tested.test.empty()) {
    full_tester.emplace(Tester{tester.compute, tester.seed, TestSettings(tested)});
  }
  if (command == Command::backtest) require_memory(setup, tester, full_tester);
  const Since since(setup, data_of(panel));
  ResultData result =
      data_of(context).start_result(command == Command::backtest ? "backtest" : "forecast");
  SharedCall call(data_of(context), result.command, &data_of(panel), setup.options);
  Run done = call.run(full_tester ? 1 - kShareOfTests : 1 - since.share(), [&](Task& task) {
    return run(data_of(context).compute, data_of(context).seed(), setup, task);
  });

  result.asked.options = options;
  record_setup(setup, result);
  page.marks = printed_marks(setup, done, tester);
  result.summary = summarise(setup, done, page.marks, tester.settings);
  add_report(std::move(page), done, tester.device(), result);
  result.tables = std::move(done.tables);
  append(result.warnings, done.warnings);
  result.fits = done.fits;
  result.timings = {{"fit", done.fit_seconds},
                    {"plan_and_score", watch.seconds() - done.fit_seconds}};
  if (full_tester && setup.models.size() > 1) {
    call.run(kShareOfTests,
             [&](Task& task) { add_tests(*full_tester, std::move(done.sheets), task, result); });
  }
  call.finish(result);
  Progress alone(data_of(context).asked.progress);
  alone.add(1 - since.share());
  since.add_to(result, done, data_of(context).compute, alone);
  result.family_seconds = std::move(done.family_seconds);
  for (const Source& file : done.forecast_files) result.kept_files.push_back(file.path);
  result.forecast_files = std::move(done.forecast_files);
  return handle_on<Result>(std::move(result));
}

}  // namespace

Result backtest(const Context& context, const Panel& panel, const Options& options) {
  return answer(Command::backtest, context, panel, options);
}

Result select(const Context& context, const Panel& panel, const Options& options) {
  const std::shared_ptr<const Setup> held = set_up(Command::select, data_of(panel), options);
  const Setup& setup = *held;
  SharedCall call(data_of(context), "select", &data_of(panel), setup.options);
  SelectRun done = call.run(1, [&](Task& task) {
    return run_selection(data_of(context).compute, data_of(context).seed(), setup, task);
  });

  ResultData result = data_of(context).start_result("select");
  result.asked.options = options;
  record_setup(setup, result);
  result.summary = summarise(done);
  result.tables = selection_tables(done);
  append(result.warnings, done.warnings);
  result.fits = count(done.equations);
  result.timings = {{"fit", done.seconds}};
  call.finish(result);
  return handle_on<Result>(std::move(result));
}

Result aggregate(const Context& context, const Panel& panel, const Options& options) {
  const std::shared_ptr<const Setup> held = set_up(Command::aggregate, data_of(panel), options);
  const Setup& setup = *held;
  AggregateRun done = run_aggregation(setup);

  ResultData result = data_of(context).start_result("aggregate");
  result.asked.options = options;
  record_setup(setup, result);
  result.summary = summarise(done);
  result.tables = std::move(done.tables);
  append(result.warnings, done.warnings);
  return handle_on<Result>(std::move(result));
}

Result forecast(const Context& context, const Panel& panel, const Options& options) {
  return answer(Command::forecast, context, panel, options);
}

}  // namespace aggcast
