#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/random.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/model.h"
#include "run/scenario.h"
#include "solver/integrator.h"
#include "web/rewiring.h"

namespace trophodyn {

// Fluctuations that are too quick for the solver to follow, but may still reach a threshold.
class Dips {
 public:
  virtual ~Dips() = default;

  // The end of the stretch that holds this time.
  virtual double stretch_end(double time) const = 0;
  // Draws whether a species touched its threshold, given its log distances above it at two times.
  virtual bool touched(int species, double before, double after, double elapsed) = 0;
};

struct RunSettings {
  Vector times;  // rising; the run starts at the first
  Vector initial;
  Vector usual;       // a positive biomass by species, which gives the Layout its scale
  Vector extinction;  // by variable; 0 is none. Only a population has one.
  double divergence = kInfinity;
  SolverControl control;
  const Scenario* scenario = nullptr;
  bool integrals = false;
  bool catches = false;
  Dips* dips = nullptr;
  // For the errors of any control rules. A client that gives none cannot run a model with rules.
  std::optional<int> survey_seed;
  std::shared_ptr<const Rewiring> rewiring;
  // For demographic noise, which only simulate() carries out: the biomass of one individual by
  // species, or 0 for one that is not counted. It needs the stream too.
  Vector individual;
  Random* random = nullptr;
};

// The model's own start (else its equilibrium, else ones) unless `initial` is given, and thresholds
// that scale with that. `times` is left to the caller.
RunSettings default_settings(const Model& model, const Vector& initial = {});

// The biomass below which a species counts as extinct by default. A species that starts rarer than
// the usual threshold was meant to invade, so its threshold follows its start.
double usual_threshold(double start, double usual);

// Replaces the default extinction thresholds by a user's, except where the user's is NaN. A
// variable that is not alive gets no threshold.
void set_thresholds(RunSettings& settings, const Model& model, const Vector& given);

// The masses that a request gives by species, or else the model's.
Vector masses_for(const Model& model, const Settings& request);
// The rewiring of a model's links that a request asks for; null if it asks for none.
std::shared_ptr<const Rewiring> rewiring_of(const Model& model, const Settings& request);
// By variable: is it there to be eaten? A pool counts as present even while empty, provided that it
// is open and so can fill.
std::vector<bool> present_variables(const Model& model, const Vector& biomass);
// The model with its links rewired, as a run with these settings would have them at a state.
Model rewired(Model model, const RunSettings& settings, const Vector& biomass);

}  // namespace trophodyn
