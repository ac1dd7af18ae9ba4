#include "tests/contract/economy.hpp"

#include <algorithm>

#include <aggcast/error.hpp>

#include "host/core/handles.hpp"
#include "host/evaluate/run.hpp"
#include "tests/support/noise.hpp"

namespace aggcast::test {
namespace {

// Keys that keep a heavy model quick, where a spec does not set them itself.
const std::map<std::string, std::vector<std::string>> kQuickKeys = {
    {"tvp", {"draws=12", "burn=4"}},
    {"ucsv", {"draws=12", "burn=4", "particles=20", "reduced_draws=4", "reduced_burn=2"}},
};

// How each strategy is put around a model, which `@` stands for. A form without one is tested
// once, beside `ar`.
const std::map<std::string, std::vector<std::string>> kStrategyForms = {
    {"bottom_up", {"bottom_up(@)", "bottom_up(ar, weights=ar)", "bottom_up(var, weights=var)"}},
    {"grouped",
     {"grouped(@, choose=in_sample)", "grouped(ar, by=spearman)",
      "grouped(ar, by=factor, choose=fc1)", "grouped(ar, by=persistence, choose=threshold)",
      "grouped(ar, by=errors, choose=out_of_sample)", "grouped(ar, by=bayes, choose=probability)",
      "grouped(bvar, choose=out_of_sample, past=3)"}},
    {"bridge", {"bridge(@, ar)", "bridge(boost(lags=bic, x_lags=3, seasonal=true), mean, a: ar)"}},
    {"combine",
     {"combine(ar, naive, mean)", "combine(ar, naive, bottom_up(ar), weights=median)",
      "combine(ar(lags=[1, 2, 3]), mean, naive, weights=trimmed)",
      "bottom_up(combine(ar, naive, weights=inverse))",
      "combine(ar, mean, naive, weights=mcs, resamples=100)"}},
    {"reconcile",
     {"reconcile(@)", "reconcile(ar, a: naive, method=ols)", "reconcile(ar, method=wls_struct)",
      "reconcile(combine(ar, mean), method=wls_var)", "reconcile(ar, method=multilevel)"}},
    {"external", {}},  // it reads no data
};

std::string quick_spec(const std::string& model, std::string settings) {
  if (const auto quick = kQuickKeys.find(model); quick != kQuickKeys.end()) {
    for (const std::string& setting : quick->second) {
      const std::string key = " " + setting.substr(0, setting.find('=') + 1);
      if ((" " + settings).find(key) != std::string::npos) continue;
      settings += (settings.empty() ? "" : ", ") + setting;
    }
  }
  return settings.empty() ? model : model + "(" + settings + ")";
}

bool is_valid(const std::string& spec) {
  try {
    return make_strategy("", parse_models(spec)[0].spec) != nullptr;
  } catch (const InputError&) {
    return false;
  }
}

// Some settings mean something only beside another key's. Few chains keep the tests quick.
std::string valid_spec(const ModelEntry& entry, const std::string& setting) {
  std::vector<std::string> companions = {"", ", x_lags=0"};
  for (const Key& key : entry.keys) {
    for (const std::string& word : key.words) companions.push_back(", " + key.name + "=" + word);
  }
  for (const std::string& companion : companions) {
    for (const char* extra :
         {", lags=2, x_lags=2, chains=2", ", lags=2, x_lags=2", ", chains=2", ""}) {
      std::string spec = quick_spec(entry.name, setting + companion + extra);
      if (is_valid(spec)) return spec;
    }
  }
  throw std::logic_error("no spec of " + entry.name + " takes " + setting);
}

}  // namespace

Economy::Economy(bool gaps) {
  Noise noise(7);
  for (const std::string& name : order) columns[name].assign(kRows, 100);
  double cycle = 0, change = 0;
  for (int row = 0; row < kRows; ++row) {
    if (row % 4 == 0) weights.insert(weights.end(), {5 + 0.01 * row, 3, 2});
    if (row == 0) continue;
    const auto grow = [&](const char* name, double step) {
      return columns[name][row] = columns[name][row - 1] + step;
    };
    change = 0.5 * change + 0.4 * cycle + 0.3 * noise();
    const double* weight = &weights[row / 4 * 3];
    double total = weight[0] * grow("a", 0.3 + change);
    total += weight[1] * grow("b", 0.5 * change + 0.5 * noise() + (row % 4 == 1 ? 1 : 0));
    total += weight[2] * grow("c", 0.6 * cycle + noise());
    columns["total"][row] = total / (weight[0] + weight[1] + weight[2]);
    cycle = 0.6 * cycle + noise();
    for (const char* name : {"x1", "x2", "x3", "x4"}) grow(name, cycle + noise());
  }
  if (!gaps) return;
  columns["total"][52] = columns["b"][52] = columns["x2"][71] = kMissing;
  std::fill_n(columns["x4"].begin(), 20, kMissing);
}

std::string Economy::date(int row) {
  return std::to_string(2000 + row / 4) + "Q" + std::to_string(row % 4 + 1);
}

void Economy::overwrite_after(int row, double value) {
  for (auto& [name, values] : columns) {
    // Not all alike, or a difference would hide the poison.
    for (int later = row + 1; later < kRows; ++later) values[later] = value * (1 + later % 3);
  }
  for (int year = row / 4 + 1; year < kRows / 4; ++year) weights[3 * year] = 1e3;
}

Panel Economy::panel() const {
  std::vector<std::string> dates, years;
  for (int row = 0; row < kRows; ++row) {
    dates.push_back(date(row));
    if (row % 4 == 0) years.push_back(date(row));
  }
  std::vector<double> values;
  for (const std::string& name : order) {
    values.insert(values.end(), columns.at(name).begin(), columns.at(name).end());
  }
  return Panel(dates, order, ArrayView::column_major(values.data(), kRows, count(order)))
      .with_weights(years, {"a", "b", "c"}, ArrayView::row_major(weights.data(), kRows / 4, 3));
}

std::map<std::string, Table> run_backtest(const Economy& economy, const Options& options,
                                          Machine machine) {
  const Panel panel = economy.panel();
  const Setup setup(Command::backtest, data_of(panel), options);
  const Compute compute("cpu", machine.threads);
  Progress progress;
  Task task(progress);
  std::map<std::string, Table> tables;
  for (const auto& [name, table] : run(compute, 1, setup, task, machine.batch_bytes).tables) {
    tables.emplace(name, table);
  }
  return tables;
}

std::vector<std::string> specs_of(const std::string& model) {
  const ModelEntry& entry = *std::ranges::find(model_registry(), model, &ModelEntry::name);
  std::vector<std::string> specs = {quick_spec(model, ""), quick_spec(model, "rows=30")};
  for (const StrategyEntry& strategy : strategy_registry()) {
    for (std::string form : kStrategyForms.at(strategy.name)) {
      if (const std::size_t place = form.find('@'); place != std::string::npos) {
        if (is_valid(form.replace(place, 1, specs[0]))) specs.push_back(form);
      } else if (model == "ar") {
        specs.push_back(form);
      }
    }
  }
  for (const Key& key : entry.keys) {
    std::vector<std::string> values = key.words;
    if (key.type == Key::Type::integer || key.type == Key::Type::integer_or_percent) {
      values.emplace_back("3");
    }
    for (const std::string& value : values) {
      if (value == key.default_value) continue;
      // These need positive data, which differences are not. tests/e2e/test_ets.py has them.
      if (model == "ets" && value.find('M') != std::string::npos) continue;
      specs.push_back(valid_spec(entry, key.name + "=" + value));
    }
  }
  return specs;
}

}  // namespace aggcast::test
