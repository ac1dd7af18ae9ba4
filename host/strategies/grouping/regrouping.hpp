// All the grouped models of one target, origin by origin. They share trees and fits.
#pragma once

#include "host/strategies/grouping/grouping_tables.hpp"

namespace aggcast {

struct GroupingRequest {
  const GroupingMethod* method;
  /// The first describes the choices in fits.csv. The others are the parts' levels.
  std::span<Paths> paths;
};

void regroup(const Target& target, const Treatment& treatment,
             std::span<const GroupingRequest> requests, GroupingTables& tables, Stage& stage,
             Task& task);

}  // namespace aggcast
