// A series at the frequency of its file, placed against a run's calendar.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "host/data/panel_data.hpp"

namespace aggcast {

/// The days that `--from` and `--to` keep.
struct DateSpan {
  Date first{1, 1, 1}, last{9999, 12, 31};
};

/// How far past an origin a series is known: rows of the run, and then periods of its own.
struct Lead {
  int rows = 0, periods = 0;
  bool stays_in_row = false;  ///< The periods stop at the end of the next row.

  [[nodiscard]] bool is_zero() const { return rows == 0 && periods == 0; }
};

class OwnSeries {
 public:
  /// A row of its file, or a day's number if that is daily or weekly.
  using Period = int;

  /// `data` must outlive this.
  OwnSeries(const PanelData& data, SeriesId id, Calendar run, DateSpan kept);

  [[nodiscard]] const PanelData& file() const { return *file_; }
  [[nodiscard]] bool is_of_days() const { return file_->calendar.is_of_days(); }
  [[nodiscard]] bool is_weekly() const { return file_->calendar.frequency_name() == "weekly"; }
  [[nodiscard]] bool is_finer() const;
  [[nodiscard]] bool is_coarser() const;

  /// NaN if it has none.
  [[nodiscard]] double value(Period period) const;
  /// Whether it usually has a value there, as a daily series does on weekdays alone.
  [[nodiscard]] bool is_due(Period period) const;
  /// Its first and last period with a value. Nothing if it is empty.
  [[nodiscard]] const std::optional<RowSpan>& observed() const { return observed_; }

  /// The last period that ends by the end of a row of the run.
  [[nodiscard]] Period last_in(Row row) const;
  /// The row of the run in which a period ends.
  [[nodiscard]] Row row_of(Period period) const;

  [[nodiscard]] Lead lead_of(int periods) const;
  /// The lead that its last value has on `origin`. It must have one.
  [[nodiscard]] Lead lead_on(Row origin) const;
  /// The last period that is known at an origin, and the row that holds it.
  [[nodiscard]] Period edge(Row origin, Lead lead) const;
  [[nodiscard]] Row edge_row(Row origin, Lead lead) const;

 private:
  void spread_over_days();
  [[nodiscard]] int months_ratio() const;

  const PanelData* file_;
  Calendar run_;
  std::span<const double> levels_;
  std::vector<double> by_day_;  // from `first_day_`
  Period first_day_ = 0;
  std::array<bool, 7> due_{};  // by day number modulo 7
  std::optional<RowSpan> observed_;
};

/// `data` itself, unless its files differ in frequency.
std::span<const PanelData> files_of(const PanelData& data);
/// The file that holds a series at its own frequency, and its place there.
std::pair<const PanelData*, SeriesId> file_of(const PanelData& data, SeriesId id);

}  // namespace aggcast
