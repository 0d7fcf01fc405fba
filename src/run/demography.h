// Demographic noise. Every gain of biomass counts as births of whole individuals, and every loss as
// deaths.
//
// A species with few individuals is held constant in the Runner, and changes here by one birth or
// death at a time (Gillespie 1977). If every species has few individuals, the method is exact. A
// species with many individuals follows its equation, plus a noise with the variance of its births
// and deaths, which is held over each step. Where both kinds meet, a step takes the solver halfway,
// then makes all its births and deaths, and then takes the solver on (Strang 1968).
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "core/interrupt.h"
#include "core/random.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "model/model.h"
#include "run/run-settings.h"
#include "run/runner.h"

namespace trophodyn {

// Has a run count individuals, as a request's group `demography` asks. It rounds the start to whole
// individuals, and makes each threshold of extinction at least half an individual.
void count_individuals(const Model& model, const Settings& request, Random& random,
                       RunSettings& settings);

class Demography {
 public:
  // Takes the Runner to a time, and no step of the solver further.
  using Advance = std::function<void(double time)>;

  // Gives the model a term for the noise. If the model `is_steered` from outside, the exact method
  // is never used, even when every species has few individuals.
  Demography(Model& model, const RunSettings& settings, bool is_steered,
             const Interrupt& interrupt);

  void advance(Runner& runner, double time, const Advance& solve);
  // The log biomass of the nearest whole number of individuals.
  Vector rounded(Vector log_biomass) const;

 private:
  void read(Runner& runner);
  void sort_species(Runner& runner);
  void write(Runner& runner);
  void renew_kernel(const Runner& runner);
  void find_rates(double time);
  double usable_step(double time);
  void shake(Runner& runner, double step);
  // Makes the births and deaths of the species with few individuals between two times, and returns
  // the time reached. With `may_stop`, it stops as soon as one of those species has many
  // individuals.
  double jump(Runner& runner, double from, double to, bool may_stop);

  const RunSettings& settings_;
  const Vector& individual_;
  Random& random_;
  const Interrupt& interrupt_;
  bool may_be_exact_;
  std::shared_ptr<Vector> noise_;

  std::optional<Kernel> kernel_;
  int edition_ = -1;
  std::vector<bool> present_;  // as the kernel was rewired for

  std::vector<int> few_, many_;
  std::vector<bool> is_few_;
  bool has_continuous_ = false;  // some variable changes that is not one of the few
  Vector biomass_, count_, lost_at_, gains_, losses_, hazards_, paces_;
  unsigned jumps_ = 0;
};

}  // namespace trophodyn
