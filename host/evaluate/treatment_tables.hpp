// What was done to the data, and what perhaps should be.
#pragma once

#include <string>
#include <vector>

#include <aggcast/table.hpp>

#include "host/evaluate/setup.hpp"
#include "host/plan/treated_view.hpp"

namespace aggcast {

/// `series,treatment,date,first_origin,last_origin`.
Table treatments_table(const TreatmentLog& log);

/// Of the values that were replaced, and under `--outliers warn` of the outliers that were not.
std::vector<std::string> treatment_warnings(const Setup& setup, const TreatmentLog& log);

}  // namespace aggcast
