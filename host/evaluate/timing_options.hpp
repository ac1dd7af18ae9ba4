// `--frequency`, `--convert` and `--lead`, resolved against the data.
#pragma once

#include "host/data/convert.hpp"
#include "host/evaluate/setup.hpp"

namespace aggcast {

/// A predictor's dates may be shifted. A part of a total must keep them, and a target sets origins.
enum class Role : std::uint8_t { predictor, part, target };

/// What `--lead` asks of one series.
struct LeadRule {
  int periods = 0;
  bool is_last = false;
};

// These throw InputError. A vector has an entry for each series of `whole`, and `plain` is the
// set-up of a run on those at its frequency.

DateSpan kept_days(const Options& options);
int run_frequency(const PanelData& whole, const Options& options);
std::vector<Summary> read_conversions(const PanelData& whole, const Options& options);
std::vector<Role> roles_in(const Setup& plain, const PanelData& whole);
std::vector<LeadRule> read_leads(const Setup& plain, std::span<const Role> roles);

}  // namespace aggcast
