// What models see of a series, and the way back to its levels.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace aggcast {

/// In the order of FRED's transformation codes 1 to 7.
enum class Transform : std::uint8_t { none, diff, diff2, log, logdiff, logdiff2, popdiff };

std::span<const std::string> transform_names();
const std::string& name_of(Transform transform);
std::optional<Transform> transform_of_fred_code(int code);

/// What a user may ask for: the names above, `auto` and `codes`.
std::vector<std::string> transform_choices();
/// The transform that one of those choices means for a series with the file's `code`.
Transform chosen_transform(std::string_view choice, std::optional<Transform> code);

/// How many earlier levels one transformed value uses.
int order_of(Transform transform);
bool takes_log(Transform transform);

/// A level and the two before it, which is all that any transform looks at.
struct RecentLevels {
  double now, before, two_before;
};

/// NaN if a level that it needs is missing or outside its domain.
double apply(Transform transform, RecentLevels levels);
/// The level that follows `before` and has the transformed value `value`.
double undo(Transform transform, double value, double before, double two_before);

/// `apply` along a series. The first `order_of(transform)` results are NaN.
void apply(Transform transform, std::span<const double> levels, std::span<double> out);

}  // namespace aggcast
