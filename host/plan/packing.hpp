// A plan's results as bytes (host/core/pack.hpp). Checkpoints hold them, so the order is a format.
#pragma once

#include "host/core/handles.hpp"
#include "host/core/pack.hpp"
#include "host/plan/executor.hpp"

namespace aggcast {

template <>
inline constexpr bool kIsPlain<Chosen> = true;

/// Far above any horizon, lag or count of rows, and low enough that sums of them fit an int.
inline constexpr int kLargestPacked = 1 << 28;

inline bool is_within(std::int64_t number, std::int64_t least, std::int64_t most) {
  return least <= number && number <= most;
}

/// Checks what the paths have for an origin, as it was unpacked, against the data.
/// @throws UnfitRecord if it names a series or a row that they lack.
void require_fit(const Paths& paths, Row origin, const PanelData& panel);

void transfer(auto& archive, Date& date) {
  archive(date.year, date.month, date.day);
  archive.require(is_within(date.year, 0, kLargestPacked / 12) && is_within(date.month, 1, 12) &&
                  is_within(date.day, 1, 31));
}
void transfer(auto& archive, Variable& variable) {
  archive(variable.series, variable.transform);
  archive.require(variable.series >= kNoSeries && variable.transform <= Transform::popdiff);
}
void transfer(auto& archive, Schedule& all) { archive(all.first, all.last, all.steps); }
void transfer(auto& archive, Fault& fault) { archive(fault.cause, fault.detail); }
void transfer(auto& archive, Residuals& errors) { archive(errors.first, errors.values); }
void transfer(auto& archive, FittedEquation& equation) { archive(equation.terms); }
void transfer(auto& archive, FittedEquation::Term& term) {
  archive(term.variable, term.lag, term.coefficient);
  archive.require(is_within(term.lag, -kLargestPacked, kLargestPacked));
}
void transfer(auto& archive, FitSlots::Detail& detail) {
  archive(detail.key, detail.value, detail.text);
}
void transfer(auto& archive, Tally& tally) {
  archive(tally.notes, tally.treatments.origins, tally.fits, tally.seconds);
  archive.require(is_within(tally.fits, 0, std::int64_t{kLargestPacked} << 16));
  for (const auto& [key, origins] : tally.treatments.origins) {
    archive.require(std::get<1>(key) <= TreatedSeries::Change::Kind::too_short_for_seasons);
  }
}

inline Selected blank(std::type_identity<Selected> /*type*/) { return {EquationArrays(0, 0)}; }
void transfer(auto& archive, Selected::Detail& detail) {
  archive(detail.name, detail.size, detail.values, detail.kind);
  archive.require(detail.size == count(detail.values) &&
                  detail.kind <= Selected::Detail::Kind::positions);
}
void transfer(auto& archive, Selected& selected) {
  EquationArrays& all = selected.equations;
  archive(all.stride, all.forecast, all.intercept, all.rss, all.coefficients, selected.details,
          selected.warnings);
  archive.require(all.forecast.size() == 1 && all.intercept.size() == 1 && all.rss.size() == 1 &&
                  all.coefficients.size() == all.stride);
}
void transfer(auto& archive, Explanation::Term& term) { archive(term.variable, term.lag); }
void transfer(auto& archive, Explanation& found) {
  archive(found.fault, found.rows, found.kept, found.criterion, found.terms, found.selected);
  archive.require(found.fault || found.selected);
  if (!found.selected) return;
  const int terms = count(found.terms);
  archive.require(is_within(found.kept, 0, terms) &&
                  count(found.selected->equations.coefficients) >= terms);
  for (const Selected::Detail& detail : found.selected->details) {
    if (detail.kind != Selected::Detail::Kind::positions) continue;
    for (const double at : detail.values)
      archive.require(is_missing(at) || (at >= 0 && at < terms));
  }
}

void transfer(auto& archive, Table::Column& column) {
  archive(column.name, column.kind, column.numbers, column.codes, column.labels);
  archive.require(column.kind >= Table::Kind::text && column.kind <= Table::Kind::number);
}
inline NamedTable blank(std::type_identity<NamedTable> /*type*/) {
  return {"", handle_on<Table>(TableData())};
}
inline void transfer(Packer& out, NamedTable& named) {
  const std::vector<std::string> columns = named.table.columns();
  out(named.name, std::uint64_t{columns.size()});
  for (const std::string& name : columns) out(named.table.column(name));
}
inline void transfer(Unpacker& in, NamedTable& named) {
  in(named.name);
  try {
    named.table = Table(in.take<std::vector<Table::Column>>());
  } catch (const InputError&) {
    throw UnfitRecord();
  }
}

}  // namespace aggcast
