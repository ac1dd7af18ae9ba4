// A model's settings. Validation, help and the reference page all come from these declarations.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/models/spec.hpp"

namespace aggcast {

struct Key {
  /// What the key takes beside its words.
  enum class Type : std::uint8_t {
    words,
    integer,
    fraction,
    integer_or_percent,
    text,
    positive,
    share
  };

  std::string name, default_value, help;
  Type type = Type::words;
  std::vector<std::string> words;
  int least = 0, most = 0;   ///< For an integer.
  bool needs_dates = false;  ///< It means nothing on a caller's arrays.
  /// At its default it is no part of the model's identity, so adding it keeps seeds and
  /// checkpoints.
  bool is_extension = false;

  static Key flag(std::string name, std::string help);
  /// The first word is the default.
  static Key choice(std::string name, std::vector<std::string> words, std::string help);
  static Key integer(std::string name, std::string default_value, int least, int most,
                     std::string help, std::vector<std::string> words = {});

  /// `a whole number from 0 to 1000, aic or bic`
  [[nodiscard]] std::string domain() const;
};

/// The values of one spec's keys, checked, with the defaults filled in.
class KeyValues {
 public:
  /// Reads the spec's `key=value` arguments. @throws InputError that starts with `place`.
  KeyValues(std::string place, const Spec& spec, std::span<const Key> keys);

  [[nodiscard]] const std::string& place() const { return place_; }
  [[nodiscard]] bool has(const std::string& key) const { return values_.contains(key); }
  [[nodiscard]] const std::string& text(const std::string& key) const { return values_.at(key); }
  /// Nothing if the value is a word.
  [[nodiscard]] std::optional<int> integer(const std::string& key) const;
  [[nodiscard]] double number(const std::string& key) const;
  [[nodiscard]] bool flag(const std::string& key) const { return text(key) == "true"; }

  /// `key=value` for each of `keys`, in one spelling, so that equal settings give equal text.
  [[nodiscard]] std::string canonical(std::span<const Key> keys) const;

 private:
  std::string place_;
  std::map<std::string, std::string> values_;
};

}  // namespace aggcast
