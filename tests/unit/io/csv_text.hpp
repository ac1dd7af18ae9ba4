#pragma once

#include <gmock/gmock.h>

#include <array>
#include <charconv>
#include <utility>

#include <aggcast/panel.hpp>

#include "host/core/handles.hpp"
#include "host/data/panel_data.hpp"
#include "tests/support/files.hpp"

namespace aggcast::test {

/// Reads `text` as the file `data.csv`.
inline Panel read_csv(std::string_view text) {
  const ScratchFolder folder;
  return read({folder.write("data.csv", text)});
}

/// A whole small panel, exactly: `2020-01 a=1,2 b[log]=nan,4`.
inline std::string spell(const Panel& panel) {
  const PanelData& data = data_of(panel);
  std::string text = data.calendar.label(0);
  for (SeriesId id = 0; id < std::ssize(data.series); ++id) {
    text += ' ' + data.name(id);
    if (const auto code = data.series[id].code) text += '[' + name_of(*code) + ']';
    char mark = '=';
    for (const double value : data.levels(id)) {
      std::array<char, 32> digits{};
      text += std::exchange(mark, ',');
      text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr);
    }
  }
  return text;
}

}  // namespace aggcast::test
