// The public API on arrays that lie in the emulated GPU's memory.
#include <aggcast/aggcast.hpp>

#include "kernels/cuda/memory.hpp"
#include "tests/support/noise.hpp"
#include "tests/support/refusal.hpp"

namespace aggcast::test {
namespace {

using kernels::cuda::Buffer;

constexpr int kRows = 30, kColumns = 7, kItems = 2;  // the first column is the target

TEST(DeviceArrays, GiveOnTheDeviceWhatHostArraysGiveOnTheHost) {
  Noise noise(4);
  std::vector<double> values(std::size_t{kRows} * kColumns * kItems);
  for (double& value : values) value = noise();
  for (std::size_t cell = 0; cell < values.size(); cell += kColumns)
    values[cell] += 2 * values[cell + 2];
  const Buffer<double> memory{std::span<const double>(values)};
  // Row by row, with the candidates in reverse.
  const auto x = []<class View>(View, const double* start) {
    return View{start + kColumns - 1, kRows, kColumns - 1, kColumns, -1, kItems, kRows * kColumns};
  };
  const auto y = []<class View>(View, const double* start) {
    return View{start, kRows, 1, kColumns, 0, kItems, kRows * kColumns};
  };
  const Context gpu({.device = "cuda"}), cpu({.device = "cpu"});
  const DeviceArrayView device_x = x(DeviceArrayView{}, memory.data()),
                        device_y = y(DeviceArrayView{}, memory.data());

  for (const char* model :
       {"boost(steps=20)", "subset(chains=2, steps=100)", "subset(method=exact)"}) {
    const Selection on_host =
        select(cpu, x(ArrayView{}, values.data()), y(ArrayView{}, values.data()), model);
    const DeviceSelection on_device = select(gpu, device_x, device_y, model);
    const DeviceArrayView found = on_device.coefficients();
    std::vector<double> copy(std::size_t{kColumns - 1} * kItems);
    ASSERT_EQ(
        cudaMemcpy(copy.data(), found.data, copy.size() * sizeof(double), cudaMemcpyDeviceToHost),
        cudaSuccess);
    for (int item = 0; item < kItems; ++item) {
      EXPECT_GT(on_host.coefficients()(4, 0, item), 1) << model;
      for (int j = 0; j < kColumns - 1; ++j) {
        EXPECT_NEAR(copy[j * found.row_stride + item * found.item_stride],
                    on_host.coefficients()(j, 0, item), 1e-10);
      }
    }
  }
  EXPECT_THAT([&] { static_cast<void>(select(cpu, device_x, device_y, "boost")); },
              is_refused_with("the arrays lie on a GPU"));
}

TEST(DeviceArrays, AreSampledToTheHostsBits) {
  Noise noise(5);
  std::vector<double> values(std::size_t{2} * kRows);
  for (double& value : values) value = noise();
  const Buffer<double> memory{std::span<const double>(values)};
  const Context gpu({.device = "cuda"}), cpu({.device = "cpu"});
  const SampleOptions options{.horizon = 2, .keep_draws = true};
  for (const char* model : {"tvp(draws=6, burn=2)", "ucsv(draws=6, burn=2)"}) {
    const Posterior on_host = sample(cpu, ArrayView{values.data(), kRows, 2, 2, 1}, model, options);
    const DevicePosterior on_device =
        sample(gpu, DeviceArrayView{memory.data(), kRows, 2, 2, 1}, model, options);
    for (const auto& [found, expected] : {std::pair(on_device.predictive(2), on_host.predictive(2)),
                                          {on_device.residuals(), on_host.residuals()},
                                          {on_device.detail("ess"), on_host.detail("ess")}}) {
      double last = 0;
      ASSERT_EQ(cudaMemcpy(&last, found.data + found.column_stride + found.rows - 1, sizeof last,
                           cudaMemcpyDeviceToHost),
                cudaSuccess);
      EXPECT_EQ(last, expected(expected.rows - 1, 1)) << model;
    }
  }
}

}  // namespace
}  // namespace aggcast::test
