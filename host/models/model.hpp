// What a model is given and what it gives back. A model always takes a whole batch.
#pragma once

#include <algorithm>
#include <climits>
#include <cstring>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "host/data/view.hpp"
#include "host/models/keys.hpp"
#include "host/runtime/compute.hpp"

namespace aggcast {

inline constexpr int kAllRows = INT_MAX;
inline constexpr int kMostLags = 1000, kMostRows = 1000000;

class Aggregation;

/// One series at one origin. Nothing after `origin` or before `first` may be read.
struct Window {
  Column target = 0;
  Row first = 0, origin = 0;
  int rows = kAllRows;                 ///< Estimate on the last this many periods' targets only.
  std::span<const int> steps;          ///< Ascending.
  std::span<const Column> predictors;  ///< Ascending, without the target.
  int first_slot = 0;                  ///< `steps[k]` goes to slot `first_slot + k`.
  std::span<const Column> kept;        ///< Those of the predictors that a selector always includes.
  std::uint64_t stream = 0;            ///< The key of its random numbers.
  /// For a system, the rule by which the run's target is made of its parts, if it has any.
  const Aggregation* aggregation = nullptr;
  /// Left out of estimation, ascending. A forecast may still start from their values.
  std::span<const RowSpan> excluded;
};

struct FitBatch {
  const View& view;
  const Resident& data;  ///< The view's matrix, on the device.
  std::span<const Window> windows;
  Task& task;
  bool wants_details = false;
  bool wants_residuals = false;  ///< Of the windows whose first step is 1.

  [[nodiscard]] FitBatch with(std::span<const Window> some, Task& their_task) const {
    return {view, data, some, their_task, wants_details, wants_residuals};
  }
};

/// Why there is no forecast. Faults are counted by `cause`, so what varies by origin is `detail`.
struct Fault {
  std::string cause, detail;
};

/// A lag of a series that a selector chose. A large run holds tens of millions, hence the packing.
struct Chosen {
  static constexpr unsigned kAhead = 1023;  ///< The lag of `x(t+h)`.

  std::uint32_t series : 22, lag : 10;
};
inline constexpr int kMostSeries = 1 << 22;

/// Appends the term, unless it is a seasonal dummy.
inline void add_chosen(const View& view, kernels::Term term, std::vector<Chosen>& chosen) {
  const SeriesId series = view.info(term.column).variable.series;
  if (series == kNoSeries) return;
  const Chosen packed{static_cast<unsigned>(series),
                      std::min(static_cast<unsigned>(term.lag), Chosen::kAhead)};
  // Setting bit fields reads first, and a fresh page that is read, then written, stalls every core.
  std::memcpy(&chosen.emplace_back(), &packed, sizeof packed);
}

/// Warnings, each once: a message, and the names that go in its `{}` if it has one.
using Notes = std::map<std::string, std::set<std::string>>;

std::vector<std::string> warnings_of(const Notes& notes);

/// The components that balance a panel, unless a model says otherwise (Zeng, 2017).
inline constexpr int kEmFactors = 2;
inline constexpr const char* kUnconvergedNote =
    "EM was still moving after 500 rounds, and its last values are used, at the origins {}.";

/// A fit's in-sample errors one step ahead, in the transformed target. NaN where it has none.
struct Residuals {
  Row first = 0;  ///< The date of the first error.
  std::vector<double> values;
};

/// The terms of an equation that a strategy runs forward itself.
struct FittedEquation {
  struct Term {
    Variable variable;
    int lag;  ///< `-h` is `x(t+h)` in the direct equation of step `h`, and serves that step alone.
    double coefficient;
  };

  std::vector<Term> terms;
};

/// The results of a batch. Each slot gets a forecast of the transformed target, or a fault.
struct FitSlots {
  struct Detail {
    int slot;
    std::string key;
    double value;
    std::string text;  ///< If there is one, it stands for the value.
  };
  struct Selection {
    int slot;
    std::span<const Chosen> terms;  ///< In one of the lists of `chosen`.
  };

  explicit FitSlots(int slots);

  /// A value that is not finite becomes a fault.
  void set(int slot, double forecast);
  void fail(int slot, Fault fault) { faults.emplace(slot, std::move(fault)); }
  void fail(const Window& window, const Fault& fault);
  void describe(int slot, std::string key, double value) {
    details.push_back({slot, std::move(key), value});
  }
  void describe(int slot, std::string key, std::string text) {
    details.push_back({slot, std::move(key), 0, std::move(text)});
  }

  std::vector<double> forecasts;
  std::map<int, Fault> faults;
  std::vector<Detail> details;
  std::vector<Selection> selections;
  std::vector<std::vector<Chosen>> chosen;
  /// These two are by a window's first slot.
  std::map<int, Residuals> residuals;
  std::map<int, FittedEquation> equations;
  Notes notes;
};

class Model {
 public:
  virtual ~Model() = default;
  /// False lets fits with different predictors be shared.
  [[nodiscard]] virtual bool uses_predictors() const { return false; }
  /// Whether each step has a fit of its own, rather than one fit serving all.
  [[nodiscard]] virtual bool is_direct() const { return false; }
  /// Whether it forecasts its target and predictors together.
  [[nodiscard]] virtual bool is_system() const { return false; }
  /// Roughly the microseconds that one thread spends on a window, for progress and checkpoints.
  [[nodiscard]] virtual double cost(const Window& window) const;
  /// How many windows take no longer than one, as they fill a vector's lanes.
  [[nodiscard]] virtual int windows_in_step() const { return 1; }
  /// About how much memory a batch takes for each slot, by which batches are cut.
  [[nodiscard]] virtual std::size_t bytes_per_slot(bool /*with_details*/) const { return 512; }

  virtual void forecast(const FitBatch& batch, FitSlots& out) const = 0;
};

struct ModelEntry {
  std::string name, summary, source;
  std::vector<Key> keys;
  /// @throws InputError for keys that do not go together.
  std::unique_ptr<Model> (*make)(const KeyValues& keys);
  bool draws = false;  ///< Its result depends on random numbers, and so on the order of columns.
};

template <class Type>
std::unique_ptr<Model> make_model(const KeyValues& keys) {
  return std::make_unique<Type>(keys);
}

/// Every model, in the order of `aggcast models`.
const std::vector<ModelEntry>& model_registry();

/// Where a window's usable data start: not before the view's, nor before the target's first value.
Row start_of(const View& view, const Window& window);
/// Whether the target or a predictor lacks a value in the window, beyond the rows that
/// differencing takes from the start of the data.
bool has_gap(const View& view, const Window& window, Column column);
/// The fault of a forecast that needs the window's target in `row`, where it is missing.
Fault missing_value(const View& view, const Window& window, Row row);

}  // namespace aggcast
