#include "host/models/array_model.hpp"

#include "host/core/errors.hpp"
#include "host/core/names.hpp"

namespace aggcast {

ArrayModel ArrayModel::parse(const char* call, std::string_view text) {
  const std::vector<LabelledSpec> specs = parse_models(text);
  if (specs.size() != 1) refuse("{}: \"{}\" is several models. Give one at a time.", call, text);
  const Spec& spec = specs[0].spec;
  const ModelEntry& entry =
      model_registry()[require_name(call, "model", spec.name, names_of(model_registry()))];
  return {spec, entry, entry.make(KeyValues(call, spec, entry.keys))};
}

}  // namespace aggcast
