// A view of treated series, and the way back from its forecasts to the series themselves.
#pragma once

#include <map>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "host/models/model.hpp"
#include "host/plan/treated_series.hpp"

namespace aggcast {

/// What treatments did, by series, kind and date, with the first and last origin that did it.
struct TreatmentLog {
  using Key = std::tuple<std::string, TreatedSeries::Change::Kind, std::optional<Date>>;

  void add(Key key, Date first_origin, Date last_origin);
  void merge(const TreatmentLog& other);

  std::map<Key, std::pair<Date, Date>> origins;
};

class TreatedView {
 public:
  /// A column of the panel's view, as one origin sees it.
  struct Cell {
    Column column;
    Row origin;
    bool is_read = true;  ///< If not, it is left as it is.
  };

  /// It has a column for each cell, in their order. `plain` is a view of `panel`.
  TreatedView(const PanelData& panel, const View& plain, std::span<const Cell> cells,
              const Treatment& treatment, ThreadPool& pool);

  [[nodiscard]] const View& view() const { return view_; }
  [[nodiscard]] const TreatedSeries& series(Column column) const { return series_[column].value(); }

  /// Gives the batch's forecasts back what was taken from their series.
  void restore(std::span<const Window> windows, FitSlots& slots) const;
  void add_to(TreatmentLog& log) const;

 private:
  [[nodiscard]] double fed_lack(const Window& window, const FittedEquation& equation,
                                int step) const;

  std::vector<std::optional<TreatedSeries>> series_;
  View view_;
};

}  // namespace aggcast
