#include "host/comparison/resampler.hpp"

#include <algorithm>

#include "host/core/errors.hpp"

namespace aggcast::comparison {

void check_options(std::string_view prefix, const BootstrapOptions& options) {
  constexpr int kLongestBlock = 1'000'000;
  const auto check = [&](const char* name, std::optional<int> value, int most) {
    if (!value || (*value >= 1 && *value <= most)) return;
    refuse("{}{} is {}, but it must be from 1 to {}.", prefix, name, *value, most);
  };
  check("resamples", options.resamples, kMostResamples);
  check("block", options.block, kLongestBlock);
}

int automatic_block(std::span<const Differential> gaps, bool stationary) {
  std::vector<double> lengths;
  for (const Differential& gap : gaps) {
    if (gap.varies()) lengths.push_back(gap.block_length(stationary));
  }
  if (lengths.empty()) return 1;
  std::ranges::sort(lengths);
  const double median = (lengths[(lengths.size() - 1) / 2] + lengths[lengths.size() / 2]) / 2;
  return std::max(static_cast<int>(std::ceil(median)), 1);
}

std::vector<Differential> gaps_within_set(const Columns& losses) {
  std::vector<double> means(losses.rows), distances(losses.columns);
  for (int model = 0; model < losses.columns; ++model) {
    for (int t = 0; t < losses.rows; ++t) means[t] += losses[model][t] / losses.columns;
  }
  for (int model = 0; model < losses.columns; ++model) {
    for (int t = 0; t < losses.rows; ++t) distances[model] += std::abs(losses[model][t] - means[t]);
  }
  const auto gaps_to = [&](Series centre) {
    std::vector<Differential> gaps;
    gaps.reserve(losses.columns);
    for (int model = 0; model < losses.columns; ++model) gaps.emplace_back(losses[model], centre);
    return gaps;
  };
  const auto central = static_cast<int>(std::ranges::min_element(distances) - distances.begin());
  std::vector<Differential> to_mean = gaps_to(means), to_model = gaps_to(losses[central]);
  if (automatic_block(to_model, false) > automatic_block(to_mean, false)) return to_model;
  return to_mean;
}

std::optional<Verdict> Resampler::lack_of_rows(int rows, int horizon) const {
  const int block = options.block.value_or(1), needed = 2 * std::max({horizon, block, 2});
  if (rows >= needed) return std::nullopt;
  return too_few_rows(rows, needed,
                      block > horizon ? fmt::format("blocks of {}", block)
                                      : fmt::format("a bootstrap at horizon {}", horizon));
}

kernels::Resampling Resampler::resampling(std::span<const Differential> gaps, int horizon) const {
  const bool stationary = options.bootstrap == Bootstrap::stationary;
  const auto fixed = options.bootstrap == Bootstrap::moving ? kernels::BlockScheme::moving
                                                            : kernels::BlockScheme::circular;
  return {.seed = seed,
          .stream = options.first_stream,
          .resamples = options.resamples.value_or(kUsualResamples),
          .block =
              options.block ? *options.block : std::max(automatic_block(gaps, stationary), horizon),
          .scheme = stationary ? kernels::BlockScheme::stationary : fixed};
}

}  // namespace aggcast::comparison
