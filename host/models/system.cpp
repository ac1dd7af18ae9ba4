#include "host/models/system.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/data/aggregation.hpp"
#include "host/models/excluded_gaps.hpp"
#include "host/models/gap_note.hpp"
#include "host/models/seen_seasons.hpp"

namespace aggcast {
namespace {

// The key of a window's iterated system.
class KeyMaker {
 public:
  KeyMaker(const View& view, SystemSettings settings)
      : view_(view), tuned_(settings.tuned), lags_(settings.lags) {}

  const System::Key& key_of(const Window& window) {
    const View::ColumnInfo& target = view_.info(window.target);
    const bool of_parts =
        window.aggregation != nullptr && window.aggregation->total() != target.variable.series;
    const Row start = start_of(view_, window);
    const Row target_start = std::max(start, target.first_observed + target.lost_rows);
    key_.columns.clear();
    key_.aggregation = tuned_ && of_parts ? window.aggregation : nullptr;
    key_.tuned_on = tuned_ && !of_parts ? window.target : kNoColumn;
    key_.first = target_start;
    key_.origin = window.origin;
    for (const Column column : window.predictors) {
      const bool is_total =
          of_parts && view_.info(column).variable.series == window.aggregation->total();
      if (is_total && !tuned_) continue;
      std::optional<Row> since = view_.complete_since(column, window.origin);
      if (*since > target_start && has_gap(view_, window, column)) {
        since = usable_despite_gaps(view_, window, column, lags_);
      }
      if (!since) {
        if (!is_total) with_gaps.insert(column);
        continue;
      }
      key_.first = std::max(key_.first, *since);
      if (is_total) {
        key_.tuned_on = column;
      } else {
        key_.columns.push_back(column);
      }
    }
    key_.columns.insert(std::ranges::lower_bound(key_.columns, window.target), window.target);
    key_.first_target =
        std::max(key_.first, window.origin - std::min(window.rows, view_.rows()) + 1);
    return key_;
  }

  std::set<Column> with_gaps;

 private:
  const View& view_;
  bool tuned_;
  int lags_;
  System::Key key_;
};

std::optional<SeenSeasons> seen_seasons(const kernels::SystemWindow& window, int lead, int lags) {
  if (window.seasons == 1) return std::nullopt;
  SeenSeasons seen(window.seasons);
  for (Row row = window.first; row <= window.last; ++row) {
    if (window.allows(row, lags, lead)) seen.add(row);
  }
  return seen;
}

}  // namespace

kernels::SystemWindow System::window(int seasons) const {
  return {key.columns.data(), count(key.columns), key.first, key.origin, key.first_target,
          gaps.data(),        count(gaps),        steps,     seasons};
}

kernels::SystemPaths System::paths(bool with_residuals) {
  forecasts.resize(key.columns.size() * steps);
  if (!with_residuals || key.lead > 1) return {forecasts.data()};
  residuals.assign(key.columns.size() * (key.origin - key.first + 1), kMissing);
  return {forecasts.data(), residuals.data()};
}

int System::position_of(Column column) const {
  return static_cast<int>(std::ranges::lower_bound(key.columns, column) - key.columns.begin());
}

int System::latest_rows() const { return key.origin + 1 - std::max(key.first, complete_since); }

void System::fail(const Fault& fault, FitSlots& out) const {
  for (const Member& member : members) {
    for (int k = 0; k < member.steps; ++k) {
      out.fail(member.window->first_slot + member.first_step + k, fault);
    }
  }
}

Fault System::missing_lag(const View& view) const {
  return missing_value(view, *members[0].window, complete_since - 1);
}

Fault System::too_short(int rows, int needed, std::string_view remedy) const {
  return {fmt::format("the window is too short for a system of {} series{}", key.columns.size(),
                      remedy),
          fmt::format("at horizon {} it leaves {}, and the model needs {} or more", key.lead,
                      plural(rows, "usable row"), needed)};
}

void System::write(const FitBatch& batch, int seasons, int lags, FitSlots& out,
                   const std::function<void(int)>& describe) {
  const auto seen = seen_seasons(window(seasons), key.lead, lags);
  const int size = count(key.columns), dates = key.origin - key.first + 1;
  for (const Member& member : members) {
    const Window& window = *member.window;
    const int position = position_of(window.target);
    for (int k = member.first_step; k < member.first_step + member.steps; ++k) {
      const int slot = window.first_slot + k;
      if (seen &&
          seen->fails(batch.view, key.origin + key.lead, key.origin + window.steps[k], slot, out))
        continue;
      out.set(slot, forecasts[(window.steps[k] - key.lead) * size + position]);
      if (!batch.wants_details) continue;
      out.describe(slot, "series", size);
      describe(slot);
    }
    if (residuals.empty() || window.steps[0] != 1) continue;
    const auto errors = std::span(residuals).subspan(std::ptrdiff_t{position} * dates, dates);
    const auto first = std::ranges::find_if_not(errors, is_missing);
    out.residuals[window.first_slot] = {key.first + static_cast<Row>(first - errors.begin()),
                                        {first, errors.end()}};
  }
  forecasts = std::vector<double>();
  residuals = std::vector<double>();
}

double windows_per_system(const Window& window) {
  return window.aggregation != nullptr ? count(window.aggregation->parts()) : 1;
}

Need need_of_systems(const Load& load, double systems, double each_system, double each_thread) {
  const auto part = [&](double bytes) {
    return Need(bytes,
                fmt::format("fitting {} to {:.0f} series on {}", load.model, load.predictors + 1,
                            so_many(load.rows, "row")),
                "Lower lags, or name fewer --predictors or --components.");
  };
  return part(each_thread).on_threads(load.threads, systems) +
         part(systems * (2 * kIndex * (load.predictors + 1) + each_system));
}

std::vector<System> systems_of(const FitBatch& batch, SystemSettings settings, FitSlots& out) {
  KeyMaker maker(batch.view, settings);
  std::map<System::Key, System> by_key;
  for (const Window& window : batch.windows) {
    System::Key key = maker.key_of(window);
    if (key.first > key.origin) {
      out.fail(window, missing_value(batch.view, window, window.origin));
      continue;
    }
    if (rows_kept(window.excluded, key.first, key.origin) == 0) {
      out.fail(window, all_excluded(batch.view, window));
      continue;
    }
    const int each = settings.direct ? 1 : count(window.steps);
    for (int k = 0; k < count(window.steps); k += each) {
      if (settings.direct) key.lead = window.steps[k];
      System& system = by_key[key];
      system.members.push_back({&window, k, each});
      if (!settings.direct) system.steps = std::max(system.steps, window.steps.back());
    }
  }
  for (const Column column : maker.with_gaps)
    out.notes[kGapNote].insert(batch.view.info(column).name);

  std::vector<System> systems;
  systems.reserve(by_key.size());
  for (auto& [key, system] : by_key) {
    system.key = key;
    const Column target = system.members[0].window->target;
    system.complete_since = batch.view.complete_since(target, key.origin);
    for (Row gap = system.complete_since - 1; gap >= key.first;
         gap = batch.view.complete_since(target, gap - 1) - 1) {
      system.gaps.push_back(gap);
    }
    for (const RowSpan period : system.members[0].window->excluded) {
      for (Row row = std::max(period.first, key.first); row <= std::min(period.last, key.origin);
           ++row) {
        if (!is_missing(batch.view.values(target)[row])) system.gaps.push_back(row);
      }
    }
    std::ranges::sort(system.gaps);
    systems.push_back(std::move(system));
  }
  return systems;
}

}  // namespace aggcast
