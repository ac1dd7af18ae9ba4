// Choosing a regression's variables, on a panel or on a caller's own matrices.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <aggcast/array_view.hpp>
#include <aggcast/context.hpp>
#include <aggcast/options.hpp>
#include <aggcast/panel.hpp>
#include <aggcast/result.hpp>

namespace aggcast {

/// Fits each selector of `options.model` (`subset` if there is none) on all the data, at each of
/// `options.horizons` (1 if there is none). Horizon 0 regresses on the same row.
///
/// The result has the tables `selection`, `summary` and `runners_up`. A search that reaches
/// `options.time_limit`, or that the progress callback stops, gives its best so far and a warning.
/// @throws InputError for bad options or data, or a model that is not a selector.
[[nodiscard]] AGGCAST_API Result select(const Context& context, const Panel& panel,
                                        const Options& options);

struct SelectionData;

struct SelectOptions {
  int keep = 0;  ///< This many first columns are always in, by least squares.
  /// For `boost`: empty, or a label for each column. Neighbours with one label enter together.
  std::vector<int> blocks;
  bool diagnostics = false;          ///< Also give the details that cost time.
  std::uint64_t first_stream = 0;    ///< Item i draws from the random stream `first_stream + i`.
  std::optional<double> time_limit;  ///< In seconds. Searches then give their best so far.
};

/// One equation for each target of each item. Every array has a column for each target and the
/// inputs' batch axis, lies where the inputs do, and lasts as long as any copy of this object.
template <class View>
class AGGCAST_API BasicSelection {
 public:
  /// A row for each candidate, in the data's units, and 0 where it was not selected.
  [[nodiscard]] View coefficients() const { return detail("coefficients"); }
  [[nodiscard]] View intercepts() const { return detail("intercepts"); }
  [[nodiscard]] View rss() const { return detail("rss"); }

  /// Any array by name. docs/library.md lists each model's, such as `criterion` and `probability`.
  /// @throws InputError for an unknown name.
  [[nodiscard]] View detail(std::string_view name) const;
  [[nodiscard]] std::vector<std::string> detail_names() const;

  /// Columns that were set aside, a search that was cut short, and the like.
  [[nodiscard]] const std::vector<std::string>& warnings() const;

 private:
  friend struct Handles;
  explicit BasicSelection(std::shared_ptr<const SelectionData> data);

  std::shared_ptr<const SelectionData> data_;
};

using Selection = BasicSelection<ArrayView>;
using DeviceSelection = BasicSelection<DeviceArrayView>;

/// Regresses each column of `y` on an intercept and the columns of `x` that `model` selects, as in
/// `select(context, x, y, "subset(criterion=hq)")`. Rows are used as given, with no lags.
///
/// If one array has a single item, it serves every item of the other. Targets on the same `x` share
/// its Gram matrix. Cutting a batch changes no result.
/// @throws InputError for a value that is not finite in a column that is not all NaN, shapes that
/// differ, or a key about time.
[[nodiscard]] AGGCAST_API Selection select(const Context& context, ArrayView x, ArrayView y,
                                           std::string_view model,
                                           const SelectOptions& options = {});

/// The same on the context's GPU. Whatever writes the arrays must have finished.
/// @throws InputError also if the context's device is not a GPU.
[[nodiscard]] AGGCAST_API DeviceSelection select(const Context& context, DeviceArrayView x,
                                                 DeviceArrayView y, std::string_view model,
                                                 const SelectOptions& options = {});

}  // namespace aggcast
