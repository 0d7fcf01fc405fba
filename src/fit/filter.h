// The extended Kalman filter, in log biomass. A Runner moves the expected state and its covariance
// from one time of observation to the next, where each observation corrects them in turn.
#pragma once

#include <array>
#include <cstdint>

#include "core/interrupt.h"
#include "core/settings.h"
#include "core/vector.h"
#include "fit/likelihood.h"
#include "fit/problem.h"
#include "fit/series.h"
#include "fit/slots.h"
#include "solver/integrator.h"

namespace trophodyn {

// Standard deviations of log biomass, by species. The process error is per square root of time.
struct ErrorSizes {
  ErrorSizes(const Settings& settings, int species, int count)
      : process(settings.group("process"), species, count),
        observation(settings.group("observation"), species, count) {}

  BySpecies process, observation;
};

// Which observations of the same series are used to predict a row.
enum class Given : std::uint8_t { earlier_rows, earlier_times, own_time, all };
inline constexpr std::array kGivenNames{"rows", "forecast", "filtered", "smoothed"};

// By row: the expected logarithm of the observation, and the variance of the state and of the
// observation about it. They are NaN from where a run diverges or fails.
struct Track {
  Prediction mean;
  Prediction variance;  // of both errors together
  Vector state_variance;
};

class Filter {
 public:
  Filter(const FitProblem& problem, const Settings& errors)
      : problem_(problem), errors_(errors, problem.species(), problem.unknowns().count()) {}

  // The slopes are finite differences of the whole filter, one task for each unknown. Exact slopes
  // would need the model's second derivatives, and as much work.
  Track track(const Vector& x, const SolverControl& control, Given given, bool with_slopes,
              const ForEach& for_each) const;

 private:
  Track run(const Vector& x, const SolverControl& control, Given given,
            const Interrupt& interrupt) const;

  const FitProblem& problem_;
  ErrorSizes errors_;
};

}  // namespace trophodyn
