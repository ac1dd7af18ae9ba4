// Runs search chains on a design's running moments, one chain to a core.
#include "kernels/math/search.hpp"

#include <atomic>
#include <optional>
#include <utility>

#include "kernels/cpu/branch_and_bound.hpp"
#include "kernels/cpu/equation.hpp"
#include "kernels/cpu/member_basis.hpp"
#include "kernels/cpu/schedule.hpp"
#include "kernels/cpu/search_team.hpp"
#include "kernels/math/guarded.hpp"
#include "kernels/math/thresholds.hpp"

namespace aggcast::kernels::cpu {
namespace {

constexpr std::int64_t kWorkPerSlice = 4'000'000;  // about a millisecond
// With so few, even one chain starts columns enough to pay for the whole Gram matrix. With more, a
// walk seldom moves, and only a `SubsetBasis` can tell which columns to start.
constexpr int kFewTerms = 2048;
constexpr int kQuickTerms = 512;  // whose Gram matrix takes about a slice

using CoreChain = Chain<CoreTeam, CandidateGram>;

class Searcher {
 public:
  Searcher(const SearchBatch& batch, const SearchResult& result, Candidates& candidates,
           std::atomic<bool>& stopped, bool small)
      : batch_(batch),
        result_(result),
        candidates_(candidates),
        moments_(candidates.moments()),
        stopped_(stopped),
        small_(small),
        space_(space_in(nullptr, nullptr)),
        doubles_(space_.doubles),
        integers_(space_.integers),
        cross_(candidates.width()) {
    space_ = space_in(doubles_.data(), integers_.data());
    const SearchMethod method = batch.settings.method;
    if ((method == SearchMethod::anneal || method == SearchMethod::mc3) &&
        candidates.size() <= kFewTerms) {
      members_.emplace(space_);
    }
  }

  void search(std::int64_t index) {
    const Regression& fit = batch_.regressions.fits[index];
    const SearchChain& plan = batch_.chains[index];
    const std::int64_t first_rank = index * batch_.settings.ranks;
    space_.best_criteria = result_.criteria + first_rank;
    space_.best_members = result_.members + first_rank * batch_.most_members;
    select(fit);
    const SearchProblem problem = pose(fit);

    ChainState state{};
    CoreTeam team;
    walks_on_members_ = members_.has_value();
    for (int ticks = 0; !state.done;) {
      select(fit);  // which empties a full cache of columns
      CandidateGram gram(candidates_, space_);
      CoreChain chain(team, gram, space_, state, problem, batch_.settings, plan);
      advance(chain);
      report(ticks_of(state, plan) - std::exchange(ticks, ticks_of(state, plan)));
    }
    result_.counts[index] = state.counts;
    if (result_.average.forecast != nullptr) write_average(index, state.counts.sampled);
  }

 private:
  [[nodiscard]] SearchSpace space_in(double* doubles, int* integers) const {
    return {
        batch_.settings, candidates_.size(), batch_.most_members, kLanes, kLanes, kLanes, doubles,
        integers};
  }

  void select(const Regression& fit) {
    if (!moments_.select(fit)) return;
    if (small_ && !stopped_ && candidates_.size() > 0 && !moments_.started(0)) {
      // A stopped search needs only the few columns of its last descent.
      moments_.start_all_columns([&] { return candidates_.size() <= kQuickTerms || report(0); });
    }
    candidates_.refresh();
  }

  SearchProblem pose(const Regression& fit) {
    const TargetMoments target = moments_.target(fit);
    const double left = candidates_.remove_kept_terms(target, cross_.data());
    const bool constant = is_constant(target.squares, target.mean, moments_.rows());
    const double floor = exact_fit_share(left, target.squares, constant);
    target_length_ = floor < 1 ? std::sqrt(left) : 1;
    for (int term = 0; term < space_.width; ++term) {
      const double scale = term < candidates_.size() ? candidates_.scales()[term] : 0;
      space_.lengths[term] = scale != 0 ? 1 : 0;
      space_.cross[term] = scale != 0 ? cross_[term] * scale / target_length_ : 0;
    }
    return {candidates_.size(), candidates_.first(), moments_.rows(), floor};
  }

  // Returns whether to go on.
  bool report(int ticks) {
    if (!batch_.regressions.monitor.finished(ticks)) stopped_ = true;
    if (stopped_ && !batch_.keeps_best) throw Cancelled();
    return !stopped_;
  }

  void advance(CoreChain& chain) {
    const SearchMethod method = batch_.settings.method;
    if (method == SearchMethod::exact) return prove(chain);
    if (walks_on_members_ && walk_on_members(chain)) return;
    if (method != SearchMethod::genetic)
      return advance_chain<false>(chain, kWorkPerSlice, stopped_);
    if (small_ && !stopped_) chain.gram.load_all_columns();
    advance_chain<true>(chain, kWorkPerSlice, stopped_);
  }

  // Returns false once it has handed the subset over to the chain's own basis, for good.
  bool walk_on_members(CoreChain& chain) {
    MemberBasis basis(chain.gram, space_, chain.state, members_.value());
    if (!chain.state.started) {
      chain.start();
      basis.clear();
    }
    walks_on_members_ = !chain.state.done && !stopped_ &&
                        Walk(chain, basis).advance(kWorkPerSlice) && !basis.is_ill_conditioned();
    if (walks_on_members_) return true;
    std::copy_n(space_.members, chain.state.size, space_.saved);
    chain.basis.assign(space_.saved, chain.state.size);
    return false;
  }

  void prove(CoreChain& chain) {
    chain.start();
    if (std::exchange(chain.state.done, true)) return;
    chain.descend();
    ExactProblem problem{chain.criterion, chain.plan.max_size};
    for (int term = 0; term < candidates_.size(); ++term) {
      if (space_.lengths[term] != 0) problem.terms.push_back(term);
    }
    for (const int row : problem.terms) {
      for (const int column : problem.terms)
        problem.gram.push_back(chain.gram.product(row, column));
      problem.cross.push_back(space_.cross[row]);
    }
    branch_and_bound(problem, chain.ranking, chain.state.counts, [&] { return report(0); });
  }

  void write_average(std::int64_t index, std::int64_t sampled) {
    const double share = 1.0 / static_cast<double>(std::max<std::int64_t>(sampled, 1));
    const double unit = share * posterior_shrinkage(moments_.rows()) * target_length_;
    Elimination& kept = candidates_.kept_terms();
    const TargetMoments target = moments_.target(batch_.regressions.fits[index]);
    candidates_.remove_kept_terms(target, cross_.data());
    std::vector<double> coefficients(candidates_.size());
    std::vector<int> terms;
    for (int term = 0; term < candidates_.size(); ++term) {
      if (result_.inclusion != nullptr) {
        result_.inclusion[index * result_.inclusion_stride + term] = space_.inclusion[term] * share;
      }
      coefficients[term] = space_.mean_coefficients[term] * unit * candidates_.scales()[term];
      if (coefficients[term] != 0) kept.subtract(term, coefficients[term]);
      if (coefficients[term] != 0 || term < candidates_.first()) terms.push_back(term);
    }
    kept.solve(coefficients.data());
    write_equation(result_.average, index, batch_.regressions.fits[index], moments_, target.mean,
                   NAN, terms, coefficients.data());
  }

  const SearchBatch& batch_;
  const SearchResult& result_;
  Candidates& candidates_;
  Moments& moments_;
  std::atomic<bool>& stopped_;
  bool small_;  // the whole Gram matrix is worth having
  SearchSpace space_;
  Buffer doubles_;
  std::vector<int> integers_;
  Buffer cross_;
  std::optional<MemberBasis::Memory> members_;
  bool walks_on_members_ = false;
  double target_length_ = 1;
};

}  // namespace

void search(const Device& device, const SearchBatch& batch, const SearchResult& result) {
  RegressionBatch chains = batch.regressions;
  chains.monitor = {};  // chains report as they go
  std::atomic<bool> stopped = false;
  const auto search_run = [&](const CentredRows& centred, FitQueue& queue) {
    auto fits = queue.next();
    if (fits.empty()) return;
    Moments moments(chains, centred, 1, device.cache_bytes);
    Candidates candidates(moments, chains.designs[chains.fits[fits[0]].design].kept);
    const bool small = gram_fits(device, centred.size()) && centred.size() <= kFewTerms;
    Searcher searcher(batch, result, candidates, stopped, small);
    for (; !fits.empty(); fits = queue.next()) {
      for (const std::int64_t index : fits) searcher.search(index);
    }
  };
  for_each_run(device, chains, search_run, 1);
}

}  // namespace aggcast::kernels::cpu
