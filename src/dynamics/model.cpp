#include "dynamics/model.h"

#include <cmath>

#include "dynamics/flow-kernel.h"

namespace trophodyn {

int Model::size() const { return flow() != nullptr ? flow()->size : lotka_volterra()->a.rows; }

bool Model::is_constant(int species) const {
  return flow() != nullptr && flow()->constant[species];
}

double Model::longest_period() const {
  double longest = 0;
  if (flow() == nullptr) return longest;
  for (const Forcing& term : flow()->forcing) {
    if (term.amplitude != 0) longest = std::max(longest, term.wave.period);
  }
  return longest;
}

std::unique_ptr<Kernel> make_kernel(const Model& model) {
  if (model.flow() != nullptr) return std::make_unique<FlowKernel>(*model.flow());
  return std::make_unique<LotkaVolterraKernel>(*model.lotka_volterra());
}

std::unique_ptr<Kernel> make_kernel(const Model& model, const std::vector<int>& kept) {
  if (model.flow() != nullptr)
    return std::make_unique<FlowKernel>(restrict_to(*model.flow(), kept));
  return std::make_unique<LotkaVolterraKernel>(restrict_to(*model.lotka_volterra(), kept));
}

std::vector<int> present_species(const Vector& biomass) {
  std::vector<int> present;
  for (std::size_t i = 0; i < biomass.size(); ++i) {
    if (biomass[i] > 0) present.push_back(static_cast<int>(i));
  }
  return present;
}

Vector derivatives(Kernel& kernel, const Vector& biomass, double time) {
  Vector rates = kernel.growth(time, biomass);
  for (int i = 0; i < kernel.size(); ++i) rates[i] *= biomass[i];
  return rates;
}

Matrix jacobian(const Model& model, Kernel& kernel, const Vector& biomass, double time) {
  const Vector growth = kernel.growth(time, biomass);
  Matrix result = kernel.growth_slopes(time, biomass);
  std::vector<int> variables;
  for (int j = 0; j < result.cols; ++j) {
    if (!model.is_constant(j)) variables.push_back(j);
    double* const column = &result(0, j);
    for (int i = 0; i < result.rows; ++i) column[i] = biomass[i] > 0 ? biomass[i] * column[i] : 0;
    column[j] += growth[j];
  }
  if (static_cast<int>(variables.size()) < result.cols) result = select(result, variables);
  return result;
}

Vector imbalance(Kernel& kernel, const Vector& biomass, double time) {
  Vector share = kernel.growth(time, biomass);
  const Vector turnover = kernel.turnover(time, biomass);
  for (int i = 0; i < kernel.size(); ++i) {
    share[i] = biomass[i] == 0 || share[i] == 0 ? 0 : std::abs(share[i]) / turnover[i];
  }
  return share;
}

}  // namespace trophodyn
