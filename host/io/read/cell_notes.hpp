// What is said, once for a table, of its cells that are not plain numbers.
#pragma once

#include <functional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "host/io/read/number_text.hpp"

namespace aggcast {

class CellNotes {
 public:
  /// Takes any kind but text. `holds` gives `a.csv:3: column 2 holds "x"`.
  /// @throws InputError for a number that is too large.
  void add(NumberText::Kind kind, std::string_view text, const std::function<std::string()>& holds);
  /// Where a dash stands among the values that `finish` gets.
  void place_dash(std::size_t index) { dashes_.push_back(index); }

  /// Statistical offices that mark a missing value with dots mean zero by a dash. It is taken so in
  /// a series with both signs, as a rate of change has, and is missing in any other.
  /// `values` has rows of `width`.
  void finish(std::span<double> values, std::size_t width, std::vector<std::string>& warnings);

 private:
  std::set<NumberText::Kind> told_;
  std::vector<std::string> warnings_;
  std::string first_dash_;
  std::vector<std::size_t> dashes_;
  bool has_dots_ = false;
};

}  // namespace aggcast
