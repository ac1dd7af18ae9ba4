#include "host/evaluate/scenario_rows.hpp"
#include "host/core/handles.hpp"

#include <algorithm>
#include <map>
#include <stdexcept>

namespace aggcast {
namespace {

using Column = TableData::Column;

void add_texts(const Table& base, std::span<const NamedTable> scenarios, Column& column) {
  std::map<std::string_view, std::uint32_t> codes;
  const auto add = [&](const std::string& text) {
    const auto [known, is_new] = codes.try_emplace(text, column.labels.size());
    if (is_new) column.labels.push_back(text);
    column.codes.push_back(known->second);
  };
  for (std::size_t row = 0; row < base.rows(); ++row) add(base.text(row, column.name));
  for (const NamedTable& scenario : scenarios) {
    for (std::size_t row = 0; row < base.rows(); ++row) {
      add(column.name == "scenario" ? scenario.name : base.text(row, column.name));
    }
  }
}

void add_numbers(const Table& base, std::span<const NamedTable> scenarios, Column& column) {
  const std::string& name = column.name;
  for (std::size_t row = 0; row < base.rows(); ++row) {
    column.numbers.push_back(base.number(row, name));
  }
  for (const auto& [scenario, table] : scenarios) {
    for (std::size_t row = 0; row < base.rows(); ++row) {
      column.numbers.push_back(table.number(row, name));
    }
  }
}

}  // namespace

Table with_scenarios(const Table& base, std::span<const NamedTable> scenarios) {
  const auto differs = [&](const NamedTable& each) { return each.table.rows() != base.rows(); };
  if (std::ranges::any_of(scenarios, differs)) {
    throw std::logic_error("a scenario's rows do not match those of the base");
  }
  TableData data{.rows = base.rows() * (scenarios.size() + 1)};
  for (const std::string& name : base.columns()) {
    Column& column = data.columns.emplace_back(Column{name, base.kind(name)});
    const bool is_text = column.kind == Table::Kind::text || column.kind == Table::Kind::date;
    (is_text ? add_texts : add_numbers)(base, scenarios, column);
  }
  return handle_on<Table>(std::move(data));
}

}  // namespace aggcast
