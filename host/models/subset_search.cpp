#include "host/models/subset_search.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "host/core/digest.hpp"
#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/core/stream_key.hpp"
#include "host/share/round.hpp"
#include "kernels/math/subset_score.hpp"
#include "kernels/math/thresholds.hpp"

namespace aggcast {
namespace {

using kernels::SearchMethod;

// The task's monitor, which also says stop at a deadline, on whichever thread asks.
struct TimedMonitor {
  kernels::Monitor inner;
  Deadline deadline;

  kernels::Monitor monitor() {
    return {this, [](void* state, std::int64_t ticks) {
              const auto& timed = *static_cast<TimedMonitor*>(state);
              return timed.inner.finished(ticks) &&
                     (!timed.deadline || std::chrono::steady_clock::now() < *timed.deadline);
            }};
  }
};

using Range = std::pair<std::int64_t, std::int64_t>;  // of chains, without the second

// What is not done of each of that many equal parts.
std::vector<Range> open_ranges(const std::vector<bool>& is_done, std::int64_t parts) {
  std::vector<Range> ranges;
  const std::int64_t chains = std::ssize(is_done);
  for (std::int64_t part = 0; part < parts; ++part) {
    const std::int64_t first = chains * part / parts;
    for (std::int64_t chain = first; chain < chains * (part + 1) / parts; ++chain) {
      if (is_done[chain]) continue;
      if (chain == first || is_done[chain - 1]) ranges.emplace_back(chain, chain);
      ++ranges.back().second;
    }
  }
  return ranges;
}

class Search {
 public:
  Search(const Resident& data, const SelectionRequest& request, const SubsetSettings& settings,
         bool with_coefficients)
      : data_(data),
        request_(request),
        fits_(request.regressions),
        settings_(settings),
        ranks_(request.diagnostics ? settings.runners_up + 1 : 1),
        out_{std::vector<SubsetFit>(fits_.fits.size()), {fits_, with_coefficients}} {}

  SubsetResults run(Task& task) && {
    plan_chains();
    run_chains(task);
    for (std::size_t fit = 0; fit < fits_.fits.size(); ++fit) merge_chains(fit);
    refit();
    if (average_) {
      out_.probabilities.resize(out_.equations.coefficients.size());
      for (std::size_t fit = 0; fit < fits_.fits.size(); ++fit) merge_averages(fit);
    }
    return std::move(out_);
  }

 private:
  [[nodiscard]] const kernels::Design& design_of(std::size_t fit) const {
    return fits_.designs[fits_.fits[fit].design];
  }

  void plan_chains() {
    for (std::size_t fit = 0; fit < fits_.fits.size(); ++fit) {
      const int kept = design_of(fit).kept, candidates = design_of(fit).size - kept;
      if (settings_.search.method == SearchMethod::exact &&
          candidates > kernels::kMostExactCandidates) {
        refuse(
            "subset: method=exact takes up to {} candidates, but there are {}.\n"
            "Name fewer predictors or lags, or choose method=anneal.",
            kernels::kMostExactCandidates, candidates);
      }
      rows_.push_back(fits_.rows_of(fit, data_.host_matrix().rows));
      kernels::SearchChain chain = settings_.plan(rows_.back(), kept, candidates);
      most_members_ = std::max(most_members_, chain.max_size);
      for (int index = 0; index < settings_.chains; ++index) {
        chain.stream = stream_key(request_.streams[fit], index);
        chain.leads = index == 0;
        chains_.push_back(chain);
        repeated_.push_back(fits_.fits[fit]);
      }
    }
  }

  void run_chains(Task& task) {
    criteria_.resize(chains_.size() * ranks_);
    members_.resize(criteria_.size() * most_members_);
    counts_.resize(chains_.size());
    const std::size_t stride = out_.equations.stride;
    if (settings_.search.method == SearchMethod::mc3 && (settings_.averages || stride > 0)) {
      average_.emplace(chains_.size(), stride);
      inclusion_.resize(chains_.size() * stride);
    }

    const bool on_cpu = settings_.search.method == SearchMethod::exact;
    const Compute& compute = data_.compute();
    if (on_cpu && compute.device().is_gpu()) {
      out_.warnings.insert("subset(method=exact) has no GPU kernel, and is run on the CPU.");
    }
    TimedMonitor timed{task.monitor(std::ssize(chains_) * kernels::kTicksPerChain),
                       request_.deadline};
    // Inside a backtest's batch, this round is a plain loop.
    Round round(compute, task, "chains", [&] {
      return digest_of(packed(request_.streams, rows_, fits_.terms.size(), chains_.size(), ranks_));
    });
    std::vector<bool> is_done(chains_.size());
    const auto unpack = [&](Unpacker& in) {
      const auto [first, end] = in.take<Range>();
      Unpacker::require(0 <= first && first <= end && end <= std::ssize(chains_));
      transfer_chains(in, {first, end});
      require_candidates({first, end});
      std::fill(is_done.begin() + first, is_done.begin() + end, true);
    };
    for (const std::string& record : round.recalled()) {
      Unpacker in(record);
      unpack(in);
    }
    const std::vector<Range> ranges = open_ranges(is_done, on_cpu ? 1 : units_in(round));
    const auto work = [&](std::int64_t unit) -> Round::Packing {
      const auto [first, end] = ranges[unit];
      kernels::SearchBatch batch{
          fits_.batch(on_cpu ? data_.host_matrix() : data_.matrix(), timed.monitor()),
          chains_.data() + first, settings_.search, most_members_, request_.keeps_best};
      batch.regressions.fits = repeated_.data() + first;
      batch.regressions.fit_count = end - first;
      batch.settings.ranks = ranks_;
      (on_cpu ? compute.cpu() : compute.device()).search(batch, results_from(first));
      return [this, range = ranges[unit]](Packer& out) {
        out(range);
        transfer_chains(out, range);
        return std::none_of(counts_.begin() + range.first, counts_.begin() + range.second,
                            [](const kernels::SearchCounts& counts) { return counts.cut_short; });
      };
    };
    round.run(count(ranges), work, unpack);
  }

  [[nodiscard]] std::int64_t units_in(const Round& round) const {
    double cost = 0;
    for (const kernels::SearchChain& chain : chains_) cost += settings_.cost_of(chain);
    return round.units_for(std::ssize(chains_), cost);
  }

  void transfer_chains(auto& archive, Range range) {
    const auto transfer_slice = [&](auto& all) {
      const std::int64_t each = std::ssize(all) / std::ssize(chains_);
      for (std::int64_t i = range.first * each; i < range.second * each; ++i) archive(all[i]);
    };
    transfer_slice(criteria_);
    transfer_slice(members_);
    transfer_slice(inclusion_);
    for (std::int64_t chain = range.first; chain < range.second; ++chain) {
      kernels::SearchCounts& counts = counts_[chain];
      archive(counts.evaluations, counts.accepted, counts.sampled, counts.cut_short);
    }
    if (!average_) return;
    transfer_slice(average_->forecast);
    transfer_slice(average_->intercept);
    transfer_slice(average_->coefficients);
  }

  void require_candidates(Range range) const {
    for (std::int64_t chain = range.first; chain < range.second; ++chain) {
      for (std::size_t rank = chain * ranks_; rank < std::size_t{1} * (chain + 1) * ranks_;
           ++rank) {
        if (criteria_[rank] == HUGE_VAL) continue;
        for (const int member : std::span(members_).subspan(rank * most_members_, most_members_)) {
          if (member == kernels::kNoMember) break;
          Unpacker::require(0 <= member && member < design_of(chain / settings_.chains).size);
        }
      }
    }
  }

  kernels::SearchResult results_from(std::int64_t chain) {
    kernels::SearchResult result{criteria_.data() + chain * ranks_,
                                 members_.data() + chain * ranks_ * most_members_,
                                 counts_.data() + chain};
    if (!average_) return result;
    result.average = average_->pointers();
    result.average.forecast += chain;
    result.average.intercept += chain;
    result.average.rss += chain;
    result.inclusion_stride = static_cast<std::int64_t>(average_->stride);
    if (result.inclusion_stride == 0) return result;
    result.average.coefficients += chain * result.inclusion_stride;
    result.inclusion = inclusion_.data() + chain * result.inclusion_stride;
    return result;
  }

  void merge_chains(std::size_t fit) {
    SubsetFit& merged = out_.fits[fit];
    std::vector<double> bests;
    std::set<std::vector<int>> seen;
    for (std::size_t chain = fit * settings_.chains; chain < (fit + 1) * settings_.chains;
         ++chain) {
      merged.counts.evaluations += counts_[chain].evaluations;
      merged.counts.accepted += counts_[chain].accepted;
      merged.counts.sampled += counts_[chain].sampled;
      merged.counts.cut_short |= counts_[chain].cut_short;
      bests.push_back(HUGE_VAL);
      for (std::size_t rank = chain * ranks_; rank < (chain + 1) * ranks_; ++rank) {
        if (criteria_[rank] == HUGE_VAL) continue;
        bests.back() = std::min(bests.back(), criteria_[rank]);
        const auto listed = std::span(members_).subspan(rank * most_members_, most_members_);
        std::vector<int> members(listed.begin(), std::ranges::find(listed, kernels::kNoMember));
        if (!seen.insert(members).second) continue;
        merged.ranked.push_back({std::move(members), criteria_[rank]});
      }
    }
    if (merged.counts.cut_short) {
      out_.warnings.insert(
          "the search was cut short. This is its best so far, and a rerun may differ.");
    }
    if (merged.ranked.empty()) return;
    const double tied = *std::ranges::min_element(bests) + 10 * kernels::kCriterionTie;
    merged.agreed =
        static_cast<int>(std::ranges::count_if(bests, [&](double best) { return best <= tied; }));
    // Among subsets that tie for the lead, as equivalent ones do, rounding must not decide.
    std::ranges::sort(merged.ranked, {}, [&](const Subset& subset) {
      return std::pair<double, const std::vector<int>&>(std::max(subset.criterion, tied),
                                                        subset.members);
    });
    merged.ranked.resize(std::min(count(merged.ranked), ranks_));
  }

  [[nodiscard]] std::vector<int> positions_of(std::size_t fit, const Subset& subset) const {
    std::vector<int> positions(design_of(fit).kept);
    std::iota(positions.begin(), positions.end(), 0);
    positions.insert(positions.end(), subset.members.begin(), subset.members.end());
    return positions;
  }

  void refit() {
    Regressions subsets{.masks = fits_.masks};
    for (std::size_t fit = 0; fit < fits_.fits.size(); ++fit) {
      for (const Subset& subset : out_.fits[fit].ranked) {
        std::vector<kernels::Term> terms;
        for (const int position : positions_of(fit, subset))
          terms.push_back(fits_.terms_of(fit)[position]);
        subsets.fits.push_back(fits_.fits[fit]);
        subsets.fits.back().design = subsets.add_design(terms, 0);
      }
    }
    // This is brief, and must also follow a search that was cancelled.
    Progress unwatched;
    Task task(unwatched);
    const LeastSquaresArrays refitted = data_.least_squares(subsets, task);
    for (std::size_t fit = 0, next = 0; fit < fits_.fits.size(); ++fit) {
      write_equation(fit, refitted, next);
      for (Subset& subset : out_.fits[fit].ranked)
        subset.criterion = criterion_of(fit, subset, refitted, next++);
    }
  }

  // NaN for a constant target.
  [[nodiscard]] double criterion_of(std::size_t fit, const Subset& subset,
                                    const LeastSquaresArrays& refitted, std::size_t index) const {
    const kernels::Design& design = design_of(fit);
    const kernels::SearchChain& chain = chains_[fit * settings_.chains];
    const double rows = rows_[fit], tss = refitted.nested_rss_of(index)[0];
    if (!(tss > 0)) return kMissing;
    const auto score = kernels::SubsetScore::criterion(
        {design.size, design.kept, rows_[fit], kernels::kExactFitShare * tss / rows}, chain);
    return score(refitted.equations.rss[index] / rows, count(subset.members)) +
           chain.penalty * design.kept;
  }

  void write_equation(std::size_t fit, const LeastSquaresArrays& refitted, std::size_t index) {
    EquationArrays& equations = out_.equations;
    if (out_.fits[fit].ranked.empty()) {
      equations.forecast[fit] = equations.intercept[fit] = equations.rss[fit] = kMissing;
      std::fill_n(equations.coefficients.begin() + fit * equations.stride, equations.stride,
                  kMissing);
      out_.warnings.insert(
          "genetic search found no feasible string.\nLower mutation or density, or raise "
          "max_size.");
      return;
    }
    const Subset& best = out_.fits[fit].ranked[0];
    equations.forecast[fit] = refitted.equations.forecast[index];
    equations.intercept[fit] = refitted.equations.intercept[index];
    equations.rss[fit] = refitted.equations.rss[index];
    const std::vector<int> positions = positions_of(fit, best);
    for (int j = 0; j < count(positions) && equations.stride > 0; ++j) {
      equations.coefficients[fit * equations.stride + positions[j]] =
          refitted.equations.coefficients_of(index)[j];
    }
    const int size = count(best.members), candidates = design_of(fit).size - design_of(fit).kept;
    if (size > 0 && kernels::is_exact_fit(equations.rss[fit], refitted.nested_rss_of(index)[0])) {
      out_.warnings.insert(
          "a subset fits the target exactly.\nThe target may be among the candidates, or be their "
          "sum.");
    } else if (size == chains_[fit * settings_.chains].max_size && size < candidates) {
      out_.warnings.insert(
          "a best subset has as many variables as max_size allows, so a larger one may be better.\n"
          "Raise max_size, or choose criterion=ebic, which resists many candidates.");
    }
  }

  // Each chain counts by the steps that it sampled.
  void merge_averages(std::size_t fit) {
    EquationArrays& equations = out_.equations;
    const std::size_t stride = equations.stride, start = fit * stride;
    const auto sampled = static_cast<double>(out_.fits[fit].counts.sampled);
    const bool replaces = settings_.averages && sampled > 0;
    if (replaces) {
      equations.forecast[fit] = equations.intercept[fit] = 0;
      std::fill_n(equations.coefficients.begin() + start, stride, 0);
    }
    for (std::size_t chain = fit * settings_.chains; chain < (fit + 1) * settings_.chains;
         ++chain) {
      if (counts_[chain].sampled == 0) continue;
      const double weight = counts_[chain].sampled / sampled;
      for (std::size_t j = 0; j < stride; ++j) {
        out_.probabilities[start + j] += weight * inclusion_[chain * stride + j];
        if (replaces)
          equations.coefficients[start + j] += weight * average_->coefficients_of(chain)[j];
      }
      if (!replaces) continue;
      equations.forecast[fit] += weight * average_->forecast[chain];
      equations.intercept[fit] += weight * average_->intercept[chain];
    }
    const bool unknown = sampled == 0 && out_.fits[fit].counts.cut_short;
    for (std::size_t j = 0; j < stride; ++j) {
      double& probability = out_.probabilities[start + j];
      probability = std::cmp_less(j, design_of(fit).kept) ? 1
                    : unknown                             ? kMissing
                                                          : std::min(probability, 1.0);
    }
  }

  const Resident& data_;
  const SelectionRequest& request_;
  const Regressions& fits_;
  const SubsetSettings& settings_;
  int ranks_, most_members_ = 1;
  std::vector<int> rows_;  // by fit

  // By chain
  std::vector<kernels::Regression> repeated_;
  std::vector<kernels::SearchChain> chains_;
  std::vector<double> criteria_, inclusion_;
  std::vector<std::int32_t> members_;
  std::vector<kernels::SearchCounts> counts_;
  std::optional<EquationArrays> average_;

  SubsetResults out_;
};

}  // namespace

SubsetResults search_subsets(const Resident& data, const SelectionRequest& request,
                             const SubsetSettings& settings, bool with_coefficients, Task& task) {
  return Search(data, request, settings, with_coefficients).run(task);
}

}  // namespace aggcast
