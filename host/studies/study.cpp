#include "host/studies/study.hpp"

#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/table_builder.hpp"
#include "host/core/text.hpp"

namespace aggcast {

Study boosting_study();
Study weights_study();

const Study& find_study(const std::string& name) {
  static const std::vector<Study> studies = {boosting_study(), weights_study()};
  const std::vector<std::string> names = names_of(studies);
  if (name.empty()) refuse("replicate: no study is named.\nThe choices are: {}.", enumerate(names));
  return studies[require_name("replicate", "study", name, names)];
}

Table replication_table(std::span<const ReplicatedCell> cells) {
  using enum Table::Kind;
  TableBuilder table({{"table", text},
                      {"cell", text},
                      {"printed", number},
                      {"ours", number},
                      {"standard_error", number},
                      {"tolerance", number}});
  for (const ReplicatedCell& cell : cells) {
    table.add_row(cell.table, cell.row + " " + cell.column, cell.printed, cell.ours,
                  cell.standard_error, cell.tolerance);
  }
  return std::move(table).finish();
}

}  // namespace aggcast
