#include "host/evaluate/timed_setup.hpp"

#include <algorithm>

#include "host/core/errors.hpp"
#include "host/evaluate/timing.hpp"

namespace aggcast {
namespace {

struct Timed {
  Timed(Command command, const PanelData& whole, const Options& asked)
      : timing(command, whole, asked),
        panel(timing.panel()),
        setup(command, panel, timing.options(), timing.only_origin()) {
    setup.timing = &timing;
  }

  Timing timing;
  PanelData panel;
  Setup setup;
};

struct Known {
  Known(PanelData data, const Options& options)
      : panel(std::move(data)), setup(Command::backtest, panel, options) {}

  PanelData panel;
  Setup setup;
};

}  // namespace

std::shared_ptr<const Setup> set_up(Command command, const PanelData& whole, const Options& asked) {
  const bool is_asked = !asked.frequency.empty() || !asked.convert.empty() || !asked.lead.empty();
  if (is_asked && !whole.calendar.is_dated()) {
    refuse("--frequency, --convert and --lead need dates, but {} has none.", whole.place(0, -1));
  }
  if (!is_asked && !whole.files && !whole.calendar.is_of_days() &&
      !(whole.vintages && command == Command::backtest)) {
    return std::make_shared<const Setup>(command, whole, asked);
  }
  const auto timed = std::make_shared<const Timed>(command, whole, asked);
  return {timed, &timed->setup};
}

std::shared_ptr<const Setup> set_up_at(const Setup& run, Row origin) {
  if (!run.timing->has_data_for(origin)) return nullptr;
  PanelData panel = run.timing->known_at(origin);
  const auto is_empty = [&](SeriesId id) {
    return id < count(panel.series) && std::ranges::all_of(panel.levels(id), is_missing);
  };
  for (const Question& question : run.questions) {
    const Target& target = question.target;
    const bool is_built = target.series >= count(panel.series);
    if (is_built ? std::ranges::any_of(target.aggregation.value().parts(), is_empty,
                                       &SignedSeries::series)
                 : is_empty(target.series)) {
      return nullptr;
    }
  }
  Options options = run.timing->options();
  options.first_origin = options.last_origin = panel.calendar.label(origin);
  const auto known = std::make_shared<const Known>(std::move(panel), options);
  return {known, &known->setup};
}

}  // namespace aggcast
