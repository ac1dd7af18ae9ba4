#include "host/comparison/distributions.hpp"

#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numbers>

namespace aggcast::comparison {
namespace {

namespace policies = boost::math::policies;
using InDoubles = policies::policy<policies::promote_double<false>>;
using Student = boost::math::students_t_distribution<double, InDoubles>;

}  // namespace

double normal_tail(double statistic) { return std::erfc(statistic / std::numbers::sqrt2) / 2; }

double student_tail(double statistic, int degrees_of_freedom) {
  return cdf(Student(degrees_of_freedom), -statistic);
}

double normal_point(double tail) {
  return std::numbers::sqrt2 * boost::math::erfc_inv(2 * tail, InDoubles());
}

double student_point(double tail, int degrees_of_freedom) {
  return -quantile(Student(degrees_of_freedom), tail);
}

}  // namespace aggcast::comparison
