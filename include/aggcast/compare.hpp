// Tests of whether forecasts differ in accuracy. See docs/compare.md.
//
// Every array has a row per origin, oldest first, and a column per model; a lower loss is better.
// Where two are given, one with a single column or a single item serves all of the other's.
// `horizon` is how many rows ahead the forecasts look, which says how far their errors overlap.
// Each function throws InputError for a value that is not finite, shapes that differ, or too few
// rows for the horizon.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <aggcast/array_view.hpp>
#include <aggcast/context.hpp>
#include <aggcast/options.hpp>
#include <aggcast/panel.hpp>
#include <aggcast/result.hpp>

namespace aggcast {

/// Scores and tests the forecasts in run folders and in files shaped like `forecasts.csv`, or with
/// no `inputs`, the file `options.losses`. Of `read`, `dates`, `decimal` and `sheet` apply.
///
/// The result has the tables `scores` and `tests`, and `ranks` under `options.summary`.
/// @throws InputError for bad options or files, or if there is nothing to compare.
[[nodiscard]] AGGCAST_API Result compare(const Context& context,
                                         const std::vector<std::string>& inputs,
                                         const Options& options = {}, const ReadOptions& read = {});

struct TestResultsData;

/// One row of tests, or one for each horizon; a column per model; and the inputs' batch axis. The
/// arrays last as long as any copy of this object.
class AGGCAST_API TestResults {
 public:
  /// NaN where the test is undefined, and then `note` says why. In a test of several models, a gap
  /// that never varies has an infinite statistic.
  [[nodiscard]] ArrayView statistics() const;
  [[nodiscard]] ArrayView p_values() const;
  /// The mean loss, difference in loss or weight that the test is about.
  [[nodiscard]] ArrayView estimates() const;
  /// The bootstrap's block length; 0 for a test that does not resample.
  [[nodiscard]] ArrayView blocks() const;
  /// Why a test is undefined, or what to know about it. It is usually empty.
  [[nodiscard]] const std::string& note(std::ptrdiff_t row, std::ptrdiff_t column,
                                        std::ptrdiff_t item = 0) const;

 private:
  friend struct Handles;
  explicit TestResults(std::shared_ptr<const TestResultsData> data);

  std::shared_ptr<const TestResultsData> data_;
};

/// What a small p-value says of a model, beside its benchmark.
enum class Alternative : std::uint8_t { two_sided, better, worse };

struct PairOptions {
  Alternative alternative = Alternative::two_sided;
  bool small_sample = true;  ///< Harvey, Leybourne and Newbold's (1997) factor, and Student's t.
};

/// Diebold and Mariano (1995). The statistic is positive where the model loses more.
[[nodiscard]] AGGCAST_API TestResults diebold_mariano(ArrayView losses, ArrayView benchmark,
                                                      int horizon, const PairOptions& options = {});

/// Whether the model adds to the benchmark (Harvey, Leybourne and Newbold, 1998). The estimate is
/// its weight in the best combination of the two. This and the next take errors, not losses.
[[nodiscard]] AGGCAST_API TestResults encompassing(ArrayView errors, ArrayView benchmark,
                                                   int horizon, bool small_sample = true);

/// Whether the model beats a benchmark that is nested in it (Clark and West, 2007).
[[nodiscard]] AGGCAST_API TestResults clark_west(ArrayView errors, ArrayView benchmark,
                                                 int horizon);

enum class Bootstrap : std::uint8_t { stationary, moving, circular };

struct BootstrapOptions {
  /// Tests over several horizons need fixed blocks, and take circular ones for stationary.
  Bootstrap bootstrap = Bootstrap::stationary;
  std::optional<int> resamples;  ///< 10,000; 999 for `multi_horizon_confidence_set`.
  std::optional<int> block;      ///< By default, from the data and the horizon.
  /// Item i draws from this stream plus i, so cutting a batch changes nothing.
  std::uint64_t first_stream = 0;
};

enum class SetStatistic : std::uint8_t { max, range };

/// Hansen, Lunde and Nason (2011). The set at a level is the models whose p-value is at least that.
[[nodiscard]] AGGCAST_API TestResults model_confidence_set(
    const Context& context, ArrayView losses, int horizon,
    SetStatistic statistic = SetStatistic::max, const BootstrapOptions& options = {});

/// Each but `step_m` has one column, and tests whether any model beats the benchmark.
struct SuperiorAbility {
  TestResults consistent, lower, upper;  ///< Hansen's (2005) three p-values.
  TestResults reality_check;             ///< White (2000).
  /// Romano and Wolf (2005). The models whose p-value is at most a level beat the benchmark.
  TestResults step_m;
};

/// `benchmark` has one column. Statistics are positive where a model loses less.
[[nodiscard]] AGGCAST_API SuperiorAbility
superior_predictive_ability(const Context& context, ArrayView losses, ArrayView benchmark,
                            int horizon, const BootstrapOptions& options = {});

/// Quaedvlieg's (2021) tests of whether a model beats the benchmark. Row k is about the first k + 1
/// horizons.
struct MultiHorizonAbility {
  TestResults uniform;            ///< At each of them, by the intersection-union p-value.
  TestResults uniform_bootstrap;  ///< The paper's p-value, which can reject with one horizon tied.
  TestResults average;
};

/// Both have an array for each horizon, from 1 up, whose rows are the same origins.
[[nodiscard]] AGGCAST_API MultiHorizonAbility
multi_horizon_ability(const Context& context, std::span<const ArrayView> losses,
                      std::span<const ArrayView> benchmark, const BootstrapOptions& options = {});

enum class PathStatistic : std::uint8_t { average, uniform };

/// Quaedvlieg's (2021) confidence set, with arrays and rows as above. It resamples each resample
/// 199 times, for every pair of models.
[[nodiscard]] AGGCAST_API TestResults multi_horizon_confidence_set(
    const Context& context, std::span<const ArrayView> losses,
    PathStatistic statistic = PathStatistic::average, const BootstrapOptions& options = {});

}  // namespace aggcast
