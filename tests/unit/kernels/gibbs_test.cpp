// Every back end gives the bits of one chain run alone on scalars, whose draws tests/unit/bayes
// checks against the posterior.
#include <aggcast/error.hpp>

#include "host/core/numbers.hpp"
#include "tests/support/lone_chain.hpp"
#include "tests/support/noise.hpp"
#include "tests/unit/kernels/harness.hpp"

namespace aggcast::test {
namespace {

using kernels::GibbsModel;

// Chains of unequal lengths, in no order, with gaps, a flat stretch and an outlier.
GibbsRun ragged(GibbsModel model, int chains, bool single_site = false, int held = 0) {
  GibbsRun run{.settings = {model, 2, 3, 2.5, {0.6, 0.2, 0.1}, 3, single_site, held},
               .quantities = model == GibbsModel::tvp ? int{kernels::tvp::quantities}
                                                      : int{kernels::ucsv::quantities},
               .wants_paths = true};
  Noise noise(5);
  for (int chain = 0; chain < chains; ++chain) {
    std::vector<double> series(7 + chain * 5 % 7);
    for (double& value : series) value = noise();
    if (chain % 3 == 1) series[2 + chain % 5] = kMissing;
    if (chain % 5 == 2) std::fill_n(series.begin(), 5, 0);
    if (chain % 7 == 3) series[4] = 1e4;
    run.chains.push_back(run.on_series(series, {.stream = 100U + chain,
                                                .variances = {0.5, 0.1 + 0.01 * chain, 0.05},
                                                .log_variances = {-0.1 * chain, -1},
                                                .trend_mean = 0.3,
                                                .trend_variance = 2}));
  }
  return run;
}

template <template <class> class Sampler>
void expect_as_alone(const GibbsRun& run) {
  for (std::size_t chain = 0; chain < run.chains.size(); ++chain) {
    LoneChain<Sampler> lone(run, chain);
    lone.run.advance(lone.pack, 0, run.settings.burn + run.settings.draws);
    lone.run.finish();
    const auto own = [&](const std::vector<double>& all) {
      const std::size_t size = all.size() / run.chains.size();
      return std::vector(all.begin() + chain * size, all.begin() + (chain + 1) * size);
    };
    ASSERT_NE(run.trace(chain, 0)[0], run.trace(chain, 0)[1]);
    ASSERT_EQ(own(run.traces), lone.traces) << "chain " << chain;  // so none is NaN
    ASSERT_EQ(own(run.paths), lone.paths) << "chain " << chain;
  }
}

class Gibbs : public KernelTest {
 protected:
  static void expect_scalar_bits(GibbsRun run, const Device& device) {
    run.run(device);
    if (run.settings.model == GibbsModel::tvp) return expect_as_alone<kernels::TvpSampler>(run);
    expect_as_alone<kernels::UcsvSampler>(run);
  }
};

TEST_P(Gibbs, GivesEachChainItsScalarBitsAcrossRegistersAndBlocks) {
  for (const int chains : {1, 17, 65}) {
    expect_scalar_bits(ragged(GibbsModel::tvp, chains), device());
    expect_scalar_bits(ragged(GibbsModel::ucsv, chains), device());
    expect_scalar_bits(ragged(GibbsModel::ucsv, chains, true), device());
  }
}

TEST_P(Gibbs, HoldsWhatAReducedRunFixes) {
  using namespace kernels::ucsv;
  for (const bool single_site : {false, true}) {
    for (const int held : {0, 1, 2, 3}) {
      GibbsRun run = ragged(GibbsModel::ucsv, 2, single_site, held);
      run.run(device());
      const auto stays_at = [&](int quantity, double start) {
        return std::abs(run.trace(1, quantity).back() - start) < 1e-6;
      };
      EXPECT_EQ(stays_at(initial_trend_log_variance, -1), held >= 1);
      EXPECT_EQ(stays_at(initial_noise_log_variance, -0.1), held >= 2);
      EXPECT_EQ(stays_at(trend_step_variance, 0.11), held >= 3);
      EXPECT_FALSE(stays_at(noise_step_variance, 0.5));
    }
  }
}

TEST_P(Gibbs, GivesTheSameBitsWithLittleMemoryOrFewerOutputs) {
  for (const GibbsModel model : {GibbsModel::tvp, GibbsModel::ucsv}) {
    expect_scalar_bits(ragged(model, 7), *open({.memory_limit = 12'000}));
    GibbsRun all = ragged(model, 3), few = all;
    few.quantities = 2;
    few.wants_paths = false;
    all.run(device());
    few.run(device());
    EXPECT_TRUE(std::ranges::equal(few.trace(2, 1), all.trace(2, 1)));
  }
}

TEST_P(Gibbs, ResumesBetweenReportsAndCanBeCancelled) {
  GibbsRun run = ragged(GibbsModel::tvp, 1);
  run.settings.burn = GetParam().kind == Device::Kind::gpu ? 3000 : 40'000;
  std::vector<std::int64_t> reports;
  run.run(device(), {&reports, [](void* state, std::int64_t sweeps) {
                       static_cast<std::vector<std::int64_t>*>(state)->push_back(sweeps);
                       return true;
                     }});
  ASSERT_EQ(reports.size(), 2);
  EXPECT_EQ(reports[0] + reports[1], run.sweeps());
  expect_as_alone<kernels::TvpSampler>(run);

  run.settings.burn = 0;
  EXPECT_THROW(run.run(device(), {nullptr, [](void*, std::int64_t) { return false; }}), Cancelled);
}

RUN_ON_EVERY_BACKEND(Gibbs);

}  // namespace
}  // namespace aggcast::test
