#pragma once

namespace aggcast::comparison {

/// The probability of a value above `statistic`.
double normal_tail(double statistic);
double student_tail(double statistic, int degrees_of_freedom);

/// The value above which lies the probability `tail`.
double normal_point(double tail);
double student_point(double tail, int degrees_of_freedom);

}  // namespace aggcast::comparison
