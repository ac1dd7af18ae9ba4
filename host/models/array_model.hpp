#pragma once

#include <memory>
#include <string_view>

#include "host/models/model.hpp"
#include "host/models/spec.hpp"

namespace aggcast {

/// The one model that a call on arrays names.
struct ArrayModel {
  /// `call` starts each message. @throws InputError for a bad spec, or one of several models.
  static ArrayModel parse(const char* call, std::string_view text);

  Spec spec;
  const ModelEntry& entry;
  std::unique_ptr<Model> model;
};

}  // namespace aggcast
