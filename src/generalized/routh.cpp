#include "generalized/routh.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "core/instruction-set.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "generalized/grid.h"
#include "generalized/kernel.h"
#include "generalized/model.h"

namespace trophodyn {
namespace {

constexpr int kMostProducers = 12;

int count_producers(const GeneralizedModel& model) {
  const auto produces = [&](int i) { return model.species[i].production_share != 0; };
  return static_cast<int>(std::count_if(model.main.begin(), model.main.end(), produces));
}

}  // namespace

bool shares_polynomials(const GeneralizedModel& model) {
  return count_producers(model) <= kMostProducers;
}

void RouthPlan::set_model(GeneralizedModel& model, const ExponentGrid& grid) {
  const int size = static_cast<int>(model.main.size());
  const auto species = [&](int row) -> const GeneralizedSpecies& {
    return model.species[model.main[row]];
  };
  // Fast species go first, so that their rounding errors are not handed down to the slow; and time
  // is in a middling unit, so that products of many eigenvalues stay in range.
  std::vector<int> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](int a, int b) {
    return species(a).turnover != species(b).turnover ? species(a).turnover > species(b).turnover
                                                      : a < b;
  });
  double exponent = 0;
  for (int row = 0; row < size; ++row) exponent += std::logb(species(row).turnover);
  const double unit = std::exp2(-std::round(exponent / size));

  grid.apply(model, 0, 1, 0);
  const Matrix linear = jacobian(model);
  grid.apply(model, 0, 2, 0);
  const Matrix quadratic = jacobian(model);
  base_.resize(linear.values.size());
  by_feeding_.resize(linear.values.size());
  by_mortality_.resize(size);
  by_production_.resize(size);
  root_turnover_.resize(size);
  producers_ = count_producers(model);
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) {
      base_[j * size + i] = unit * linear(order[i], order[j]);
      by_feeding_[j * size + i] = unit * quadratic(order[i], order[j]) - base_[j * size + i];
    }
    const GeneralizedSpecies& one = species(order[j]);
    const double turnover = unit * one.turnover;
    by_mortality_[j] = -turnover * one.mortality_share;
    by_production_[j] = turnover * one.production_share;
    root_turnover_[j] = std::sqrt(turnover);
  }
  points_per_job_ = shares_polynomials(model) ? kMaxPoints : 1;
  similarity_.clear();
  job_.size = size;
  job_.base = base_.data();
  job_.by_feeding = by_feeding_.data();
  job_.by_mortality = by_mortality_.data();
  job_.by_production = by_production_.data();
}

// Scaling by the root of turnover balances the matrix. The irregular factor beside it differs from
// node to node, so that no two share their rounding errors.
void RouthPlan::extend_similarity() {
  const int size = job_.size;
  for (int node = static_cast<int>(similarity_.size()) / (2 * size); node < job_.node_count;
       ++node) {
    similarity_.resize(2 * size * (node + 1));
    double* scale = similarity_.data() + 2 * size * node;
    for (int i = 0; i < size; ++i) {
      const std::uint32_t count = node * size + i + 1;
      const std::uint32_t hash = count * count * 2654435761U;
      scale[i] = root_turnover_[i] * (1 + 0x1p-34 * hash);
      scale[size + i] = 1 / scale[i];
    }
  }
  job_.similarity = similarity_.data();
}

// Barycentric interpolation on Chebyshev's extreme points, with one node to spare. The same
// alternating weights sum any polynomial of lower degree to 0.
void RouthPlan::set_points(const ExponentGrid& grid, std::size_t first, int count) {
  points_.assign(count, 0);
  if (!grid.production.empty()) std::copy_n(&grid.production[first], count, points_.begin());
  const auto [low, high] = std::minmax_element(points_.begin(), points_.end());
  const bool constant = *low == *high || producers_ == 0;
  const int nodes = constant ? 2 : producers_ + 2;
  nodes_.resize(nodes);
  residual_weights_.resize(nodes);
  for (int node = 0; node < nodes; ++node) {
    nodes_[node] = *low + (*high - *low) * (1 - std::cos(kPi * node / (nodes - 1))) / 2;
    residual_weights_[node] = node % 2 == 0 ? 1 : -1;
  }
  nodes_.back() = *high;
  residual_weights_.front() /= 2;
  residual_weights_.back() /= 2;

  weights_.assign(count * nodes, constant ? 0.5 : 0);
  for (int point = 0; point < count && !constant; ++point) {
    double* weights = &weights_[point * nodes];
    const auto match = std::find(nodes_.begin(), nodes_.end(), points_[point]);
    if (match != nodes_.end()) {
      weights[match - nodes_.begin()] = 1;
      continue;
    }
    double sum = 0;
    for (int node = 0; node < nodes; ++node) {
      sum += weights[node] = residual_weights_[node] / (points_[point] - nodes_[node]);
    }
    for (int node = 0; node < nodes; ++node) weights[node] /= sum;
  }
  job_.node_count = nodes;
  job_.nodes = nodes_.data();
  job_.residual_weights = residual_weights_.data();
  job_.point_count = count;
  job_.points = points_.data();
  job_.weights = weights_.data();
  extend_similarity();
}

const PolynomialJob& RouthPlan::job(const ExponentGrid& grid, std::size_t first_line, int count) {
  for (int lane = 0; lane < kMaxLanes; ++lane) {
    const std::size_t line = first_line + std::min(lane, count - 1);
    job_.saturation[lane] = grid.feeding_at(line) - 1;
    job_.mortality[lane] = grid.mortality_at(line);
  }
  return job_;
}

std::size_t RouthPlan::scratch_size() const {
  return scratch_registers(job_.size, job_.node_count);
}

}  // namespace trophodyn
