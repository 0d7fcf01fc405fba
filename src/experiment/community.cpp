#include "experiment/community.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "core/column.h"
#include "core/error.h"
#include "core/interrupt.h"
#include "core/linear.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "experiment/keystone.h"
#include "experiment/recovery.h"
#include "experiment/removal-dynamic.h"
#include "experiment/removal.h"
#include "model/kernel.h"
#include "model/model.h"
#include "run/extra-growth.h"
#include "run/run-settings.h"
#include "run/runner.h"
#include "run/settle.h"
#include "stability/lyapunov.h"

namespace trophodyn {
namespace {

// The most steps of the solver in each of the many runs that follow a press or a removal.
constexpr double kStepBudget = 1e5;

class Community {
 public:
  Community(const Model& model, RunSettings settings, const Interrupt& interrupt)
      : model_(model), settings_(std::move(settings)), interrupt_(interrupt) {
    const Outcome end = run_to_outcome(model, settings_, {settings_.initial}, 0, {}, interrupt);
    require(end.status == RunStatus::completed,
            "The run diverged or failed, so no community is left to measure. Add self-limitation.");
    settled = end.settled;
    is_at_rest = is_resting(model, end);
    settings_.initial = end.biomass;
    settings_.control.max_steps = kStepBudget;
    for (int i = 0; i < model.species; ++i) {
      if (model.is_alive(i) && !model.is_constant(i) && end.biomass[i] > 0) survivors.push_back(i);
    }
  }

  // Those of recovery(), and then the resilience, the invariability and the three of a press.
  Vector local_measures();
  Vector removal_measures();

  std::vector<int> survivors;
  bool settled, is_at_rest;

 private:
  const Vector& biomass() const { return settings_.initial; }
  bool tolerates(const Vector& births, double share);
  double tolerance(const Vector& births);

  const Model& model_;
  RunSettings settings_;
  const Interrupt& interrupt_;
};

Vector Community::local_measures() {
  Vector found(9, kMissing);
  if (!is_at_rest || survivors.empty()) return found;
  Kernel kernel(model_);
  const SteadyJacobian steady(model_, kernel, biomass());
  overlay(found, recovery(steady, interrupt_));
  if (std::isnan(found[0])) return found;
  const Matrix slopes = steady.of_survivors();
  found[4] = 1 / found[0];
  found[5] = invariability(slopes, steady.outer_among(steady.survivors), interrupt_);

  // The press kills a share of each species' births, so it has no unit.
  Vector births, deaths, shift;
  kernel.gains_and_losses(0, biomass(), births, deaths);
  const auto is_survivor = [&](int i) {
    return std::binary_search(survivors.begin(), survivors.end(), i);
  };
  for (const int i : steady.variables) shift.push_back(is_survivor(i) ? births[i] : 0);
  shift = DenseLu(slopes).solve_refined(slopes, shift);
  double relative = 0, total = 0;
  for (std::size_t k = 0; k < shift.size(); ++k) {
    if (!is_survivor(steady.variables[k])) continue;
    relative += std::abs(shift[k]) / biomass()[steady.variables[k]];
    total += shift[k];
  }
  found[6] = total / sum(select(biomass(), survivors));
  found[7] = relative / static_cast<double>(survivors.size());
  found[8] = tolerance(births);
  return found;
}

bool Community::tolerates(const Vector& births, double share) {
  auto growth = std::make_shared<Vector>(model_.species);
  for (const int i : survivors) (*growth)[i] = -share * births[i] / biomass()[i];
  Model pressed = model_;
  add_extra_growth(pressed, std::move(growth));
  const Outcome end = run_to_outcome(pressed, settings_, {biomass()}, 0, {}, interrupt_);
  settled = settled && end.settled;
  return std::all_of(survivors.begin(), survivors.end(), [&](int i) { return end.biomass[i] > 0; });
}

// The press is quadrupled until a species is lost, and the last interval is then halved eight
// times.
double Community::tolerance(const Vector& births) {
  double low = 0, high = 1e-3;
  for (; tolerates(births, high); high *= 4) {
    if (high > 1e3) return kInfinity;
    low = high;
  }
  for (int round = 0; round < 8; ++round) {
    const double middle = (low + high) / 2;
    (tolerates(births, middle) ? low : high) = middle;
  }
  return (low + high) / 2;
}

Vector Community::removal_measures() {
  Vector means(3, survivors.size() < 2 ? kMissing : 0);
  if (survivors.size() < 2) return means;
  DynamicRemoval experiment(model_, settings_, 0);
  const Sequel start = experiment.start(interrupt_);
  for (std::size_t k = 0; k < experiment.controls().size(); ++k)
    experiment.run_control(k, interrupt_);
  const auto count = static_cast<double>(survivors.size());
  for (const int i : survivors) {
    const Impact impact = removal_impact(model_, experiment, start.alive, i, interrupt_);
    if (!impact.failure.empty()) return Vector(3, kMissing);
    settled = settled && impact.settled;
    means[0] += static_cast<double>(impact.lost.size()) / count;
    means[1] += std::abs(impact.biomass_change) / count;
    means[2] += impact.dissimilarity / count;
  }
  return means;
}

}  // namespace

std::vector<Column> community_columns() {
  std::vector<Column> columns{{"survivors", Column::count}, {"at_rest", Column::flag}};
  for (const Column& column : recovery_columns()) columns.push_back(column);
  for (const char* name :
       {"resilience", "invariability", "press_total", "press_change", "press_tolerance",
        "removal_losses", "removal_total", "removal_change"}) {
    columns.push_back({name});
  }
  columns.push_back({"settled", Column::flag});
  return columns;
}

Vector community_stability(const Model& model, RunSettings settings, const Interrupt& interrupt) {
  Community community(model, std::move(settings), interrupt);
  Vector row{static_cast<double>(community.survivors.size()), community.is_at_rest ? 1.0 : 0.0};
  for (const double value : community.local_measures()) row.push_back(value);
  for (const double value : community.removal_measures()) row.push_back(value);
  row.push_back(community.settled ? 1 : 0);
  return row;
}

}  // namespace trophodyn
