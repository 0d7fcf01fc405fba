#include "run/simulate.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <optional>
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
  Totals(Runner& runner, bool with_catch, const Interrupt& interrupt)
      : biomass(runner.model().size),
        caught(runner.model().size),
        runner_(runner),
        with_catch_(with_catch),
        interrupt_(interrupt) {}

  // Three-point Gauss quadrature on the dense output.
  void add(double from, double to) {
    const int pieces = pieces_between(from, to);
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
  // Over each piece, no species that matters changes by more than a third. In logarithms, steady
  // growth takes steps of any length.
  int pieces_between(double from, double to) const {
    const Integrator& integrator = runner_.integrator();
    double fastest = 0;
    for (std::size_t k = 0; k < runner_.living().size(); ++k) {
      const double rate = integrator.slope()[k];
      const double highest =
          integrator.state()[k] + std::max(0.0, -rate) * (integrator.time() - from);
      if (highest > -690) fastest = std::max(fastest, std::abs(rate));
    }
    return 1 + static_cast<int>(std::min(1e5, fastest * (to - from) / 0.3));
  }

  void add_point(double time, double duration) {
    const std::vector<int>& living = runner_.living();
    runner_.integrator().interpolate(time, coordinates_);
    rates_.resize(living.size());
    runner_.solver_layout().expand(coordinates_.data(), rates_);
    for (std::size_t k = 0; k < living.size(); ++k) biomass[living[k]] += duration * rates_[k];
    if (!with_catch_) return;
    runner_.catches_at(time, coordinates_.data(), rates_);
    for (std::size_t k = 0; k < living.size(); ++k) caught[living[k]] += duration * rates_[k];
    const std::size_t items = rates_.size() - living.size();
    if (itemised.size() < items) itemised.resize(items);
    for (std::size_t k = 0; k < items; ++k) {
      itemised[k] += duration * rates_[living.size() + k];
    }
  }

  Runner& runner_;
  bool with_catch_;
  const Interrupt& interrupt_;
  Vector coordinates_, rates_;  // by living variable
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
  Totals totals(runner, settings.catches, interrupt);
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
