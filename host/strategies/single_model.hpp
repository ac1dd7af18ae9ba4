// The strategy that fits one model to its subject.
#pragma once

#include "host/strategies/strategy.hpp"

namespace aggcast {

/// The values of the spec's own `keys`, and of those that any spec takes.
KeyValues keys_with_common(const std::string& place, const Spec& spec, std::vector<Key> keys);

/// A model with its keys read, and the fits that it asks for.
class ModelRequests {
 public:
  /// @throws InputError that starts with `place`, for an unknown key or value.
  ModelRequests(const std::string& place, const ModelEntry& entry, const Spec& spec,
                const CommonKeys& inherited);

  [[nodiscard]] const std::shared_ptr<const Model>& model() const { return model_; }
  /// @throws InputError if the model needs predictors and the subject has none.
  [[nodiscard]] FitRequest request(const Subject& subject) const;

 private:
  [[nodiscard]] std::vector<SeriesId> predictors_of(const Target& target) const;

  std::string place_;
  std::shared_ptr<const Model> model_;
  std::string key_, keep_;
  CommonKeys common_;
};

std::unique_ptr<Strategy> single_model(ModelRequests requests);

}  // namespace aggcast
