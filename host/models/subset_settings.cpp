#include "host/models/subset_settings.hpp"

#include <algorithm>
#include <array>
#include <climits>
#include <cmath>

#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/text.hpp"

namespace aggcast {
namespace {

using kernels::SearchMethod;
using Type = Key::Type;

const std::vector<std::string>& method_names() {
  static const std::vector<std::string> names = {"anneal", "genetic", "mc3", "exact"};
  return names;
}

// A key of some methods only. It is `auto` by default, which means one of two values, where an
// empty one follows from the method or the fit's size.
struct MethodKey {
  std::string methods;
  Key key;
  std::optional<double> tuned, paper;
};

Key whole(const char* name, int least, int most, const char* help) {
  return Key::integer(name, "auto", least, most, help, {"auto"});
}

Key real(const char* name, Type type, const char* help) {
  return {name, "auto", help, type, {"auto"}};
}

const std::vector<MethodKey>& method_keys() {
  static const std::vector<MethodKey> keys = {
      {"anneal, genetic, mc3", whole("chains", 1, 100000, "independent searches"), {}, 1},
      {"anneal, genetic, mc3",
       Key::choice("polish", {"auto", "true", "false"},
                   "also descend by the best add, drop or swap"),
       1, 0},
      {"anneal, mc3", whole("steps", 1, INT_MAX, "proposals in each chain"), {}, 5000},
      {"anneal, mc3",
       whole("patience", 0, INT_MAX, "stop after this many moves without a new best; 0 never"), 0,
       500},
      {"anneal, mc3",
       real("swaps", Type::share, "the share of proposals that swap two variables"),
       {},
       0},
      {"anneal, mc3", whole("flips", 1, 16, "the most variables that one proposal flips"), 1, 1},
      {"anneal", Key::choice("cooling", {"auto", "log", "geometric"}, "how the temperature falls"),
       0, 1},
      {"anneal",
       real("temperature", Type::positive, "the first temperature, in the criterion's units"),
       {},
       10},
      {"anneal",
       real("last_temperature", Type::positive, "the temperature at the end of geometric cooling")},
      {"mc3", real("burn", Type::share, "the share of steps left out of the averages"), 0.1, 0},
      {"mc3",
       Key::choice("average", {"auto", "true", "false"},
                   "forecast by the posterior mean, not by the best subset"),
       0, 0},
      {"genetic", whole("population", 2, 100000, "strings in a generation"), 32, 200},
      {"genetic", whole("generations", 1, INT_MAX, "generations in each chain"), 40, 200},
      {"genetic", real("crossover", Type::share, "the probability that a pair swaps its tails"),
       0.6, 0.6},
      {"genetic",
       real("mutation", Type::share, "the probability that a variable flips; auto is 1/N")},
      {"genetic",
       real("density", Type::share, "the share of variables in a first string; auto is 5/N")}};
  return keys;
}

}  // namespace

std::vector<Key> SubsetSettings::keys() {
  std::vector<Key> keys = {
      Key::choice("method", method_names(),
                  "simulated annealing, genetic search, MC3, or branch and bound"),
      Key::choice("criterion", {"auto", "bic", "hq", "aic", "ebic"},
                  "auto is bic, or ebic where candidates outnumber rows"),
      {"gamma", "1", "the weight of ebic's term for the number of subsets", Type::positive},
      whole("max_size", 0, 500, "most variables to select; auto is 30, or a quarter of the rows"),
      Key::integer("runners_up", "4", 0, 100, "how many next best subsets select shows"),
      Key::choice("settings", {"tuned", "paper"}, "what auto means in the keys below")};
  for (const MethodKey& each : method_keys()) {
    Key& key = keys.emplace_back(each.key);
    key.help = each.methods + ": " + key.help;
  }
  return keys;
}

SubsetSettings::SubsetSettings(const KeyValues& values)
    : runners_up(values.integer("runners_up").value()),
      criterion_(values.text("criterion")),
      gamma_(values.number("gamma")),
      max_size_(values.integer("max_size")) {
  if (gamma_ != 1 && criterion_ != "ebic" && criterion_ != "auto") {
    refuse("{}: gamma is a key of ebic, but the criterion is {}.", values.place(), criterion_);
  }
  const std::string& method = values.text("method");
  std::map<std::string, std::optional<double>> chosen;
  for (const MethodKey& each : method_keys()) {
    const std::string& text = values.text(each.key.name);
    if (text == "auto") {
      chosen[each.key.name] = values.text("settings") == "paper" ? each.paper : each.tuned;
      continue;
    }
    if (each.methods.find(method) == std::string::npos) {
      refuse("{}: {} is a key of {}, but the method is {}.", values.place(), each.key.name,
             enumerate(split(each.methods, ',')), method);
    }
    chosen[each.key.name] = to_number(text).value_or(text == "true" || text == "log" ? 1 : 0);
  }
  const auto number = [&](const char* key) { return chosen.at(key).value(); };
  search = {.method = static_cast<SearchMethod>(find_name(method, method_names()).value()),
            .polish = number("polish") != 0,
            .patience = static_cast<std::int64_t>(number("patience")),
            .flips = static_cast<int>(number("flips")),
            .log_cooling = number("cooling") != 0,
            .burn = number("burn"),
            .population = static_cast<int>(number("population")),
            .crossover = number("crossover")};
  swaps_ = chosen.at("swaps");
  if (swaps_ > 0.99) refuse("{}: with nothing but swaps, no subset could grow.", values.place());
  if (search.burn == 1) refuse("{}: burn=1 leaves no steps to average.", values.place());
  if (search.patience > 0 && values.text("burn") == "auto") search.burn = 0;
  if (search.patience > 0 && search.burn > 0) {
    refuse(
        "{}: patience may end a chain before its burn does, which leaves no steps to average.\n"
        "Set one of them to 0.",
        values.place());
  }
  const int usual_chains = search.method == SearchMethod::anneal ? 16 : 8;
  chains = static_cast<int>(chosen.at("chains").value_or(usual_chains));
  if (search.method == SearchMethod::exact) chains = 1;
  averages = number("average") != 0;
  steps_ = chosen.at(search.method == SearchMethod::genetic ? "generations" : "steps");
  first_temperature_ = chosen.at("temperature");
  last_temperature_ = chosen.at("last_temperature");
  if (search.log_cooling && values.text("last_temperature") != "auto") {
    refuse("{}: last_temperature has no meaning under cooling=log.", values.place());
  }
  mutation_ = chosen.at("mutation");
  density_ = chosen.at("density");
}

std::string SubsetSettings::criterion(int rows, int candidates) const {
  if (criterion_ != "auto") return criterion_;
  return candidates > rows ? "ebic" : "bic";
}

double SubsetSettings::cost_of(const kernels::SearchChain& chain) const {
  constexpr double kProposal = 0.05, kString = 0.5;
  return static_cast<double>(chain.steps) *
         (search.method == SearchMethod::genetic ? kString * search.population : kProposal);
}

kernels::SearchChain SubsetSettings::plan(int rows, int kept, int candidates) const {
  const std::string name = criterion(rows, candidates);
  const double width = std::max(candidates, 2);
  kernels::SearchChain chain{.penalty = std::log(rows), .gamma = name == "ebic" ? gamma_ : 0};
  if (name == "aic") chain.penalty = 2;
  if (name == "hq") chain.penalty = 2 * std::log(std::log(rows));
  // The intercept takes a row, and one more must be left over.
  chain.max_size = std::max(std::min({max_size_.value_or(std::clamp(rows / 4, 1, kUsualSize)),
                                      candidates, rows - kept - 2}),
                            0);

  // MC3 also needs the steps for its probabilities. On very wide problems the descent does the
  // most, as each newly visited candidate costs a pass over the data.
  const double steps = search.method == SearchMethod::mc3 ? std::clamp(200 * width, 1e4, 2e5)
                                                          : std::clamp(50 * width, 500.0, 1e5);
  chain.steps = static_cast<std::int64_t>(steps_.value_or(steps));
  // Swaps pass freely from one noise variable to the next, which only a Gram matrix makes cheap.
  chain.swaps = swaps_.value_or(candidates > 2000 ? 0 : 0.15);
  chain.first_temperature = first_temperature_.value_or(std::max(chain.penalty / 3, 1.0));
  chain.last_temperature = last_temperature_.value_or(0.4 * chain.first_temperature);
  chain.mutation = mutation_.value_or(1 / width);
  chain.density = density_.value_or(std::min({0.5, 5 / width, chain.max_size / width}));
  return chain;
}

}  // namespace aggcast
