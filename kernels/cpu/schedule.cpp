#include "kernels/cpu/schedule.hpp"

#include <algorithm>
#include <chrono>
#include <deque>
#include <memory>
#include <mutex>
#include <numeric>
#include <tuple>
#include <vector>

#include "kernels/math/guarded.hpp"

namespace aggcast::kernels::cpu {
namespace {

using Fits = std::span<const std::int64_t>;

constexpr std::size_t kFitsPerReport = 16;

// Fits that can share running sums, cut into one stretch for each thread. The rows are built once,
// and freed with the last thread.
class Run {
 public:
  Run(Fits fits, std::size_t stretches)
      : longest_(fits.back()), unclaimed_(stretches), is_begun_(stretches) {
    for (; stretches > 0; --stretches) {
      left_.push_back(fits.first(fits.size() / stretches));
      fits = fits.subspan(left_.back().size());
    }
  }

  void build_rows(const Device& device, const RegressionBatch& batch) {
    rows_ = std::make_shared<const CentredRows>(device, batch, batch.fits[longest_]);
  }

  std::shared_ptr<const CentredRows> claim(const RegressionBatch& batch) {
    const std::lock_guard lock(mutex_);
    if (!rows_) build_rows(Device{}, batch);
    return --unclaimed_ == 0 ? std::move(rows_) : rows_;
  }

  [[nodiscard]] std::size_t left_in(std::size_t stretch) {
    const std::lock_guard lock(mutex_);
    return left_[stretch].size();
  }

  [[nodiscard]] std::size_t fullest() {
    const std::lock_guard lock(mutex_);
    return std::ranges::max_element(left_, {}, &Fits::size) - left_.begin();
  }

  // The sums run on into the next stretch if no thread has begun it, as when all are busy.
  Fits take(std::size_t& stretch, std::size_t most) {
    const std::lock_guard lock(mutex_);
    if (left_[stretch].empty() && stretch + 1 < left_.size() && !is_begun_[stretch + 1]) ++stretch;
    is_begun_[stretch] = true;
    const Fits taken = left_[stretch].first(std::min(most, left_[stretch].size()));
    left_[stretch] = left_[stretch].subspan(taken.size());
    return taken;
  }

 private:
  std::int64_t longest_;
  std::size_t unclaimed_;
  std::vector<bool> is_begun_;
  std::vector<Fits> left_;
  std::mutex mutex_;
  std::shared_ptr<const CentredRows> rows_;
};

class Part final : public FitQueue {
 public:
  Part(Run& run, std::size_t stretch, std::size_t grain, const Monitor& monitor)
      : run_(run), stretch_(stretch), grain_(std::min(grain, kFitsPerReport)), monitor_(monitor) {}

  [[nodiscard]] std::int64_t expected() const override {
    return static_cast<std::int64_t>(run_.left_in(stretch_));
  }

  Fits next() override {
    if (!monitor_.finished(std::ssize(taken_))) throw Cancelled();
    if (done_ == 0) first_fits_end_ = Clock::now();
    done_ += taken_.size();
    return taken_ = run_.take(stretch_, grain_);
  }

  // Whether a thread that is done gains by starting new sums, to help with so many fits. No bit
  // depends on which thread makes a fit, so the clock may decide.
  [[nodiscard]] bool should_help(std::size_t fits) const {
    if (fits == 0 || done_ <= grain_) return fits > 0;
    const auto each = (Clock::now() - first_fits_end_) / static_cast<double>(done_ - grain_);
    const auto to_start = first_fits_end_ - start_ - each * static_cast<double>(grain_);
    return each * static_cast<double>(fits) > 2 * to_start;
  }

 private:
  using Clock = std::chrono::steady_clock;

  Run& run_;
  std::size_t stretch_, grain_, done_ = 0;
  Fits taken_;
  Clock::time_point start_ = Clock::now(), first_fits_end_;
  const Monitor& monitor_;
};

// Where the Gram matrix does not fit, each equation runs on its own: from one origin to the next
// it selects much the same columns, so those stay in the cache.
auto run_key(const Device& device, const RegressionBatch& batch, std::int64_t index) {
  const Regression& fit = batch.fits[index];
  const bool shared = gram_fits(device, batch.designs[fit.design].size);
  return std::tuple(fit.design, fit.mask, fit.anchor, shared ? 0 : fit.target,
                    shared ? 0 : fit.lead);
}

std::vector<std::int64_t> running_order(const Device& device, const RegressionBatch& batch) {
  std::vector<std::int64_t> order(batch.fit_count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::int64_t index) {
    return std::tuple(run_key(device, batch, index), batch.fits[index].last,
                      batch.fits[index].first);
  });
  return order;
}

}  // namespace

bool gram_fits(const Device& device, int terms) {
  return std::int64_t{terms} * round_up(terms, kTile) * std::int64_t{sizeof(double)} <=
         device.cache_bytes;
}

void for_each_run(const Device& device, const RegressionBatch& batch,
                  const std::function<void(const CentredRows&, FitQueue&)>& work,
                  std::size_t grain) {
  const std::vector<std::int64_t> order = running_order(device, batch);
  const std::size_t threads = device.workers.count;
  const std::size_t share = std::max((order.size() + threads - 1) / threads, grain);

  std::deque<Run> runs;
  std::vector<std::pair<Run*, std::size_t>> parts;
  for (auto begin = order.begin(); begin != order.end();) {
    const auto key = run_key(device, batch, *begin);
    const auto end = std::find_if(begin, order.end(), [&](std::int64_t index) {
      return run_key(device, batch, index) != key;
    });
    const Fits fits(begin, end);
    // A run much longer than the others would otherwise leave threads idle at the end.
    const std::size_t cuts =
        std::min({(2 * fits.size() + share - 1) / share, threads, fits.size()});
    Run& run = runs.emplace_back(fits, cuts);
    if (cuts > 1) run.build_rows(device, batch);
    for (std::size_t stretch = 0; stretch < cuts; ++stretch) parts.emplace_back(&run, stretch);
    begin = end;
  }
  for_each_task(device, std::ssize(parts), [&](std::int64_t index) {
    auto [run, stretch] = parts[index];
    const std::shared_ptr<const CentredRows> rows = run->claim(batch);
    for (bool goes_on = run->left_in(stretch) > 0; goes_on;) {
      Part part(*run, stretch, grain, batch.monitor);
      work(*rows, part);
      stretch = run->fullest();
      goes_on = part.should_help(run->left_in(stretch));
    }
  });
}

}  // namespace aggcast::kernels::cpu
