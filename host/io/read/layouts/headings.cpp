#include "host/io/read/layouts/headings.hpp"

#include <algorithm>

#include "host/core/text.hpp"
#include "host/io/read/date_text.hpp"

namespace aggcast {
namespace {

// A vocabulary is written with a space on both sides of each word.
using Words = std::string_view;

constexpr Words kItems =
    " item items indicator subject variable variável transaction concept component product "
    "products category coicop ecoicop coicop18 series serie série ";
constexpr Words kPlaces = " geo geopolitical country area location region ";

// In lower case, with one space for each run of punctuation.
std::string plain(std::string_view heading) {
  std::string words;
  for (const char letter : to_lower(heading)) {
    const bool in_word =
        (letter & 0x80) != 0 || is_digit(letter) || (letter >= 'a' && letter <= 'z');
    if (in_word || !words.ends_with(' ')) words += in_word ? letter : ' ';
  }
  return std::string(trim(words));
}

bool has_word(std::string_view heading, Words vocabulary) {
  return std::ranges::any_of(split(plain(heading), ' '), [&](const std::string& word) {
    return vocabulary.find(' ' + word + ' ') != Words::npos;
  });
}

bool is_phrase(std::string_view heading, Words vocabulary) {
  std::string words = plain(heading);
  std::erase(words, ' ');
  return vocabulary.find(' ' + words + ' ') != Words::npos;
}

}  // namespace

std::string_view heading_code(std::string_view heading) {
  return trim(heading.substr(0, std::min(heading.find(": "), heading.find(" ("))));
}

bool names_values(std::string_view heading) {
  return is_phrase(heading_code(heading),
                   " value values obsvalue observationvalue datavalue valor valore valeur wert "
                   "waarde ");
}

bool names_flags(std::string_view heading) {
  return heading.ends_with("_q") || is_phrase(heading, " status note notes ") ||
         has_word(heading, " flag flags footnote footnotes comment comments confidentiality ") ||
         is_phrase(heading_code(heading), " obsstatus observationstatus confstatus obsconf ");
}

bool names_codes(std::string_view heading) {
  return names_series(heading) || has_word(heading, " id code codes código codigo cód key ");
}

bool names_series(std::string_view heading) {
  return plain(heading).ends_with(" codes") ||
         is_phrase(heading,
                   " series seriesid seriescode serieskey uniqueid id cdid code key mnemonic "
                   "ticker ");
}

bool names_titles(std::string_view heading) {
  return is_phrase(heading,
                   " title titel titre título name seriesname seriestitle label libellé "
                   "description variable variável indicator ");
}

bool names_units(std::string_view heading) {
  return has_word(heading, " unit units uom einheit unité unidad unidade currency ");
}

bool names_what_is_measured(std::string_view heading) {
  return has_word(heading, kItems) || has_word(heading, kPlaces) || names_units(heading);
}

bool names_weights(std::string_view heading) {
  return has_word(heading,
                  " weight weights weighting wt wgt share shares importance gewicht gewichtung "
                  "wägungsanteil poids pondération pondérations peso pesos pesi ponderación "
                  "ponderador weging ");
}

bool names_labels(std::string_view heading) {
  return has_word(heading,
                  " label labels name title description descr bezeichnung libellé nom nome nombre "
                  "descripción descrição ");
}

bool names_row_numbers(std::string_view heading) {
  return plain(heading).empty() || is_phrase(heading, " line row rownames no unnamed0 ");
}

bool mentions_time(std::string_view heading) {
  return std::ranges::any_of(split(plain(heading), ' '), names_dates);
}

bool names_other_dates(std::string_view heading) {
  return has_word(heading,
                  " update updated release released publication realtime vintage base collection "
                  "extracted download published pub revision announced announcement issued "
                  "retrieved veröffentlichung veröffentlicht publicación divulgação ") ||
         is_phrase(heading, " asof asofdate ");
}

bool names_metadata(std::string_view heading) {
  return names_units(heading) || names_other_dates(heading) || names_flags(heading) ||
         has_word(heading, " source quelle fonte fuente frequency adjustment scale decimals ");
}

int naming_rank(std::string_view heading) {
  if (has_word(heading, " structure dataflow dataset action freq frequency ") ||
      names_weights(heading))
    return 0;
  if (names_units(heading) || names_metadata(heading) || has_word(heading, " adj ")) return 1;
  if (names_series(heading)) return 5;
  if (has_word(heading, kItems)) return 4;
  return has_word(heading, kPlaces) ? 2 : 3;
}

std::string name_in_titles(const Sheet& sheet, int first, int end) {
  std::string title = "value";
  Cells cells;
  for (int row = first; row < end; ++row) {
    sheet.read(row, cells);
    std::string_view label = cells[0], name = cells[1];
    const std::size_t mark = std::min(label.find(": "), label.find(" - "));
    if (name.empty() && mark != std::string_view::npos) {
      name = trim(label.substr(mark + 2));
      label = label.substr(0, mark);
    }
    if (name.empty()) continue;
    if (names_series(label)) return on_one_line(name);
    if (names_titles(label)) title = on_one_line(name);
  }
  return title;
}

}  // namespace aggcast
