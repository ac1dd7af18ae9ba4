// The tests on a caller's arrays. `Batch::copy` is the only place that reads one.
#include <aggcast/compare.hpp>

#include "host/api/context_data.hpp"
#include "host/comparison/confidence_set.hpp"
#include "host/comparison/multi_horizon.hpp"
#include "host/comparison/pair_tests.hpp"
#include "host/comparison/superior_ability.hpp"
#include "host/core/errors.hpp"
#include "host/core/handles.hpp"
#include "host/core/text.hpp"

namespace aggcast {

using comparison::Columns;
using comparison::Resampler;
using comparison::Verdict;

struct TestResultsData {
  TestResultsData(std::ptrdiff_t height, std::ptrdiff_t width, std::ptrdiff_t count)
      : rows(height),
        columns(width),
        items(count),
        statistics(rows * columns * items),
        p_values(statistics),
        estimates(statistics),
        blocks(statistics),
        notes(statistics.size()) {}

  [[nodiscard]] std::ptrdiff_t place(std::ptrdiff_t row, std::ptrdiff_t column,
                                     std::ptrdiff_t item) const {
    return (item * columns + column) * rows + row;
  }

  [[nodiscard]] ArrayView view(const std::vector<double>& values) const {
    return ArrayView::column_major(values.data(), rows, columns, items);
  }

  std::ptrdiff_t rows, columns, items;
  std::vector<double> statistics, p_values, estimates, blocks;
  std::vector<std::string> notes;
};

namespace {

// One call's arrays, checked against each other.
class Batch {
 public:
  Batch(const char* function, int horizon) : function_(function) {
    constexpr int kLongest = 1'000'000;
    if (horizon < 1 || horizon > kLongest) {
      refuse("{}: the horizon is {}, but it must be from 1 to {}.", function, horizon, kLongest);
    }
  }

  // Arrays are numbered in the order of these calls.
  void add(std::string name, ArrayView array) {
    constexpr std::ptrdiff_t kMostRows = 1 << 24, kMostColumns = 1 << 20;
    if (array.data == nullptr || array.rows < 1 || array.columns < 1 || array.items < 1) {
      refuse("{}: {} has no values.", function_, name);
    }
    if (array.rows > kMostRows || array.columns > kMostColumns) {
      refuse("{}: {} has {} rows and {} columns, which is more than a kernel can count.", function_,
             name, array.rows, array.columns);
    }
    for (const auto& [other_name, other] : arrays_) {
      const auto require = [&, &first = other_name](const char* noun, std::ptrdiff_t theirs,
                                                    std::ptrdiff_t ours, bool one_serves) {
        if (ours == theirs || (one_serves && (ours == 1 || theirs == 1))) return;
        refuse("{}: {} has {}, but {} has {}.", function_, first, plural(theirs, noun), name, ours);
      };
      require("row", other.rows, array.rows, false);
      require("column", other.columns, array.columns, true);
      require("item", other.items, array.items, true);
    }
    rows = static_cast<int>(array.rows);
    columns = std::max(columns, static_cast<int>(array.columns));
    items = std::max(items, array.items);
    arrays_.emplace_back(std::move(name), array);
  }

  void add_horizons(const char* name, std::span<const ArrayView> arrays) {
    for (int k = 0; k < count(arrays); ++k) add(fmt::format("{}[{}]", name, k), arrays[k]);
  }

  void require_two_models() const {
    if (columns < 2) refuse("{}: the losses have 1 column, but a set needs two models.", function_);
  }

  void require_rows(const std::optional<Verdict>& lack) const {
    if (lack && lack->lacks_rows) refuse("{}: {}.", function_, lack->note);
  }

  // Appends one column of an array to `out`.
  void copy(int number, int column, std::ptrdiff_t item, Columns& out) const {
    const auto& [name, array] = arrays_[number];
    if (array.columns == 1) column = 0;
    if (array.items == 1) item = 0;
    for (int row = 0; row < rows; ++row) {
      const double value = out.values.emplace_back(array(row, column, item));
      if (std::abs(value) < kLargestValue) continue;
      refuse(
          "{}: {} is {} in row {}, column {} of item {}, counted from 0.\nValues must be finite "
          "and "
          "below {} in size. Leave out a row that any model lacks.",
          function_, name, value, row, column, item, kLargestValue);
    }
    out.rows = rows;
    ++out.columns;
  }

  [[nodiscard]] Columns item(int number, std::ptrdiff_t index, int width) const {
    Columns out;
    out.values.reserve(static_cast<std::size_t>(rows) * width);
    for (int column = 0; column < width; ++column) copy(number, column, index, out);
    return out;
  }

  [[nodiscard]] Need need_of_results(double each_column) const {
    const double tests = each_column * columns * items;
    return {tests * (4 * kNumber + sizeof(std::string)), "the results of " + so_many(tests, "test"),
            "Give fewer columns or items at a time."};
  }

  // Before a test that resamples, and gives so many results for each column.
  void check(const Context& context, const BootstrapOptions& options,
             Need (*need_of_test)(const comparison::TestSize&), int horizons = 1,
             int tests = 1) const {
    comparison::check_options(fmt::format("{}: ", function_), options);
    const Compute& compute = data_of(context).compute;
    const bool on_gpu = compute.gpus() > 0;
    const Need each = need_of_test({options, columns, rows, horizons, on_gpu});
    (each.on_threads(on_gpu ? compute.gpus() : compute.pool().threads(), items) +
     need_of_results(1.0 * horizons * tests))
        .require();
  }

  // Calls `test(item, resampler, task)` for each item.
  template <class Test>
  void resample(const Context& context, const BootstrapOptions& options, const Test& test) const {
    const ContextData& data = data_of(context);
    Progress progress(data.asked.progress);
    Task whole(progress);
    data.compute.for_each_batch(items, [&](std::int64_t index) {
      Resampler resampler{data.compute.device(), data.seed(), options};
      resampler.options.first_stream += index;
      Task task(whole, 1.0 / static_cast<double>(items));
      test(index, resampler, task);
    });
  }

  int rows = 0, columns = 0;
  std::ptrdiff_t items = 0;

 private:
  const char* function_;
  std::vector<std::pair<std::string, ArrayView>> arrays_;
};

// Threads may fill it at once, each its own items.
class Filling {
 public:
  Filling(const Batch& batch, int rows, int columns)
      : batch_(batch), data_(std::make_shared<TestResultsData>(rows, columns, batch.items)) {}

  void set(int row, int column, std::ptrdiff_t item, const Verdict& verdict) const {
    if (verdict.lacks_rows) batch_.require_rows(verdict);
    const std::ptrdiff_t place = data_->place(row, column, item);
    data_->statistics[place] = verdict.statistic;
    data_->p_values[place] = verdict.p_value;
    data_->estimates[place] = verdict.estimate;
    data_->blocks[place] = verdict.block;
    data_->notes[place] = verdict.note;
  }

  void set_row(int row, std::ptrdiff_t item, std::span<const Verdict> verdicts) const {
    for (int column = 0; column < count(verdicts); ++column)
      set(row, column, item, verdicts[column]);
  }

  void set_column(int column, std::ptrdiff_t item, std::span<const Verdict> verdicts) const {
    for (int row = 0; row < count(verdicts); ++row) set(row, column, item, verdicts[row]);
  }

  [[nodiscard]] TestResults results() const { return handle_on<TestResults>(data_); }

 private:
  const Batch& batch_;
  std::shared_ptr<TestResultsData> data_;
};

template <class Test>
TestResults test_pairs(const char* function, const char* name, ArrayView values,
                       ArrayView benchmark, int horizon, const Test& test) {
  Batch batch(function, horizon);
  batch.add(name, values);
  batch.add("benchmark", benchmark);
  batch.need_of_results(1).require();
  const Filling out(batch, 1, batch.columns);
  for (std::ptrdiff_t item = 0; item < batch.items; ++item) {
    for (int column = 0; column < batch.columns; ++column) {
      Columns pair;
      for (const int array : {0, 1}) batch.copy(array, column, item, pair);
      out.set(0, column, item, test(pair[0], pair[1]));
    }
  }
  return out.results();
}

}  // namespace

TestResults::TestResults(std::shared_ptr<const TestResultsData> data) : data_(std::move(data)) {}

ArrayView TestResults::statistics() const { return data_->view(data_->statistics); }

ArrayView TestResults::p_values() const { return data_->view(data_->p_values); }

ArrayView TestResults::estimates() const { return data_->view(data_->estimates); }

ArrayView TestResults::blocks() const { return data_->view(data_->blocks); }

const std::string& TestResults::note(std::ptrdiff_t row, std::ptrdiff_t column,
                                     std::ptrdiff_t item) const {
  const auto within = [](std::ptrdiff_t index, std::ptrdiff_t size) {
    return index >= 0 && index < size;
  };
  if (!within(row, data_->rows) || !within(column, data_->columns) || !within(item, data_->items)) {
    refuse("there is no test in row {}, column {} of item {}.", row, column, item);
  }
  return data_->notes[data_->place(row, column, item)];
}

TestResults diebold_mariano(ArrayView losses, ArrayView benchmark, int horizon,
                            const PairOptions& options) {
  return test_pairs("diebold_mariano", "losses", losses, benchmark, horizon, [&](auto a, auto b) {
    return comparison::diebold_mariano(a, b, horizon, options);
  });
}

TestResults encompassing(ArrayView errors, ArrayView benchmark, int horizon, bool small_sample) {
  return test_pairs("encompassing", "errors", errors, benchmark, horizon, [&](auto a, auto b) {
    return comparison::encompassing(a, b, horizon, small_sample);
  });
}

TestResults clark_west(ArrayView errors, ArrayView benchmark, int horizon) {
  return test_pairs("clark_west", "errors", errors, benchmark, horizon,
                    [&](auto a, auto b) { return comparison::clark_west(a, b, horizon); });
}

TestResults model_confidence_set(const Context& context, ArrayView losses, int horizon,
                                 SetStatistic statistic, const BootstrapOptions& options) {
  Batch batch("model_confidence_set", horizon);
  batch.add("losses", losses);
  batch.require_two_models();
  batch.check(context, options, comparison::need_of_confidence_set);
  const Filling out(batch, 1, batch.columns);
  batch.resample(context, options,
                 [&](std::ptrdiff_t item, const Resampler& resampler, Task& task) {
                   out.set_row(0, item,
                               confidence_set(resampler, batch.item(0, item, batch.columns),
                                              horizon, statistic, task));
                 });
  return out.results();
}

SuperiorAbility superior_predictive_ability(const Context& context, ArrayView losses,
                                            ArrayView benchmark, int horizon,
                                            const BootstrapOptions& options) {
  if (benchmark.columns > 1) {
    refuse("superior_predictive_ability: benchmark has {} columns, but it must have 1.",
           benchmark.columns);
  }
  Batch batch("superior_predictive_ability", horizon);
  batch.add("losses", losses);
  batch.add("benchmark", benchmark);
  batch.check(context, options, comparison::need_of_superior_ability);
  const Filling consistent(batch, 1, 1), lower(batch, 1, 1), upper(batch, 1, 1), check(batch, 1, 1);
  const Filling step_m(batch, 1, batch.columns);
  batch.resample(context, options,
                 [&](std::ptrdiff_t item, const Resampler& resampler, Task& task) {
                   const comparison::Superiority found =
                       superior_ability(resampler, batch.item(0, item, batch.columns),
                                        batch.item(1, item, 1)[0], horizon, task);
                   consistent.set(0, 0, item, found.consistent);
                   lower.set(0, 0, item, found.lower);
                   upper.set(0, 0, item, found.upper);
                   check.set(0, 0, item, found.reality_check);
                   step_m.set_row(0, item, found.step_m);
                 });
  return {consistent.results(), lower.results(), upper.results(), check.results(),
          step_m.results()};
}

MultiHorizonAbility multi_horizon_ability(const Context& context, std::span<const ArrayView> losses,
                                          std::span<const ArrayView> benchmark,
                                          const BootstrapOptions& options) {
  const int horizons = count(losses);
  if (count(benchmark) != horizons) {
    refuse("multi_horizon_ability: losses has {}, but benchmark has {}.",
           plural(horizons, "horizon"), benchmark.size());
  }
  Batch batch("multi_horizon_ability", horizons);
  batch.add_horizons("losses", losses);
  batch.add_horizons("benchmark", benchmark);
  batch.check(context, options, comparison::need_of_path_ability, horizons, 3);
  const Filling uniform(batch, horizons, batch.columns), bootstrap(batch, horizons, batch.columns);
  const Filling average(batch, horizons, batch.columns);
  batch.resample(context, options,
                 [&](std::ptrdiff_t item, const Resampler& resampler, Task& task) {
                   batch.require_rows(comparison::lack_of_paths(options, batch.rows, horizons));
                   for (int column = 0; column < batch.columns; ++column) {
                     std::vector<Columns> pair(horizons);
                     for (int k = 0; k < 2 * horizons; ++k)
                       batch.copy(k, column, item, pair[k % horizons]);
                     const auto test = [&](PathStatistic statistic) {
                       Task part(task, 0.5 / batch.columns);
                       return path_ability(resampler, pair, statistic, part)[0];
                     };
                     const comparison::PathVerdicts least = test(PathStatistic::uniform);
                     uniform.set_column(column, item, least.normal);
                     bootstrap.set_column(column, item, least.bootstrap);
                     average.set_column(column, item, test(PathStatistic::average).bootstrap);
                   }
                 });
  return {uniform.results(), bootstrap.results(), average.results()};
}

TestResults multi_horizon_confidence_set(const Context& context, std::span<const ArrayView> losses,
                                         PathStatistic statistic, const BootstrapOptions& options) {
  const int horizons = count(losses);
  Batch batch("multi_horizon_confidence_set", horizons);
  batch.add_horizons("losses", losses);
  batch.require_two_models();
  batch.check(context, options, comparison::need_of_path_confidence_set, horizons);
  const Filling out(batch, horizons, batch.columns);
  batch.resample(context, options,
                 [&](std::ptrdiff_t item, const Resampler& resampler, Task& task) {
                   batch.require_rows(comparison::lack_of_paths(options, batch.rows, horizons));
                   std::vector<Columns> paths(horizons);
                   for (int k = 0; k < horizons; ++k) paths[k] = batch.item(k, item, batch.columns);
                   const auto verdicts = path_confidence_set(resampler, paths, statistic, task);
                   for (int k = 0; k < horizons; ++k) out.set_row(k, item, verdicts[k]);
                 });
  return out.results();
}

}  // namespace aggcast
