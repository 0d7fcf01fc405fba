#pragma once

#include <cstdint>
#include <vector>

#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "model/model.h"
#include "solver/integrator.h"
#include "solver/stepper.h"

namespace trophodyn {

// Sets a species' biomass to factor * biomass + amount, or, with a `model`, changes the equations.
// Output at the time of an event shows the state after it.
struct Event {
  double time;
  int species = -1;
  double factor = 1;
  double amount = 0;
  const Model* model = nullptr;
};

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
  Vector extinction;  // by species; 0 is none. A pool has none.
  double divergence = kInfinity;
  SolverControl control;
  std::vector<Event> events;  // in order of time
  bool integrals = false;
  bool catches = false;
  Dips* dips = nullptr;
};

// The model's own start (else its equilibrium, else ones) unless `initial` is given, and thresholds
// that scale with that. `times` is left to the caller.
RunSettings default_settings(const Model& model, const Vector& initial = {});

// The biomass below which a species counts as extinct by default. One that starts rarer than that
// was meant to invade, so its threshold follows its start.
double usual_threshold(double start, double usual);

// Puts a user's extinction thresholds over the defaults, but for those that are NaN and the pools.
void set_thresholds(RunSettings& settings, const Model& model, const Vector& given);

enum class RunStatus : std::uint8_t { completed, diverged, failed };

const char* status_name(RunStatus status);

struct Extinction {
  int species;
  double time;
};

struct Run {
  RunStatus status = RunStatus::completed;
  StepOutcome failure = StepOutcome::taken;
  bool overdrawn = false;  // it failed because an open variable would have turned negative
  // The variable that diverged or was overdrawn, or that changed fastest when the solver failed.
  int culprit = -1;
  double end_time = 0;
  Vector final_biomass;
  // Time by species; only the first `reached` rows are filled. An absent species is -infinity.
  int reached = 0;
  Matrix log_biomass;
  Matrix integrals;  // of biomass since the start, if asked for
  Matrix catches;    // likewise
  // A species goes extinct at its threshold, or when an event leaves none of it.
  std::vector<Extinction> extinctions;
  SolverCounts counts;
};

// Throws if it cannot go on because a formula gives no number.
Run simulate(const Model& model, const RunSettings& settings, const Interrupt& interrupt);

}  // namespace trophodyn
