#include "host/io/read/layouts/row_filter.hpp"

#include <algorithm>

#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/data/series_list.hpp"
#include "host/io/read/layouts/headings.hpp"

namespace aggcast {
namespace {

constexpr std::size_t kMostListed = 40;

bool excludes(const ListItem& item) { return item.has_prefix && item.text.starts_with('!'); }

std::string_view value_of(const ListItem& item) {
  return std::string_view(item.text).substr(excludes(item) ? 1 : 0);
}

std::string listed(std::vector<std::string> codes) {
  std::ranges::sort(codes);
  codes.erase(std::ranges::unique(codes).begin(), codes.end());
  for (std::string& code : codes) {
    if (code.empty() || code.find_first_of(", ") != std::string::npos) code = quote(code);
  }
  return enumerate(codes, kMostListed);
}

// For a list that kept rows of an earlier file, as the data's unit does that the weights lack.
std::string advice_to_add(const std::string& key, std::span<const ListItem> items,
                          const std::vector<bool>& matched, std::span<const std::string> codes) {
  if (codes.empty() || std::ranges::any_of(items, excludes) ||
      std::ranges::count(matched, true) == 0)
    return {};
  std::string rule = key + '=';
  for (const ListItem& item : items)
    rule += (item.quoted ? '"' + item.text + '"' : item.text) + ',';
  rule += codes[0].find(',') == std::string::npos ? codes[0] : '"' + codes[0] + '"';
  if (rule.find_first_of(" \"*?()") != std::string::npos) rule = '\'' + rule + '\'';
  return fmt::format(" The list applies to every file; {}--where {} keeps both.",
                     codes.size() > 1 ? "for example, " : "", rule);
}

}  // namespace

bool is_key(std::string_view heading, std::string_view key) {
  return equal_ignoring_case(heading, key) || equal_ignoring_case(heading_code(heading), key);
}

bool RowFilter::Rule::keeps(std::string_view code) {
  codes.emplace_back(code);
  bool included = std::ranges::all_of(items, excludes), excluded = false;
  for (int index = 0; index < count(items); ++index) {
    const std::string_view value = value_of(items[index]);
    if (!(items[index].quoted ? equal_ignoring_case(value, code) : matches_glob(value, code))) {
      continue;
    }
    matched[index] = true;
    (excludes(items[index]) ? excluded : included) = true;
  }
  return included && !excluded;
}

bool RowFilter::Test::narrows(int column) const {
  return std::ranges::any_of(columns_, [&](const Column& tested) {
    return tested.index == column && tested.verdicts.size() > 1;
  });
}

// Every rule sees every row, so that a message can list all of a key's codes.
bool RowFilter::Test::keeps(std::span<const std::string_view> codes) {
  bool kept = true;
  for (Column& column : columns_) {
    const std::string_view code = codes[column.index];
    auto verdict = column.verdicts.find(code);
    if (verdict == column.verdicts.end()) {
      verdict = column.verdicts.emplace(code, column.rule->keeps(code)).first;
    }
    kept = kept && verdict->second;
  }
  kept_any_ = kept_any_ || kept;
  return kept;
}

void RowFilter::Test::require_rows(const std::string& path) const {
  if (kept_any_ || !is_active()) return;
  std::vector<std::string> keys;
  for (const Column& column : columns_) {
    keys.push_back(column.rule->key);
    if (std::ranges::any_of(column.verdicts, [](auto& verdict) { return verdict.second; }))
      continue;
    std::vector<std::string> codes;
    codes.reserve(column.verdicts.size());
    for (const auto& [code, kept] : column.verdicts) codes.push_back(code);
    const Rule& rule = *column.rule;
    refuse("{}: --where {} keeps no row.\nIn this file, {} is {}.{}", path, rule.key, rule.key,
           listed(codes), advice_to_add(rule.key, rule.items, rule.matched, codes));
  }
  refuse(
      "{}: no row has the {} that --where asks for at once.\nDrop one of them, to see what is "
      "there.",
      path, enumerate(keys));
}

RowFilter::RowFilter(const std::vector<std::string>& rules) {
  for (const std::string_view text : rules) {
    const std::size_t sign = text.find('=');
    const std::string key(trim(text.substr(0, sign)));
    if (sign == std::string_view::npos || key.empty()) {
      refuse("--where: \"{}\" is not KEY=LIST, as in geo=DE,FR.", text);
    }
    auto rule =
        std::ranges::find(rules_, to_lower(key), [](auto& one) { return to_lower(one.key); });
    if (rule == rules_.end()) rule = rules_.insert(rule, {key});
    for (ListItem& item : split_items("--where " + key, text.substr(sign + 1))) {
      rule->items.push_back(std::move(item));
    }
    rule->matched.resize(rule->items.size());
  }
}

bool RowFilter::has_rule_for(std::string_view heading) const {
  return std::ranges::any_of(rules_, [&](const Rule& rule) { return is_key(heading, rule.key); });
}

RowFilter::Test RowFilter::for_table(std::span<const std::string> headings) {
  for (const std::string& heading : headings) {
    if (!heading.empty()) keys_.push_back(heading);
  }
  Test test;
  for (Rule& rule : rules_) {
    const auto is_it = [&](const std::string& heading) { return is_key(heading, rule.key); };
    const auto first = static_cast<int>(std::ranges::find_if(headings, is_it) - headings.begin());
    const int index = find_name(rule.key, headings).value_or(first);
    if (index < count(headings)) test.columns_.push_back({index, &rule});
  }
  return test;
}

void RowFilter::require_all_used() const {
  for (const Rule& rule : rules_) {
    if (keys_.empty()) {
      refuse("--where: no file has the key \"{}\", as each has a column for each series.\n{}",
             rule.key, "Choose among those with --target, --components and --predictors.");
    }
    if (rule.codes.empty()) {
      refuse("--where: no file has the key \"{}\".\nThe keys are {}.", rule.key, listed(keys_));
    }
    for (int index = 0; index < count(rule.items); ++index) {
      if (rule.matched[index]) continue;
      refuse("--where {0}: \"{1}\" matches no row.\nIn the files, {0} is {2}.", rule.key,
             value_of(rule.items[index]), listed(rule.codes));
    }
  }
}

}  // namespace aggcast
