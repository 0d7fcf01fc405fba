// One observed run of a model: an experiment, or a site.
#pragma once

#include <vector>

#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/settings.h"
#include "core/vector.h"
#include "fit/rates.h"
#include "fit/slots.h"
#include "model/model.h"
#include "model/variational.h"
#include "run/run-settings.h"
#include "run/scenario.h"
#include "solver/integrator.h"

namespace trophodyn {

struct Measurement {
  int row;  // among those of all the series
  double time;
  int species;
  int scale;     // the unknown that turns its biomass into its index, or -1
  double guide;  // the logarithm of what was seen; not finite if that cannot guide a run
  Observed quantity;
  double share;  // a rate's row is a mean over several times, each with this weight
};

struct Series {
  Series(const Settings& settings, int size, int count, int rows);

  double first_time;
  BySpecies start;
  Vector start_error;  // for a filter: the standard deviation of each log biomass at the start
  Vector usual;        // a positive biomass by species
  Scenario scenario;
  std::vector<Measurement> observations;  // by time
  // For each unknown, the unknown that this series uses. That is the same one, unless the unknown
  // has a separate value for each series.
  std::vector<int> own_unknown;
};

// A run of the series from its start to its last row, without thresholds of extinction.
RunSettings settings_of(const Series& series, const Model& model, const Vector& x,
                        const SolverControl& control);
// The `close_step` of such a run's tangents.
double close_step(const RunSettings& settings);

struct Following {
  SolverControl control;
  // At each observation, a run is moved this share of the way to it, in log biomass. That stops the
  // run from drifting out of phase with an observed cycle, which would give the fit false minima.
  double guidance = 0;
};

// The logarithm of each observation as the model has it, before any guidance there.
struct Prediction {
  Vector values;
  Matrix slopes;  // by observation and unknown; left empty if they are not wanted
};

// Fills in the series' rows, for the model and the influences that `x` gives. It is false if the
// run diverges or fails.
bool follow(const Series& series, const Model& model, const std::vector<Influence>& influences,
            const Vector& x, const Following& following, const Interrupt& interrupt,
            Prediction& out);

}  // namespace trophodyn
