// Models that choose variables. Beside forecasting, they serve `select`, on panels and on arrays.
#pragma once

#include <chrono>

#include "host/models/regression_settings.hpp"

namespace aggcast {

using Deadline = std::optional<std::chrono::steady_clock::time_point>;

/// Nothing if there is no limit.
Deadline deadline_in(std::optional<double> seconds);

struct SelectionRequest {
  const Regressions& regressions;
  /// Empty, or a label for each term; adjacent terms with one label enter together.
  std::span<const std::int32_t> blocks;
  std::span<const std::uint64_t> streams;  ///< One for each fit.
  bool diagnostics = false;
  /// A search that is cancelled or past its deadline gives its best so far.
  bool keeps_best = false;
  Deadline deadline;
};

/// What a selector finds on regressions that are given as they stand.
struct Selected {
  /// Something more about each fit, in `size` numbers.
  struct Detail {
    enum class Kind : std::uint8_t {
      plain,
      by_term,    ///< A number for each term of the design.
      positions,  ///< Each number is a position in the design, or NaN.
    };

    std::string name;
    int size;
    std::vector<double> values;
    Kind kind = Kind::plain;
  };

  /// Empty if the selector has no such detail.
  [[nodiscard]] std::span<const double> detail(std::string_view name, std::size_t fit) const;

  EquationArrays equations;  ///< With the coefficients.
  std::vector<Detail> details;
  std::set<std::string> warnings;
};

/// One equation of a panel, for people to read.
struct Explanation {
  struct Term {
    std::string variable;
    int lag;
  };

  std::optional<Fault> fault;  ///< If there is one, there is nothing else.
  int rows = 0, kept = 0;
  std::string criterion;  ///< Its name.
  std::vector<Term> terms;
  std::optional<Selected> selected;  ///< Of one fit.
};

class Selector : public Model {
 public:
  explicit Selector(const KeyValues& keys);

  /// The keys of own lags and of the variables that are always in.
  static std::vector<Key> keys();

  [[nodiscard]] bool uses_predictors() const override { return settings_.uses_predictors(); }
  [[nodiscard]] bool is_direct() const override { return !settings_.iterated; }
  [[nodiscard]] const RegressionSettings& settings() const { return settings_; }

  [[nodiscard]] virtual Selected select(const Resident& data, const SelectionRequest& request,
                                        Task& task) const = 0;

  /// For a batch of one window and one step. Step 0 regresses on the same row, without own lags.
  [[nodiscard]] Explanation explain(const FitBatch& batch, Deadline deadline, Notes& notes) const;

  /// Labels that make a block of each series' lags, or none.
  [[nodiscard]] virtual std::vector<std::int32_t> blocks_of(
      const Regressions& /*regressions*/) const {
    return {};
  }

 protected:
  [[nodiscard]] virtual std::string criterion_name(int rows, int candidates) const = 0;

  RegressionSettings settings_;
};

}  // namespace aggcast
