#include "run/simulate.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <utility>
#include <vector>

#include "core/error.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/quadrature.h"
#include "core/vector.h"
#include "model/layout.h"
#include "model/model.h"
#include "run/control.h"
#include "run/demography.h"
#include "run/run-settings.h"
#include "run/runner.h"
#include "solver/integrator.h"
#include "terms/control.h"

namespace trophodyn {
namespace {

// Each variable's biomass and catch, summed over the time that a run has passed.
class Totals {
 public:
  Totals(Runner& runner, const RunSettings& settings, const Interrupt& interrupt)
      : biomass(runner.model().size),
        caught(runner.model().size),
        runner_(runner),
        settings_(settings),
        interrupt_(interrupt) {}

  // Gauss quadrature on the dense output. A stretch that is a small part of the solver's step, over
  // which little changes, needs fewer than three points to be well within the tolerance.
  void add(double from, double to) {
    const Integrator& integrator = runner_.integrator();
    const double change = fastest_rate() * (to - from);
    const double part = (to - from) / (integrator.time() - integrator.previous_time());
    const double square = std::pow(std::max(change, part), 2);
    const double allowed = settings_.control.tolerance / 10;
    if (square / 24 < allowed) return add_point((from + to) / 2, to - from);
    if (square * square / 4320 < allowed) {
      for (const double node : kTwoGaussNodes)
        add_point(from + node * (to - from), (to - from) / 2);
      return;
    }
    // Over each piece, no species that matters changes by more than a third. In logarithms, steady
    // growth takes steps of any length.
    const int pieces = 1 + static_cast<int>(std::min(1e5, change / 0.3));
    const double width = (to - from) / pieces;
    for (int piece = 0; piece < pieces; ++piece) {
      if (piece % 1024 == 1023) interrupt_();
      for (int node = 0; node < 3; ++node) {
        add_point(from + (piece + kGaussNodes[node]) * width, kGaussWeights[node] * width);
      }
    }
  }

  Vector biomass, caught, itemised;

 private:
  // Of the species that are not too rare to count, in the solver's last step.
  double fastest_rate() {
    const Integrator& integrator = runner_.integrator();
    if (std::exchange(measured_step_, integrator.counts().steps) == integrator.counts().steps) {
      return fastest_;
    }
    const Vector &state = integrator.state(), &slope = integrator.slope();
    const double length = integrator.time() - integrator.previous_time();
    fastest_ = 0;
    for (std::size_t k = 0; k < runner_.living().size(); ++k) {
      const double highest = state[k] + std::max(0.0, -slope[k]) * length;
      if (highest > -690) fastest_ = std::max(fastest_, std::abs(slope[k]));
    }
    return fastest_;
  }

  void add_point(double time, double duration) {
    const std::vector<int>& living = runner_.living();
    runner_.integrator().interpolate(time, coordinates_);
    if (settings_.integrals) {
      rates_.resize(living.size());
      runner_.solver_layout().expand(coordinates_.data(), rates_);
      for (std::size_t k = 0; k < living.size(); ++k) biomass[living[k]] += duration * rates_[k];
    }
    if (!settings_.catches) return;
    runner_.catches_at(time, coordinates_.data(), rates_);
    for (std::size_t k = 0; k < living.size(); ++k) caught[living[k]] += duration * rates_[k];
    const std::size_t items = rates_.size() - living.size();
    if (itemised.size() < items) itemised.resize(items);
    for (std::size_t k = 0; k < items; ++k) {
      itemised[k] += duration * rates_[living.size() + k];
    }
  }

  Runner& runner_;
  const RunSettings& settings_;
  const Interrupt& interrupt_;
  Vector coordinates_, rates_;  // by living variable
  std::int64_t measured_step_ = -1;
  double fastest_ = 0;
};

void write_row(Matrix& matrix, int row, const Vector& values) {
  for (int i = 0; i < matrix.cols; ++i) matrix(row, i) = values[i];
}

}  // namespace

Run simulate(const Model& model, const RunSettings& settings, const Interrupt& interrupt) {
  const auto size = static_cast<std::size_t>(model.size);
  require(!settings.times.empty() && settings.initial.size() == size &&
              settings.extinction.size() == size && settings.usual.size() == size,
          "A run needs times, and a start and an extinction threshold for each species.");
  const bool is_controlled = settings.survey_seed && has_open_control(model);
  std::optional<Model> own;
  if (is_controlled || !settings.individual.empty()) own = model;
  std::optional<Controller> controller;
  std::optional<Demography> demography;
  if (own && is_controlled) controller.emplace(*own, settings);
  if (own && !settings.individual.empty())
    demography.emplace(*own, settings, is_controlled, interrupt);
  Runner runner(own ? *own : model, settings, logarithms(settings.initial), interrupt);
  const auto solve = [&](double time) {
    if (controller) return controller->advance(runner, time);
    runner.advance(time, demography ? time : kInfinity);
  };
  Totals totals(runner, settings, interrupt);
  if (settings.integrals || settings.catches) {
    runner.on_pass = [&](double from, double to) { totals.add(from, to); };
  }

  Run run;
  const int rows = static_cast<int>(settings.times.size());
  run.log_biomass = Matrix(rows, model.size);
  if (settings.integrals) run.integrals = Matrix(rows, model.size);
  if (settings.catches) run.catches = Matrix(rows, model.size);
  for (const double time : settings.times) {
    if (demography) {
      demography->advance(runner, time, solve);
    } else {
      solve(time);
    }
    if (runner.time() < time) break;
    write_row(run.log_biomass, run.reached, runner.log_biomass());
    if (demography)
      write_row(run.log_biomass, run.reached, demography->rounded(runner.log_biomass()));
    write_row(run.integrals, run.reached, totals.biomass);
    if (run.itemised.cols == 0)
      run.itemised = Matrix(rows, static_cast<int>(totals.itemised.size()));
    write_row(run.itemised, run.reached, totals.itemised);
    write_row(run.catches, run.reached++, totals.caught);
  }
  record_end(runner, run);
  if (controller) run.decisions = controller->decisions();
  return run;
}

void record_end(Runner& runner, Run& run) {
  static_cast<RunReport&>(run) = runner.report();
  std::stable_sort(run.extinctions.begin(), run.extinctions.end(),
                   [](const Extinction& a, const Extinction& b) { return a.time < b.time; });
  run.end_time = runner.time();
  run.final_biomass = exponentials(runner.log_biomass());
  run.sliding = runner.is_sliding();
  run.counts = runner.integrator().counts();
}

}  // namespace trophodyn
