#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include <aggcast/export.hpp>
#include <aggcast/table.hpp>

namespace aggcast {

struct ResultData;

/// What a command gives. It is immutable, and copies share their data.
class AGGCAST_API Result {
 public:
  /// Such as `forecasts` and `scores`: the files of docs/files.md, without `.csv`.
  [[nodiscard]] std::vector<std::string> table_names() const;
  /// @throws InputError for an unknown name.
  [[nodiscard]] Table table(std::string_view name) const;

  /// What the command line prints. It is for people, and its wording may change.
  [[nodiscard]] const std::string& summary() const;
  /// The text of `report.html`. Only a backtest and a forecast have one; otherwise it is empty.
  [[nodiscard]] std::string report() const;
  [[nodiscard]] const std::vector<std::string>& warnings() const;
  /// False if a replication or a device check is outside its tolerance.
  [[nodiscard]] bool passed() const;

  /// Writes each table, any report, `config.toml` and `run.json`. They replace an earlier run in
  /// the folder, all or none (docs/files.md).
  /// @throws InputError if that would overwrite an input or any other file, or Error if it fails.
  void save(const std::string& folder) const;

 private:
  friend struct Handles;
  explicit Result(std::shared_ptr<const ResultData> data);

  std::shared_ptr<const ResultData> data_;
};

/// Tries a write in the folder and leaves no trace, so that a long call need not end in a failure
/// to save. @throws InputError or Error, as `Result::save` would.
AGGCAST_API void check_folder(const std::string& folder);

}  // namespace aggcast
