// `--where KEY=LIST`, over all the files of a run.
#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "host/data/list_items.hpp"

namespace aggcast {

/// Whether a heading is the key, whatever its case and any label after it.
bool is_key(std::string_view heading, std::string_view key);

class RowFilter {
  struct Rule {
    std::string key;
    std::vector<ListItem> items;
    std::vector<bool> matched;       // for each item, in any file
    std::vector<std::string> codes;  // that the files have

    bool keeps(std::string_view code);
  };

 public:
  /// The rules that apply to one table. It must not outlive its filter.
  class Test {
   public:
    [[nodiscard]] bool is_active() const { return !columns_.empty(); }
    [[nodiscard]] bool narrows(int column) const;
    /// `codes` has one for each heading.
    bool keeps(std::span<const std::string_view> codes);
    /// @throws InputError, which lists the codes that there are, if no row was kept.
    void require_rows(const std::string& path) const;

   private:
    friend RowFilter;
    struct Column {
      int index;
      Rule* rule;
      std::map<std::string, bool, std::less<>> verdicts;
    };
    std::vector<Column> columns_;
    bool kept_any_ = false;
  };

  /// Rules for one key add up. @throws InputError for one that is not KEY=LIST.
  explicit RowFilter(const std::vector<std::string>& rules = {});

  [[nodiscard]] bool has_rule_for(std::string_view heading) const;
  /// `headings` are those of a table's keys; an empty one is passed over.
  Test for_table(std::span<const std::string> headings);
  /// @throws InputError for a key that no table had, or a value that matched in none.
  void require_all_used() const;

 private:
  std::vector<Rule> rules_;
  std::vector<std::string> keys_;  // that the files have
};

}  // namespace aggcast
