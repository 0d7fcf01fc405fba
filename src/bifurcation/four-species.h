// The food chain and omnivorous web of Awender (2023, eqs. 3.15 to 3.18).
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "core/vector.h"
#include "model/model.h"
#include "stability/spectrum.h"
#include "terms/production.h"

namespace trophodyn {

struct FourSpecies {
  Production production;
  double growth;              // D; NaN for the value that makes production 1 at biomass 1
  double capacity;            // K
  double shape;               // R or b
  double intake;              // A
  double half_saturation;     // H
  double omnivory;            // c
  double assimilation;        // r
  double mortality_exponent;  // p
};

Model four_species_model(const FourSpecies& settings);

// The settings that give this model, if any do.
std::optional<FourSpecies> as_four_species(const Model& model);

// At a steady state the basal biomass fixes the other three, which leaves one equation in one
// unknown. The solver keeps the values of production on its grid for as long as the settings of
// production do not change.
class FourSpeciesSolver {
 public:
  // The positive steady states, by rising basal biomass.
  std::vector<Vector> solve(const FourSpecies& settings);
  // Valid until the next call.
  const Model& model_for(const FourSpecies& settings);

 private:
  void prepare(const FourSpecies& settings);
  double basal_biomass(double position) const;
  std::array<double, 4> state_at(double basal, double production) const;
  double top_imbalance(const std::array<double, 4>& state) const;

  FourSpecies settings_{};
  Model model_;
  Producer producer_;  // with D = 1
  Vector basal_, production_, imbalance_;
};

struct SurveyPoint {
  int model;
  int coexisting;
  StabilityClass verdict;
  std::string signature;
  std::array<double, 12> measures;  // as in kSurveyMeasures
};

constexpr std::array<const char*, 12> kSurveyMeasures{
    "leading",          "x1",       "x2",       "x3",       "x4",           "production_exponent",
    "feeding_exponent", "feeding2", "feeding3", "feeding4", "loss_share23", "diet_share42"};

// Appends a point for each positive steady state of model number `model`.
void survey(const FourSpecies& settings, int model, FourSpeciesSolver& solver,
            std::vector<SurveyPoint>& points);

}  // namespace trophodyn
