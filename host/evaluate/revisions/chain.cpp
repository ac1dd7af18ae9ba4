#include "host/evaluate/revisions/chain.hpp"

#include <algorithm>

#include "host/core/errors.hpp"
#include "host/core/text.hpp"
#include "host/evaluate/revisions/data_steps.hpp"
#include "host/evaluate/run.hpp"
#include "host/evaluate/series_rule.hpp"
#include "host/evaluate/timed_setup.hpp"

namespace aggcast {
namespace {

enum Link : std::uint8_t { kRevisedData, kNewData, kWeights, kEstimation };

// Only the point forecasts matter, and the data are cut and converted already. They end where
// each series' lead did.
Options bare(Options options) {
  options.since = options.from = options.to = "";
  options.assume.clear();
  options.frequency.clear();
  options.convert.clear();
  for (std::string& text : options.lead) {
    const SeriesRule rule(text);
    if (rule.is_listed && to_integer(rule.word) != 0) text = rule.list + "=last";
  }
  options.intervals = options.keep = "none";
  return options;
}

class Chains {
 public:
  Chains(const ChainInputs& inputs, Task& task, std::vector<std::string>& warnings)
      : in_(inputs),
        old_(inputs.earlier.panel),
        options_(bare(inputs.earlier.options)),
        task_(task),
        warnings_(warnings),
        revised_(with_revised_values(old_, in_.data)),
        longer_(with_new_values(revised_ ? *revised_ : old_, old_, in_.data)) {}

  std::map<std::string, Chain> run_all() {
    std::map<std::pair<Row, Row>, std::vector<std::string>> by_origins;
    for (const auto& [target, origin] : in_.now.origins()) {
      const auto before = in_.before.origins().find(target);
      if (before == in_.before.origins().end()) continue;
      by_origins[{old_.calendar.row_of(before->second), old_.calendar.row_of(origin)}].push_back(
          target);
    }
    share_ = 1.0 / (2 + 3 * count(by_origins));
    std::map<std::string, Chain> chains;
    for (const auto& [origins, targets] : by_origins) {
      const Chain chain = chain_between(origins.first, origins.second);
      for (const std::string& target : targets) chains[target] = chain;
    }
    return chains;
  }

 private:
  Chain chain_between(Row old_origin, Row origin) {
    const auto old_weights = weights_known_at(old_.weights, old_.calendar, old_origin);
    const bool has_new_weights =
        old_weights && in_.weights &&
        !are_same(old_weights, weights_known_at(in_.weights, old_.calendar, origin));
    if (!revised_ && !longer_ && !has_new_weights) return {};
    Chain chain = start();
    if (!chain.rerun) return chain;

    // The old sample: a rolling window keeps its start, and what is new in it is excluded.
    const int shift = origin - old_origin;
    const Options moved = moved_on(shift);
    Options held = moved;
    if (shift > 0) held.exclude.push_back(old_.calendar.label(old_origin + 1) + ":");
    if (window_) held.window = *window_ + shift;

    PanelData panel = longer_ ? *longer_ : revised_.value_or(old_);
    panel.weights = old_weights;
    if (longer_) chain.links[kNewData] = try_link(kNewData, panel, held);
    if (has_new_weights) {
      panel.weights = in_.weights;
      chain.links[kWeights] = try_link(kWeights, panel, held);
      if (!chain.links[kWeights]) panel.weights = old_weights;
    }
    if (shift > 0) chain.links[kEstimation] = try_link(kEstimation, panel, moved);
    return chain;
  }

  // The links that all origins share.
  const Chain& start() {
    if (start_) return *start_;
    Chain& chain = start_.emplace();
    try {
      const std::shared_ptr<const Setup> held = set_up(Command::forecast, old_, options_);
      const Setup& setup = *held;
      window_ = setup.treatment.window;
      horizons_ = setup.questions[0].schedule.steps;
      chain.rerun = answers_of(setup);
    } catch (const InputError& error) {
      warn(fmt::format("{} cannot be run again, so every change counts as settings",
                       in_.earlier.folder),
           error);
      return chain;
    }
    if (revised_) chain.links[kRevisedData] = try_link(kRevisedData, *revised_, options_);
    return chain;
  }

  // For the same dates, from an origin `shift` periods later.
  [[nodiscard]] Options moved_on(int shift) const {
    std::vector<std::string> horizons;
    horizons.reserve(horizons_.size());
    for (const int horizon : horizons_)
      horizons.push_back(std::to_string(std::max(horizon - shift, 1)));
    Options options = options_;
    options.horizons = join(horizons, ",");
    return options;
  }

  std::shared_ptr<const Answers> try_link(Link link, const PanelData& panel,
                                          const Options& options) {
    try {
      return answers_of(*set_up(Command::forecast, panel, options));
    } catch (const InputError& error) {
      warn(
          fmt::format("the earlier options fail at the cause {}, which is counted with a later one",
                      kCauses[link]),
          error);
      return nullptr;
    }
  }

  std::shared_ptr<const Answers> answers_of(const Setup& setup) {
    Task part(task_, share_);
    const Run done = run(in_.compute, in_.earlier.seed, setup, part);
    auto answers = std::make_shared<Answers>(answers_in(done.tables));
    answers->add_outcomes(setup, in_.before);
    return answers;
  }

  void warn(const std::string& what, const InputError& error) {
    warnings_.push_back(fmt::format("--since: {}:\n{}", what, split(error.what(), '\n')[0]));
  }

  const ChainInputs& in_;
  const PanelData& old_;
  Options options_;
  Task& task_;
  std::vector<std::string>& warnings_;
  std::optional<PanelData> revised_, longer_;
  double share_ = 0;  // of one link

  std::optional<Chain> start_;
  std::optional<int> window_;
  std::vector<int> horizons_;
};

}  // namespace

std::map<std::string, Chain> run_chains(const ChainInputs& inputs, Task& task,
                                        std::vector<std::string>& warnings) {
  return Chains(inputs, task, warnings).run_all();
}

}  // namespace aggcast
