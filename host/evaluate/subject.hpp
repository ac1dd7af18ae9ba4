#pragma once

#include "host/evaluate/setup.hpp"

namespace aggcast {

/// What a strategy must forecast to answer the question, which must outlive the plan.
Subject subject_of(const Question& question);

}  // namespace aggcast
