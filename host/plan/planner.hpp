// Collects the work that strategies ask for, and merges equal requests. It fits nothing itself.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <typeindex>
#include <vector>

#include "host/plan/paths.hpp"
#include "host/plan/treatment.hpp"

namespace aggcast {

/// A position in a plan, and in its result store. A node's inputs come before it.
using Node = int;

struct FitRequest {
  std::shared_ptr<const Model> model;
  std::string model_key;  ///< Equal for models that give equal results.
  Variable target;
  std::vector<Variable> predictors;  ///< The target's own series is passed over.
  int rows = kAllRows;
  std::vector<Variable> kept;  ///< Those of the predictors that a selector always includes.
  bool wants_residuals = false;
  const Aggregation* aggregation = nullptr;  ///< For a system. It must outlive the plan.
  std::vector<int> shifts = {0};  ///< Those of the series that the model reads, ascending.
};

class Stage;

class Planner {
 public:
  using Step = std::function<void(std::span<const Paths* const> inputs, Paths& out)>;
  /// Computes several nodes at once, and may run plans of its own on the stage.
  using JointStep =
      std::function<void(std::span<const Paths* const> inputs, std::span<Paths> out, Stage& stage)>;

  struct Entry {
    Variable variable;
    Schedule schedule;
    std::vector<Node> inputs;
    JointStep step;  ///< Only in the first of the nodes that it computes.
    int outputs = 0;
    double cost = 0;  ///< Of the step, as in `Model::cost`.
    bool is_fit = false;
    std::string family;  ///< The model's name, if the step stands for fits that it runs itself.
  };

  struct Fit {
    Node node;
    int model;  ///< In `models()`.
    int group;  ///< In `groups()`.
    int rows;
    std::vector<Variable> kept;  ///< Ascending.
    std::uint64_t stream;        ///< From the model's key.
    std::string family;          ///< The model's name.
    const Aggregation* aggregation;
  };

  explicit Planner(Treatment treatment) : treatment_(std::move(treatment)) {}

  /// Equal requests share a node, whose schedule grows to cover them all.
  Node fit(FitRequest request, const Schedule& schedule);
  /// A node that `step` computes from the paths of `inputs`.
  Node derive(Variable variable, const Schedule& schedule, std::vector<Node> inputs, Step step);
  /// Consecutive nodes, one for each variable, of which the first is returned.
  Node derive_jointly(std::span<const Variable> variables, const Schedule& schedule,
                      std::vector<Node> inputs, JointStep step, double cost = 0);

  /// To that of the step whose first node this is.
  void add_cost(Node node, double cost) { entries_[node].cost += cost; }
  void set_family(Node node, std::string family) { entries_[node].family = std::move(family); }
  /// The plan's one object of this type, through which separate requests share their work.
  template <class Work>
  Work& shared() {
    std::shared_ptr<void>& work = shared_[typeid(Work)];
    if (!work) work = std::make_shared<Work>();
    return *static_cast<Work*>(work.get());
  }

  /// Notes a series that a step's own plan is to read.
  void add_series(SeriesId series) { series_of_steps_.insert(series); }
  /// Those that the fits and such plans read.
  [[nodiscard]] std::set<SeriesId> series_read() const;

  /// Notes a file that a strategy has read, beside the data.
  void add_input(const Source& file) { inputs_.emplace(file.path, file); }
  [[nodiscard]] const std::map<std::string, Source>& inputs() const { return inputs_; }

  [[nodiscard]] const Treatment& treatment() const { return treatment_; }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  [[nodiscard]] const std::vector<Fit>& fits() const { return fits_; }
  [[nodiscard]] const std::vector<std::shared_ptr<const Model>>& models() const { return models_; }
  /// The treatment's, in the rows of the series that this model reads.
  [[nodiscard]] std::span<const RowSpan> excluded(int model) const { return excluded_[model]; }
  /// Whether some fit of this model was asked for its residuals, which all of them then give.
  [[nodiscard]] bool wants_residuals(int model) const { return with_residuals_.contains(model); }
  /// The sets of variables that fits read, ascending. Each holds its fits' target, so that targets
  /// which predict each other have one group, and are filled together.
  [[nodiscard]] const std::vector<std::vector<Variable>>& groups() const { return groups_; }

 private:
  Treatment treatment_;
  std::vector<Entry> entries_;
  std::vector<Fit> fits_;
  std::vector<std::shared_ptr<const Model>> models_;
  std::vector<std::vector<RowSpan>> excluded_;  // by model
  std::vector<std::vector<Variable>> groups_;

  std::set<int> with_residuals_;
  std::set<SeriesId> series_of_steps_;
  std::map<std::string, Source> inputs_;
  std::map<std::type_index, std::shared_ptr<void>> shared_;

  std::map<std::pair<std::string, std::vector<int>>, int> model_by_key_;
  std::map<std::vector<Variable>, int> group_by_members_;
  std::map<std::tuple<int, int, Variable, int, std::vector<Variable>, const Aggregation*>, Node>
      node_by_request_;
};

}  // namespace aggcast
