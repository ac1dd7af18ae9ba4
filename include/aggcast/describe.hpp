// What the data, the library and the machine hold.
#pragma once

#include <string>
#include <string_view>

#include <aggcast/panel.hpp>
#include <aggcast/result.hpp>

namespace aggcast {

/// What was read, and what looks wrong. The tables are `series` and `values`.
[[nodiscard]] AGGCAST_API Result inspect(const Panel& panel);

/// For people: every model, strategy and preset, or the keys and source of the one named.
/// @throws InputError for an unknown name.
[[nodiscard]] AGGCAST_API std::string models(std::string_view name = {});

/// The back ends, and why any cannot be used, in the table `devices`.
[[nodiscard]] AGGCAST_API Result devices();
/// The same, and the table `checks`: every kernel that has a GPU version, run on each device and
/// compared with the CPU.
[[nodiscard]] AGGCAST_API Result check_devices();

[[nodiscard]] AGGCAST_API std::string_view version();

}  // namespace aggcast
