#include "host/io/read/table_file.hpp"

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <new>

#include "host/core/errors.hpp"
#include "host/core/text.hpp"
#include "host/data/table_source.hpp"
#include "host/io/read/csv.hpp"
#include "host/io/read/encoding.hpp"
#include "host/io/read/file.hpp"
#include "host/io/read/memory_table.hpp"
#include "host/io/read/number_text.hpp"
#include "host/io/read/xlsx/workbook.hpp"

namespace aggcast {
namespace {

// A sheet's name holds no brackets, but a file's may.
std::pair<std::string, std::string> split_sheet_name(const std::string& path) {
  const std::size_t bracket = path.rfind('[');
  std::error_code error;
  if (!path.ends_with(']') || bracket == std::string::npos || std::filesystem::exists(path, error))
    return {path, ""};
  return {path.substr(0, bracket), path.substr(bracket + 1, path.size() - bracket - 2)};
}

}  // namespace

long long numbers_in(const Sheet& sheet) {
  long long numbers = 0;
  Cells cells;
  for (int row = 0; row < sheet.rows(); ++row) {
    sheet.read(row, cells);
    numbers += std::ranges::count_if(cells.texts, could_be_number);
  }
  return numbers;
}

std::string file_of(const std::string& path) { return split_sheet_name(path).first; }

void TableFile::describe(Source& source) const {
  source.set_given_path(path);
  source.hash = hash;
  source.table = table;
}

TableFile open_table(const std::string& path, const OpenOptions& options) {
  if (options.tables != nullptr && options.tables->contains(path)) {
    const Table& table = options.tables->at(path);
    TableFile file{.path = path, .hash = table_source(path, table).hash, .table = table};
    file.sheets.push_back({"", open_memory_table(path, table)});
    return file;
  }
  const auto [file_path, sheet] = split_sheet_name(path);
  std::string bytes = read_bytes(file_path);
  TableFile file{path, hash_of(bytes)};
  if (bytes.starts_with("PK\x03\x04")) {
    errno = 0;
    try {
      file.sheets = xlsx::open_workbook(file_path, bytes,
                                        {sheet.empty() ? options.sheet : sheet, options.decimal});
    } catch (const InputError&) {
      // To its callers, libzip or pugixml without memory looks like a damaged file.
      if (errno == ENOMEM) throw std::bad_alloc();
      throw;
    }
    return file;
  }
  std::unique_ptr<Sheet> cells = open_copy(file_path, bytes);
  if (!cells) cells = open_csv(file_path, decode_text(file_path, std::move(bytes)));
  file.sheets.push_back({"", std::move(cells)});
  if (!sheet.empty())
    refuse("{}: this is a CSV file, so it has no sheet {}.", file_path, quote(sheet));
  return file;
}

const Sheet& only_table(const TableFile& file, const std::function<void(const Sheet&)>& read) {
  if (file.sheets.size() == 1) return *file.sheets.front().cells;
  const Sheet* table = nullptr;
  std::vector<std::string> tables;
  std::string fault;
  long long numbers_at_fault = -1;
  for (const auto& [name, cells] : file.sheets) {
    try {
      read(*cells);
      table = cells.get();
      tables.push_back(quote(name));
    } catch (const InputError& error) {
      const long long numbers = numbers_in(*cells);
      if (numbers <= numbers_at_fault) continue;
      numbers_at_fault = numbers;
      fault = error.what();
    }
  }
  if (tables.size() > 1) {
    refuse("{}: the sheets {} could each be the table.\nName one, as in '{}'.", file.path,
           enumerate(tables), table->path());
  }
  if (table != nullptr && numbers_in(*table) >= numbers_at_fault) return *table;
  refuse("{}\nIf the table is on another sheet, name it, as in '{}'.", fault,
         table != nullptr ? table->path() : file.path + "[NAME]");
}

}  // namespace aggcast
