// Environmental noise: dB = (rates) dt + sigma B dW, in Ito's sense.
//
// Over each short step the noise is held as a constant addition to growth, and the usual solver
// follows the model through it. That converges as the step shrinks (Wong and Zakai 1965), and is
// stable however stiff the model is. Whether a species touched its threshold within a step is drawn
// afterwards.
//
// Noise may instead act on one rate. It then multiplies that rate by a lognormal factor with a mean
// of 1, which is held over each step too.
#pragma once

#include <string>

#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/random.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/model.h"
#include "run/run-settings.h"
#include "run/simulate.h"

namespace trophodyn {

struct Noise {
  // From the list that noise_settings() makes in R.
  Noise(const Settings& settings, int size);
  // From a measure's settings, which have one strength and one correlation for all species.
  Noise(const Settings& settings, const Model& model, const RunSettings& run);

  Vector strength;  // sigma, by variable
  Vector turnover;  // by variable: its gains, and so its losses, per unit biomass
  Matrix mixing;    // times its transpose, the correlation between variables; empty for none
  double correlation_time, step;
  std::string rate;  // the parameter that it acts on; empty for growth
};

// The model whose run is the expected log biomass under noise of this `strength`, to first order.
// Ito's noise keeps the mean biomass, so it lowers the growth of the logarithm by strength^2 / 2.
Model with_noise_drift(Model model, const Vector& strength);

// A run with whatever chance and rewiring a request asks for: the groups `rewiring` and
// `demography`, and `noise` unless that is null.
Run simulate(const Model& model, RunSettings settings, const Settings& request, const Noise* noise,
             Random& random, const Interrupt& interrupt);

}  // namespace trophodyn
