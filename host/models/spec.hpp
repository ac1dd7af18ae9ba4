// The model grammar (docs/models.md), without regard to which names exist.
//
//   model    = [LABEL ":"] spec
//   spec     = name ["(" [argument {"," argument}] ")"]
//   argument = key "=" value | [LIST ":"] spec
//   value    = spec | quoted text | "[" value {"," value} "]"
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace aggcast {

struct Spec {
  struct Argument;

  std::string name;  ///< Or, for a plain value, its text.
  std::vector<Argument> arguments;
};

struct Spec::Argument {
  std::string key;     ///< Empty for a positional argument.
  std::string series;  ///< The LIST of an override.
  Spec value;
};

struct LabelledSpec {
  std::string label;
  std::string text;  ///< As typed, with one value in place of each bracket.
  Spec spec;
};

inline constexpr int kDeepestSpec = 32;
inline constexpr int kLargestGrid = 10000;

/// One result for each combination of the values in brackets, the last bracket varying fastest.
/// @throws InputError that points at the place.
std::vector<LabelledSpec> parse_models(std::string_view text);

/// The same models under the same labels, with `moved(path)` for the value of each key `file`.
std::vector<std::string> with_files_moved(
    std::span<const std::string> models,
    const std::function<std::string(const std::string&)>& moved);

}  // namespace aggcast
