#include "host/evaluate/named_models.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/text.hpp"
#include "host/strategies/user_models.hpp"

namespace aggcast {
namespace {

// `ar(lags = 4)` finds `ar(lags=4)`.
std::optional<int> find_label(std::string_view typed, std::vector<std::string> labels) {
  if (const auto index = find_name(trim(typed), labels)) return index;
  std::string squeezed(typed);
  std::erase(squeezed, ' ');
  for (std::string& label : labels) std::erase(label, ' ');
  return find_name(squeezed, labels);
}

// A label may hold `=` too, so the rule splits wherever a label follows.
void apply_benchmark(const std::string& rule, std::vector<NamedModel>& models) {
  std::vector<std::string> labels;
  labels.reserve(models.size());
  for (const NamedModel& model : models) labels.push_back(model.label);
  std::size_t start = 0;
  std::optional<int> benchmark;
  while (!(benchmark = find_label(rule.substr(start), labels))) {
    start = rule.find('=', start) + 1;
    if (start > 0) continue;
    const std::size_t sign = rule.find('=');
    const std::string label = sign < rule.find('(') ? rule.substr(sign + 1) : rule;
    refuse("--benchmark: {}", unknown_name("label", label, labels));
  }
  const std::string glob = start == 0 ? "*" : std::string(trim(rule.substr(0, start - 1)));
  int matches = 0;
  for (NamedModel& model : models) {
    if (!matches_glob(glob, model.label)) continue;
    model.benchmark = *benchmark;
    ++matches;
  }
  if (matches == 0) refuse("--benchmark: {}", unknown_name("label", glob, labels));
}

}  // namespace

void apply_benchmarks(std::span<const std::string> rules, std::vector<NamedModel>& models) {
  for (const std::string& rule : rules) apply_benchmark(rule, models);
}

std::vector<NamedModel> named_models(const Options& options, const Preset* preset) {
  require_usable_names(options.user_models);
  std::vector<NamedModel> models;
  std::map<std::string, int> places;
  const auto add_all = [&](const std::vector<std::string>& texts) {
    std::set<std::string> seen;
    for (const std::string& text : texts) {
      for (const LabelledSpec& parsed : parse_models(text)) {
        if (!seen.insert(parsed.label).second) {
          refuse(
              "--model: two models have the label \"{}\".\nLeave one out, or name it, as in "
              "'other: {}'.",
              parsed.label, parsed.text);
        }
        const auto [place, is_new] = places.try_emplace(parsed.label, count(models));
        if (is_new) models.emplace_back();
        models[place->second] = {parsed.label, parsed.text,
                                 make_strategy(fmt::format("model \"{}\"", parsed.label),
                                               parsed.spec, {.user_models = options.user_models})};
      }
    }
  };
  if (preset != nullptr) {
    add_all(preset->models_in != nullptr && options.window ? preset->models_in(*options.window)
                                                           : preset->options.model);
  }
  add_all(options.model);
  apply_benchmarks(options.benchmark, models);
  return models;
}

}  // namespace aggcast
