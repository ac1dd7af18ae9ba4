#include "host/evaluate/select_run.hpp"

#include <algorithm>
#include <numeric>

#include "host/core/errors.hpp"
#include "host/core/stopwatch.hpp"
#include "host/core/text.hpp"
#include "host/evaluate/data_warnings.hpp"
#include "host/evaluate/treatment_tables.hpp"
#include "host/plan/packing.hpp"
#include "host/plan/plan_need.hpp"
#include "host/share/round.hpp"

namespace aggcast {
namespace {

struct Job {
  const Question& question;
  const NamedModel& model;
  int horizon;
};

struct Finding {
  std::optional<Explanation> explanation;  // nothing if the run was stopped first
  Tally tally;
  double seconds = 0;
  bool is_cut_short = true;
};

void transfer(auto& archive, Finding& found) {
  archive(found.explanation, found.tally, found.seconds, found.is_cut_short);
}

void add_to_plan(const Job& job, Planner& planner) {
  const Question& question = job.question;
  const Schedule schedule{question.schedule.last, question.schedule.last, {job.horizon}};
  const Node node =
      job.model.strategy
          ->plan(planner, {question.target, question.target.series, schedule, {}, true})
          .total;
  const auto fit = std::ranges::find(planner.fits(), node, &Planner::Fit::node);
  const auto* selector = fit == planner.fits().end()
                             ? nullptr
                             : dynamic_cast<const Selector*>(planner.models()[fit->model].get());
  if (selector == nullptr) {
    refuse("model \"{}\" does not select variables.\nChoose a selector, such as subset or boost.",
           job.model.label);
  }
  if (job.horizon > 0) return;
  const Spec spec = parse_models(job.model.spec)[0].spec;
  const bool names_lags = std::ranges::any_of(spec.arguments, [](const Spec::Argument& argument) {
    return equal_ignoring_case(argument.key, "lags") && argument.value.name != "0";
  });
  if (names_lags || !selector->uses_predictors()) {
    refuse(
        "model \"{}\": at horizon 0 the target is regressed on the other series, not on its own "
        "lags.\nLeave out lags and x_lags=0, or choose --horizon 1.",
        job.model.label);
  }
  if (selector->settings().x_lags > 1 && !question.target.panel.calendar.is_dated()) {
    refuse("model \"{}\": x_lags needs dates, but the file has none.", job.model.label);
  }
}

class Selection {
 public:
  Selection(const Compute& compute, std::uint64_t seed, const Setup& setup)
      : compute_(compute), seed_(seed), setup_(setup) {
    Planner all(setup.treatment);  // so that a bad model is refused before any work
    for (const Question& question : setup.questions) {
      for (const NamedModel& model : setup.models) {
        for (const int horizon : question.schedule.steps) {
          add_to_plan(jobs_.emplace_back(Job{question, model, horizon}), all);
        }
      }
    }
    const PlanNeed need = need_of(all, setup.panel, {compute, {.explains = true}});
    (need.store + need.working).require();
    out_.warnings = setup.panel.warnings;
    append(out_.warnings, setup.warnings);
    append(out_.warnings, data_warnings(setup, all));
  }

  SelectRun run(Task& task) && {
    const Stopwatch watch;
    std::vector<Finding> findings = find_all(task);
    int left_out = 0;
    for (int index = 0; index < count(jobs_); ++index) {
      if (findings[index].explanation) {
        add(jobs_[index], std::move(findings[index]));
      } else {
        ++left_out;
      }
    }
    if (left_out > 0) {
      if (out_.equations.empty()) throw Cancelled();
      out_.warnings.push_back(
          fmt::format("it was stopped, which leaves {} out.", plural(left_out, "equation")));
      return finish(watch);
    }
    for (const NamedModel& model : setup_.models) {
      if (std::ranges::count(out_.equations, &model, &SelectedEquation::model) > 0) continue;
      refuse("{}", faults_.at(&model));
    }
    return finish(watch);
  }

 private:
  // A rank takes its jobs in turn, each with an equal share of the time that is left.
  std::vector<Finding> find_all(Task& task) const {
    const Stopwatch watch;
    Deadline deadline;
    const auto in_turn = [&](std::int64_t jobs, const Round::Body& body) {
      for (std::int64_t job = 0; job < jobs; ++job) {
        if (setup_.options.time_limit) {
          deadline = deadline_in((*setup_.options.time_limit - watch.seconds()) / (jobs - job));
        }
        body(job);
      }
    };
    const auto work = [&](int job) { return find(jobs_[job], deadline, task); };
    Round round(compute_, task, "equations", [&] { return std::uint64_t{jobs_.size()}; });
    // A resumed run goes on as it began.
    if (round.is_resumed() ? !round.recalled().empty()
                           : count(jobs_) >= std::max(round.ranks(), 2)) {
      round.loop = in_turn;
      return round.each(ids_from(0, count(jobs_)), work);
    }
    // With too few jobs to go round, the ranks share each search's chains.
    std::vector<Finding> findings;
    in_turn(count(jobs_),
            [&](std::int64_t job) { findings.push_back(work(static_cast<int>(job))); });
    return findings;
  }

  Finding find(const Job& job, Deadline deadline, Task& task) const {
    const Stopwatch watch;
    Planner planner(setup_.treatment);
    add_to_plan(job, planner);
    try {
      Task part(task, 1.0 / count(jobs_));
      Results results = execute(compute_, setup_.panel, planner,
                                {.seed = seed_, .explains = true, .deadline = deadline}, part);
      const auto& selected = results.explanation.selected;
      const bool is_cut_short =
          selected && std::ranges::count(selected->detail("cut_short", 0), 1) > 0;
      return {std::move(results.explanation), std::move(static_cast<Tally&>(results)),
              watch.seconds(), is_cut_short};
    } catch (const Cancelled&) {
      return {};
    }
  }

  void add(const Job& job, Finding finding) {
    for (auto& [message, names] : finding.tally.notes) notes_[message].merge(names);
    treatments_.merge(finding.tally.treatments);
    Explanation& found = finding.explanation.value();
    if (found.selected) {
      for (const std::string& warning : found.selected->warnings) notes_[warning];
      if (is_missing(found.selected->equations.rss[0])) {
        const std::set<std::string>& reasons = found.selected->warnings;
        std::string reason = reasons.empty() ? "" : *reasons.begin();
        if (reason.ends_with('.')) reason.pop_back();
        found.fault = {"its search found no feasible subset", std::move(reason)};
      }
    }
    if (found.fault) {
      const std::string& detail = found.fault->detail;
      out_.warnings.push_back(fmt::format("model \"{}\" cannot be fitted at horizon {}: {}{}.",
                                          job.model.label, job.horizon, found.fault->cause,
                                          detail.empty() ? "" : " (" + detail + ")"));
      faults_.emplace(&job.model, out_.warnings.back());
      return;
    }
    out_.equations.push_back({&job.question, &job.model, job.horizon, found.rows, found.kept,
                              found.criterion, std::move(found.terms),
                              std::move(found.selected.value()), finding.seconds});
  }

  SelectRun finish(const Stopwatch& watch) {
    append(out_.warnings, treatment_warnings(setup_, treatments_));
    append(out_.warnings, warnings_of(notes_));
    out_.seconds = watch.seconds();
    return std::move(out_);
  }

  const Compute& compute_;
  std::uint64_t seed_;
  const Setup& setup_;
  std::vector<Job> jobs_;
  Notes notes_;
  TreatmentLog treatments_;
  std::map<const NamedModel*, std::string> faults_;  // the first of each
  SelectRun out_;
};

}  // namespace

double SelectedEquation::number(std::string_view detail) const {
  const auto values = selected.detail(detail, 0);
  return values.empty() ? kMissing : values[0];
}

std::vector<SelectedEquation::Ranked> SelectedEquation::ranking() const {
  const auto criteria = selected.detail("ranked_criteria", 0),
             members = selected.detail("ranked_members", 0);
  std::vector<Ranked> ranked;
  for (std::size_t rank = 0; rank < criteria.size() && (rank == 0 || !is_missing(criteria[rank]));
       ++rank) {
    const std::size_t most = members.size() / criteria.size();
    const auto listed = members.subspan(rank * most, most);
    ranked.push_back({criteria[rank], {listed.begin(), std::ranges::find_if(listed, is_missing)}});
  }
  return ranked;
}

std::vector<int> SelectedEquation::chosen() const {
  std::vector<int> positions(kept);
  std::iota(positions.begin(), positions.end(), 0);
  if (const std::vector<Ranked> ranked = ranking(); !ranked.empty()) {
    positions.insert(positions.end(), ranked[0].members.begin(), ranked[0].members.end());
    return positions;
  }
  for (int position = kept; position < count(terms); ++position) {
    if (selected.equations.coefficients[position] != 0) positions.push_back(position);
  }
  return positions;
}

SelectRun run_selection(const Compute& compute, std::uint64_t seed, const Setup& setup,
                        Task& task) {
  return Selection(compute, seed, setup).run(task);
}

std::vector<NamedTable> selection_tables(const SelectRun& run) {
  using enum Table::Kind;
  TableBuilder selection({{"model", text},
                          {"horizon", integer},
                          {"variable", text},
                          {"lag", integer},
                          {"coefficient", number},
                          {"probability", number},
                          {"target", text},
                          {"chosen", integer}});
  TableBuilder summary({{"model", text},
                        {"horizon", integer},
                        {"n", integer},
                        {"k", integer},
                        {"rss", number},
                        {"criterion", number},
                        {"evaluations", integer},
                        {"accepted", integer},
                        {"seconds", number},
                        {"target", text},
                        {"candidates", integer},
                        {"chains", integer},
                        {"agreed", integer}});
  TableBuilder runners_up({{"model", text},
                           {"horizon", integer},
                           {"rank", integer},
                           {"criterion", number},
                           {"variable", text},
                           {"lag", integer},
                           {"target", text}});
  for (const SelectedEquation& equation : run.equations) {
    const std::string &label = equation.model->label, &target = equation.question->name();
    const EquationArrays& fitted = equation.selected.equations;
    const auto probabilities = equation.selected.detail("probability", 0);
    const std::vector<int> chosen = equation.chosen();
    selection.add_row(label, equation.horizon, "(intercept)", kMissing, fitted.intercept[0],
                      probabilities.empty() ? kMissing : 1, target, 1);
    for (int position = 0; position < count(equation.terms); ++position) {
      const bool is_chosen = std::ranges::binary_search(chosen, position);
      if (!is_chosen && probabilities.empty()) continue;
      selection.add_row(label, equation.horizon, equation.terms[position].variable,
                        equation.terms[position].lag, fitted.coefficients[position],
                        probabilities.empty() ? kMissing : probabilities[position], target,
                        is_chosen);
    }
    summary.add_row(label, equation.horizon, equation.rows, count(chosen), fitted.rss[0],
                    equation.number("criterion"), equation.number("evaluations"),
                    equation.number("accepted"), equation.seconds, target,
                    count(equation.terms) - equation.kept, equation.number("chains"),
                    equation.number("agreed"));
    int rank = 0;
    for (const auto& [criterion, members] : equation.ranking()) {
      runners_up.add_row(label, equation.horizon, ++rank, criterion, "(intercept)", kMissing,
                         target);
      for (const int member : members) {
        runners_up.add_row(label, equation.horizon, rank, criterion,
                           equation.terms[member].variable, equation.terms[member].lag, target);
      }
    }
  }
  return {{"selection", std::move(selection).finish()},
          {"summary", std::move(summary).finish()},
          {"runners_up", std::move(runners_up).finish()}};
}

}  // namespace aggcast
