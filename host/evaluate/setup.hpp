// A run's options, checked against the data and resolved.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/evaluate/named_models.hpp"
#include "host/evaluate/targets.hpp"

namespace aggcast {

enum class Command : std::uint8_t { backtest, forecast, select, aggregate };
enum class Loss : std::uint8_t { squared, absolute };

/// The position of an option's word, which becomes the first one if it is empty.
int choose(std::string_view option, std::string& typed, const std::vector<std::string>& words);
/// Ascending, from text such as `1,3,6` or `1-12`.
std::vector<int> read_horizons(const std::string& text, int least);

/// What is asked about one target.
struct Question {
  Target target;
  Schedule schedule;
  std::vector<Measure> measures;
  Treatment treatment;

  [[nodiscard]] const std::string& name() const { return target.panel.name(target.series); }
  [[nodiscard]] Transform transform() const { return target.transforms[target.series]; }
};

class Timing;

class Setup {
 public:
  /// `whole` must outlive this. Without `origin`, a forecast starts where its target ends.
  /// @throws InputError
  Setup(Command job, const PanelData& whole, const Options& asked, std::optional<Date> origin = {});
  Setup(const Setup&) = delete;
  Setup& operator=(const Setup&) = delete;

 private:
  void prepare_selection();
  void prepare_aggregation();

  const Preset* preset_;
  std::optional<PanelData> cut_;

 public:
  const Command command;
  Options options;  ///< With the preset's design and the defaults that all targets share.
  const Structure structure;
  const PanelData& panel;
  const SeriesLookup lookup;
  const Transforms transforms;
  std::vector<NamedModel> models;
  std::vector<Question> questions;
  Treatment treatment;
  Loss loss = Loss::squared;
  bool keeps_components = false, keeps_fits = false;
  std::vector<std::string> warnings;
  const Timing* timing = nullptr;  ///< Null if every origin knows the data as they were read.
};

}  // namespace aggcast
