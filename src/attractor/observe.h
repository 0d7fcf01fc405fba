#pragma once

#include <cstdint>
#include <vector>

#include "attractor/peaks.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "model/layout.h"
#include "model/model.h"
#include "run/run-settings.h"

namespace trophodyn {

// Where a run is. Absent species have a log biomass of minus infinity.
struct RunPosition {
  double time = 0;
  Vector log_biomass;
  // Displacements by species, one after another; empty until the first observation.
  Vector displacements;
};

struct ObserveSettings {
  double interval;  // between samples
  int intervals;
  int exponents;
  double prominence;
};

enum class Ending : std::uint8_t { completed, extinction, diverged, failed };

struct Observation {
  Ending ending = Ending::completed;
  double start = 0;
  double interval = 0;
  std::vector<int> species;       // those present and not constant
  Matrix samples;                 // coordinates: sample by `species`
  std::vector<PeakFinder> peaks;  // by `species`
  Matrix stretch;                 // log growth since the start: sample by displacement
  Layout layout;
  double resolution = 0;

  // Converts the coordinate of a sample or a peak to log biomass.
  double log_biomass(int variable, double coordinate) const {
    return layout.log_biomass(variable, coordinate, resolution);
  }
};

// Follows a model and its variational equations, and moves `position` along. It stops early at an
// extinction, since the equations then change. The thresholds and the solver's control are taken
// from `run`.
Observation observe(const Model& model, const RunSettings& run, const ObserveSettings& settings,
                    RunPosition& position, const Interrupt& interrupt);

struct LyapunovExponent {
  double value;
  double error;
};

// The mean slope of a column of `stretch`, with its standard error.
LyapunovExponent lyapunov_exponent(const Observation& observation, int column);

}  // namespace trophodyn
