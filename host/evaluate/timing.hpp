// What each origin of a run knows of the data (docs/real-time.md).
#pragma once

#include <map>
#include <set>

#include "host/data/releases.hpp"
#include "host/evaluate/timing_options.hpp"

namespace aggcast {

class Timing {
 public:
  /// `whole` must outlive this. @throws InputError
  Timing(Command command, const PanelData& whole, const Options& asked);

  /// As asked, but under vintages with the origins that have one as the default.
  [[nodiscard]] const Options& options() const { return options_; }
  /// What a set-up stands on. In a backtest, its targets and their parts are the latest published.
  [[nodiscard]] PanelData panel() const;
  /// What that panel is made for, if anything. A built target may end elsewhere, as its parts lead.
  [[nodiscard]] std::optional<Date> only_origin() const {
    return has_one_origin_ ? std::optional(plain_.calendar.first_day(end_)) : std::nullopt;
  }

  /// Whether an origin knows other values than that panel has up to it.
  [[nodiscard]] bool varies() const { return varies_; }
  [[nodiscard]] bool has_vintages() const { return releases_.has_value(); }
  [[nodiscard]] bool has_data_for(Row origin) const {
    return !releases_ || release_by_origin_.contains(origin);
  }
  /// With the series and rows of `panel`, and no value that was unknown then.
  [[nodiscard]] PanelData known_at(Row origin) const;

  /// Whether the series has values that the origin leaves unused.
  [[nodiscard]] bool has_newer(SeriesId id, Row origin) const;
  /// `used` are the series that the run reads.
  [[nodiscard]] std::vector<std::string> warnings(const Setup& setup,
                                                  const std::set<SeriesId>& used) const;

 private:
  void check_conversions(const Setup& plain) const;
  void choose_releases(const Setup& plain);
  [[nodiscard]] std::map<Row, int> releases_of(const Target& target) const;
  [[nodiscard]] bool has_leads(int release, Row origin) const;
  void choose_origins(const Setup& plain);
  void note_leads(Row origin);

  /// Nothing if it had not been published.
  [[nodiscard]] std::optional<OwnSeries> series_at(SeriesId id, Row origin) const;
  [[nodiscard]] Lead lead_of(SeriesId id, const OwnSeries& series, Row origin) const;
  /// Writes one series, and returns the last row that was completed by forecast.
  std::optional<Row> write(SeriesId id, const OwnSeries& series, Row origin, bool hides_later,
                           PanelData& panel) const;
  [[nodiscard]] bool is_rebased(SeriesId id) const;

  Command command_;
  Options options_;
  DateSpan kept_;
  std::vector<Summary> how_;
  PanelData plain_;  // at the run's frequency, with no lead and nothing completed
  Row end_ = 0;      // of the first target
  // By series
  std::vector<OwnSeries> latest_;
  std::vector<Role> roles_;
  std::vector<LeadRule> rules_;
  std::vector<bool> has_twin_;

  bool varies_ = false, has_one_origin_ = false;
  std::optional<Releases> releases_;
  std::map<Row, int> release_by_origin_;
};

}  // namespace aggcast
