#include "host/runtime/self_check.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/runtime/bootstrap_check.hpp"
#include "host/runtime/fit_arrays.hpp"
#include "host/runtime/gibbs_check.hpp"
#include "kernels/math/random.hpp"

namespace aggcast {
namespace {

using Numbers = std::vector<double>;

constexpr double kTolerance = 1e-8;
constexpr int kRows = 48;

struct Check {
  std::string name;
  int items;
  /// Everything that items [first, end) produce, item by item. Choices count as numbers.
  std::function<Numbers(const Device&, int first, int end)> run;
  Numbers known;  ///< If not empty, it replaces the reference device.
};

// Columns that share two factors, with the first depending on the next one's past.
Numbers simulate(int columns) {
  kernels::RandomStream random(1, columns);
  Numbers values(static_cast<std::size_t>(kRows) * columns);
  for (int row = 0; row < kRows; ++row) {
    const double first = random.normal(), second = random.normal();
    for (int column = 0; column < columns; ++column) {
      values[column * kRows + row] = random.normal() + (column % 2 == 0 ? first : second);
    }
    if (row > 0) values[row] += values[kRows + row - 1];
  }
  return values;
}

kernels::Matrix matrix_of(const Numbers& values, int rows) {
  return {values.data(), rows, count(values) / rows, rows};
}

struct Shape {
  int columns, lags, kept = 0, origins = 2;
  bool rolling = false;
};

Regressions backtest_of(Shape shape, int first, int end) {
  Regressions regressions;
  std::vector<kernels::Term> terms;
  for (int column = 0; column < shape.columns; ++column) {
    for (int lag = 0; lag < shape.lags; ++lag) terms.push_back({column, lag});
  }
  regressions.add_design(terms, shape.kept);
  for (int item = first; item < end; ++item) {
    const int origin = kRows - 1 - item, lead = 1 + item % 2;
    const int start = shape.rolling ? origin - 36 : shape.lags - 1;
    regressions.fits.push_back({.lead = lead,
                                .first = start,
                                .last = origin - lead,
                                .anchor = shape.rolling ? 16 : start,
                                .forecast_row = origin});
  }
  return regressions;
}

void append(Numbers& out, const EquationArrays& equations, std::size_t fit) {
  out.insert(out.end(), {equations.forecast[fit], equations.intercept[fit], equations.rss[fit]});
  out.insert(out.end(), equations.coefficients_of(fit), equations.coefficients_of(fit + 1));
}

Check boosting(const std::string& name, Shape shape, bool blocks, int steps = 20) {
  const auto run = [=, data = simulate(shape.columns)](const Device& device, int first, int end) {
    const Regressions regressions = backtest_of(shape, first, end);
    std::vector<std::int32_t> labels;
    labels.reserve(regressions.terms.size());
    for (const kernels::Term term : regressions.terms) labels.push_back(term.column);
    BoostArrays results(regressions, steps, true, true);
    const Device::Upload upload(device, matrix_of(data, kRows));
    device.boost({regressions.batch(upload.matrix()), blocks ? labels.data() : nullptr, steps, 0.4,
                  kernels::BoostStop::aicc},
                 results.pointers());
    Numbers out;
    for (std::size_t fit = 0; fit < regressions.fits.size(); ++fit) {
      append(out, results.equations, fit);
      out.push_back(results.stopped_at[fit]);
      for (std::size_t cell = fit * steps; cell < (fit + 1) * steps; ++cell) {
        out.insert(out.end(), {1.0 * results.path[cell], results.degrees_of_freedom[cell]});
      }
    }
    return out;
  };
  return {"boosting, " + name, shape.origins, run};
}

// Both devices draw the same random numbers, and so make the same moves.
Check search(const std::string& name, kernels::SearchMethod method, Shape shape) {
  const auto run = [=, data = simulate(shape.columns)](const Device& device, int first, int end) {
    constexpr int kMost = 5;
    const Regressions regressions = backtest_of(shape, first, end);
    const double share = 2.0 / (shape.columns * shape.lags);
    const std::vector chains(
        end - first,
        kernels::SearchChain{.penalty = 3,
                             .gamma = 0.5,
                             .max_size = kMost,
                             .steps = method == kernels::SearchMethod::genetic ? 3 : 200,
                             .swaps = 0.25,
                             .first_temperature = 4,
                             .last_temperature = 1,
                             .mutation = share,
                             .density = share});
    Numbers criteria(chains.size());
    std::vector<std::int32_t> members(chains.size() * kMost);
    std::vector<kernels::SearchCounts> counts(chains.size());
    const Device::Upload upload(device, matrix_of(data, kRows));
    device.search({regressions.batch(upload.matrix()),
                   chains.data(),
                   {.method = method, .population = 12, .crossover = 0.6},
                   kMost},
                  {criteria.data(), members.data(), counts.data()});
    Numbers out;
    for (std::size_t chain = 0; chain < chains.size(); ++chain) {
      out.insert(out.end(),
                 {criteria[chain], 1.0 * counts[chain].accepted, 1.0 * counts[chain].evaluations});
      out.insert(out.end(), &members[chain * kMost], &members[chain * kMost] + kMost);
    }
    return out;
  };
  return {"search, " + name, shape.origins, run};
}

Check least_squares() {
  const Shape shape{.columns = 3, .lags = 2, .origins = 3, .rolling = true};
  const auto run = [=, data = simulate(shape.columns)](const Device& device, int first, int end) {
    const Regressions regressions = backtest_of(shape, first, end);
    LeastSquaresArrays results(regressions);
    const Device::Upload upload(device, matrix_of(data, kRows));
    device.least_squares(regressions.batch(upload.matrix()), results.pointers());
    Numbers out;
    for (std::size_t fit = 0; fit < regressions.fits.size(); ++fit) {
      append(out, results.equations, fit);
      out.insert(out.end(), results.nested_rss_of(fit), results.nested_rss_of(fit + 1));
    }
    return out;
  };
  return {"least squares", shape.origins, run};
}

Check factors(bool with_gaps) {
  constexpr int kColumns = 10, kFactors = 2, kWindow = kRows - 1;
  Numbers data = simulate(kColumns);
  if (with_gaps) data[5] = data[3 * kRows + 20] = data[3 * kRows + 21] = kMissing;
  const auto run = [data](const Device& device, int first, int end) {
    constexpr int kScores = kWindow * kFactors, kEach = kScores + kFactors;
    std::vector<std::int32_t> columns(kColumns);
    std::iota(columns.begin(), columns.end(), 0);
    Numbers out(static_cast<std::size_t>(end - first) * kEach);
    std::vector<kernels::FactorWindow> windows;
    std::vector<kernels::FactorResult> results;
    for (int item = first; item < end; ++item) {
      double* place = &out[static_cast<std::size_t>(item - first) * kEach];
      windows.push_back({0, kColumns, item, item + kWindow - 1});
      results.push_back({.scores = place, .eigenvalues = place + kScores});
    }
    const Device::Upload upload(device, matrix_of(data, kRows));
    device.factors({upload.matrix(), columns.data(), kColumns, windows.data(), count(windows),
                    kFactors, kFactors},
                   results.data());
    for (double& value : out) value = std::abs(value);  // a component's sign is arbitrary
    return out;
  };
  return {with_gaps ? "factors, balanced by EM" : "factors", 2, run};
}

Check known_answers() {
  const auto run = [](const Device& device, int /*first*/, int /*end*/) {
    const Numbers data = {3, 4, 8, 8, 12, 15, 0, 1, 2, 3, 4, 5, 6, 7, 2, 1, 4, 3, 6, 7, 6};
    Regressions regressions{
        .terms = {{1, 0}, {2, 0}}, .designs = {{0, 2}}, .fits = {{.last = 5, .forecast_row = 6}}};
    const Device::Upload upload(device, matrix_of(data, 7));
    BoostArrays boosted(regressions, 10, false, false);
    device.boost({regressions.batch(upload.matrix()), nullptr, 10, 0.1}, boosted.pointers());
    LeastSquaresArrays regressed(regressions);
    device.least_squares(regressions.batch(upload.matrix()), regressed.pointers());
    return Numbers{boosted.equations.forecast[0], regressed.equations.forecast[0]};
  };
  return {"answers from R's glmboost and lm", 1, run, {12.8489575038159, 15.1940298507463}};
}

CheckResult judge(const Check& check, const Device& device, const Device& reference,
                  CheckDepth depth) {
  CheckResult result{check.name};
  const Numbers actual = check.run(device, 0, check.items);
  const Numbers expected = check.known.empty() ? check.run(reference, 0, check.items) : check.known;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const double difference = std::abs(actual[i] - expected[i]);
    result.difference = std::max(result.difference, is_missing(difference) ? HUGE_VAL : difference);
  }
  if (result.difference > kTolerance) {
    result.problem = fmt::format("results differ by {:.2g}", result.difference);
  }
  if (depth == CheckDepth::full && check.items > 1) {
    Numbers one_by_one;
    for (int item = 0; item < check.items; ++item) {
      const Numbers alone = check.run(device, item, item + 1);
      one_by_one.insert(one_by_one.end(), alone.begin(), alone.end());
    }
    result.same_bits = one_by_one == actual;
  }
  return result;
}

}  // namespace

std::vector<CheckResult> compare_devices(const Device& device, const Device& reference,
                                         CheckDepth depth) {
  std::vector<Check> checks = {known_answers(), boosting("corrected AIC", {20, 2}, false),
                               boosting("blocks and kept lags", {8, 3, 3}, true), least_squares(),
                               factors(false)};
  checks.push_back(search("annealing", kernels::SearchMethod::anneal, {12, 2, 1}));
  checks.push_back(search("genetic", kernels::SearchMethod::genetic, {12, 2, 1}));
  checks.push_back({"bootstrap, sets and step-down tests", 2, check_sets_and_steps});
  checks.push_back({"bootstrap, several horizons", 2, check_paths});
  checks.push_back({"Gibbs samplers", 2, check_gibbs});
  if (depth == CheckDepth::full) {
    checks.push_back(
        search("MC3 on 2,400 candidates", kernels::SearchMethod::mc3, {200, 12, 0, 1}));
    checks.push_back(
        boosting("rolling window", {.columns = 20, .lags = 2, .rolling = true}, false));
    // More than the 227 KB of the largest shared memory holds, at 8 bytes each.
    checks.push_back(
        boosting("30,000 candidates", {.columns = 2500, .lags = 12, .origins = 1}, false, 3));
    checks.push_back(factors(true));
  }
  std::vector<CheckResult> results;
  for (const Check& check : checks) {
    try {
      results.push_back(judge(check, device, reference, depth));
    } catch (const Error& error) {
      results.push_back({.name = check.name, .difference = kMissing, .problem = error.what()});
    }
  }
  return results;
}

}  // namespace aggcast
