#include "host/evaluate/failures.hpp"

#include <algorithm>

#include "host/core/errors.hpp"
#include "host/core/text.hpp"

namespace aggcast {
namespace {

constexpr int kMostCauses = 5;  // for each model

std::string in_brackets(const std::string& detail) {
  return detail.empty() ? "" : " (" + detail + ")";
}

// Of the target's gaps up to the origin, the one a year before the forecast, or else the latest.
std::string gap_behind(const Target& target, Row origin, int step) {
  const PanelData& panel = target.panel;
  const std::span<const double> levels = panel.levels(target.series);
  const auto is_gap = [&](Row row) { return row >= 0 && row <= origin && is_missing(levels[row]); };
  const int year = panel.calendar.periods_per_year();
  Row row = origin + step - year;
  if (!is_gap(row)) {
    for (row = origin; row > origin - 2 * year && !is_gap(row);) --row;
  }
  return is_gap(row) ? "it has no value in " + panel.calendar.label(row) : "";
}

}  // namespace

void Failures::add(const Outcome& outcome) {
  const std::string unmeasurable = fmt::format(
      "measure {} of \"{}\" needs a level that is missing, or a forecast level of the wrong sign",
      name_of(outcome.measure), outcome.question.name());
  for (int model = 0; model < count(by_model_); ++model) {
    ModelFailures& failures = by_model_[model];
    failures.forecasts += count(outcome.forecasts[model]);
    for_each_cell(outcome.question.schedule, [&](int cell, Row origin, int step) {
      if (is_missing(outcome.forecasts[model][cell])) {
        const Fault* fault = outcome.paths(model).fault(origin, step);
        if (fault != nullptr) return note(failures, *fault, origin);
        note(failures, {unmeasurable, gap_behind(outcome.question.target, origin, step)}, origin);
      } else {
        ++failures.made;
      }
    });
  }
}

void Failures::note(ModelFailures& failures, const Fault& fault, Row origin) {
  auto cause = std::ranges::find(failures.causes.rbegin(), failures.causes.rend(), fault.cause,
                                 &Cause::text);
  if (cause == failures.causes.rend()) {
    failures.causes.push_back({fault.cause});
    cause = failures.causes.rbegin();
  }
  if (!cause->origins.insert(origin).second) return;
  if (origin == *cause->origins.begin()) cause->first_detail = fault.detail;
  if (origin == *cause->origins.rbegin()) cause->last_detail = fault.detail;
}

std::string Failures::describe(const Cause& cause) const {
  const Calendar& calendar = setup_.panel.calendar;
  const std::string first = calendar.label(*cause.origins.begin());
  const std::string origins = cause.origins.size() == 1
                                  ? "origin " + first
                                  : fmt::format("{} origins from {} to {}", cause.origins.size(),
                                                first, calendar.label(*cause.origins.rbegin()));
  return fmt::format("at {}, {}{}", origins, cause.text, in_brackets(cause.first_detail));
}

std::vector<std::string> Failures::warnings(std::span<const std::string> earlier) const {
  std::vector<std::string> warnings;
  for (int model = 0; model < count(by_model_); ++model) {
    const ModelFailures& failures = by_model_[model];
    const std::string& label = setup_.models[model].label;
    if (failures.made == 0) {
      // The last origin has the most data, so it says best what is lacking.
      const Cause& cause = *std::ranges::max_element(
          failures.causes, {}, [](const Cause& each) { return *each.origins.rbegin(); });
      const std::optional<int> window = setup_.treatment.window;
      std::string hints;
      if (window && *window <= *cause.origins.rbegin() &&
          cause.text.find("window") != std::string::npos) {
        hints = fmt::format("\n--window gives it {}.", plural(*window, "period"));
      }
      for (const std::string& warning : earlier) hints += "\nBesides, " + warning;
      refuse("model \"{}\" {} {}, {}{}.{}", label,
             setup_.command == Command::forecast ? "cannot be fitted: at"
                                                 : "can be fitted at no origin. At",
             setup_.panel.calendar.label(*cause.origins.rbegin()), cause.text,
             in_brackets(cause.last_detail), hints);
    }
    if (failures.causes.empty()) continue;
    std::string warning = fmt::format("model \"{}\" leaves {} of {} forecasts empty:", label,
                                      failures.forecasts - failures.made, failures.forecasts);
    const int shown = std::min(count(failures.causes), kMostCauses);
    for (const Cause& cause : std::span(failures.causes).first(shown)) {
      warning += fmt::format("\n{}.", describe(cause));
    }
    if (const int more = count(failures.causes) - shown; more > 0) {
      warning += fmt::format("\nIt has {} besides.", plural(more, "other cause"));
    }
    warnings.push_back(std::move(warning));
  }
  return warnings;
}

}  // namespace aggcast
