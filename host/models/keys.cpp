#include "host/models/keys.hpp"

#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/text.hpp"

namespace aggcast {
namespace {

std::optional<std::string> canonical_value(const Key& key, const std::string& text) {
  using Type = Key::Type;
  if (const auto word = find_name(text, key.words)) return key.words[*word];
  if (key.type == Type::text && !text.empty()) return text;
  if (key.type == Type::share && to_number(text) == 0) return "0";
  if (key.type == Type::fraction || key.type == Type::share) {
    const auto value = to_number(text);
    if (value && *value > 0 && *value <= 1) return fmt::format("{}", *value);
  }
  if (key.type == Type::positive) {
    const auto value = to_number(text);
    if (value && *value > 0) return fmt::format("{}", *value);
  }
  if (key.type == Type::integer || key.type == Type::integer_or_percent) {
    const auto value = to_integer(text);
    if (value && *value >= key.least && *value <= key.most) return std::to_string(*value);
  }
  if (key.type == Type::integer_or_percent && text.ends_with('%')) {
    const auto value = to_number(trim(std::string_view(text).substr(0, text.size() - 1)));
    if (value && *value > 0 && *value <= 100) return fmt::format("{}%", *value);
  }
  return std::nullopt;
}

}  // namespace

Key Key::flag(std::string name, std::string help) {
  return choice(std::move(name), {"false", "true"}, std::move(help));
}

Key Key::choice(std::string name, std::vector<std::string> words, std::string help) {
  return {std::move(name), words.front(), std::move(help), Type::words, std::move(words)};
}

Key Key::integer(std::string name, std::string default_value, int least, int most, std::string help,
                 std::vector<std::string> words) {
  return {std::move(name),
          std::move(default_value),
          std::move(help),
          Type::integer,
          std::move(words),
          least,
          most};
}

std::string Key::domain() const {
  std::vector<std::string> parts;
  if (type == Type::integer || type == Type::integer_or_percent) {
    parts.push_back(fmt::format("a whole number from {} to {}", least, most));
  }
  if (type == Type::integer_or_percent) parts.emplace_back("a share such as 80%");
  if (type == Type::fraction) parts.emplace_back("a number above 0 and up to 1");
  if (type == Type::positive) parts.emplace_back("a number above 0");
  if (type == Type::share) parts.emplace_back("a number from 0 to 1");
  if (type == Type::text) parts.emplace_back("text, quoted if it has a comma");
  parts.insert(parts.end(), words.begin(), words.end());
  if (parts.size() == 1) return parts[0];
  return join(std::span(parts).first(parts.size() - 1), ", ") + " or " + parts.back();
}

KeyValues::KeyValues(std::string place, const Spec& spec, std::span<const Key> keys)
    : place_(std::move(place)) {
  const std::vector<std::string> names = names_of(keys);
  for (const Spec::Argument& argument : spec.arguments) {
    if (argument.key.empty()) continue;
    const Key& key = keys[require_name(place_, spec.name + " key", argument.key, names)];
    const std::string& given = argument.value.name;
    auto value = canonical_value(key, given);
    // Under the word SPEC a key takes any spec, which its strategy reads from the arguments.
    const bool is_spec = !value && !key.words.empty() && key.words.back() == "SPEC";
    if (is_spec) value = key.words.back();
    if (!value || (!argument.value.arguments.empty() && !is_spec)) {
      const bool is_word = !key.words.empty() && !given.empty() && !to_number(given.substr(0, 1)) &&
                           given[0] != '-' && !value;
      refuse("{}: {} cannot be \"{}{}\".{}\nIt takes {}.", place_, key.name, given,
             argument.value.arguments.empty() ? "" : "(...)",
             is_word ? fmt::format(" Did you mean \"{}\"?", nearest_name(given, key.words)) : "",
             key.domain());
    }
    if (!values_.emplace(key.name, *value).second) {
      refuse("{}: {} is given twice.\nFor several models, write {}=[a, b].", place_, key.name,
             key.name);
    }
  }
  for (const Key& key : keys) values_.emplace(key.name, key.default_value);
}

std::optional<int> KeyValues::integer(const std::string& key) const {
  const auto value = to_integer(text(key));
  return value ? std::optional(static_cast<int>(*value)) : std::nullopt;
}

double KeyValues::number(const std::string& key) const {
  const std::string& value = text(key);
  return value.ends_with('%') ? to_number(value.substr(0, value.size() - 1)).value() / 100
                              : to_number(value).value();
}

std::string KeyValues::canonical(std::span<const Key> keys) const {
  std::vector<std::string> pairs;
  for (const Key& key : keys) {
    if (key.is_extension && text(key.name) == key.default_value) continue;
    pairs.push_back(key.name + "=" + text(key.name));
  }
  return join(pairs, ", ");
}

}  // namespace aggcast
