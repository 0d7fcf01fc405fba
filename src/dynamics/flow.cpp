#include "dynamics/flow.h"

#include <cmath>

#include "core/error.h"

namespace trophodyn {
namespace {

// Where each item lands once those not kept are gone, or -1.
std::vector<int> new_positions(const std::vector<int>& kept, std::size_t count) {
  std::vector<int> position(count, -1);
  for (std::size_t k = 0; k < kept.size(); ++k) position[kept[k]] = static_cast<int>(k);
  return position;
}

// Keeps the pairs of which both species are kept, and returns which those are.
std::vector<int> restrict_pairs(const std::vector<int>& position, const std::vector<int>& first,
                                const std::vector<int>& second, std::vector<int>& new_first,
                                std::vector<int>& new_second) {
  std::vector<int> kept;
  for (std::size_t k = 0; k < first.size(); ++k) {
    if (position[first[k]] < 0 || position[second[k]] < 0) continue;
    kept.push_back(static_cast<int>(k));
    new_first.push_back(position[first[k]]);
    new_second.push_back(position[second[k]]);
  }
  return kept;
}

}  // namespace

FlowModel::FlowModel(int species)
    : size(species), production(species, Production::logistic), constant(species, false) {
  growth = crowding = mortality = self_limitation = interference = handling = Vector(species, 0);
  capacity = shape = intake = half_saturation = hill = Vector(species, 1);
  limitation_exponent = Vector(species, 2);
}

void FlowModel::add_link(int from, int to, double link_preference, double link_gain,
                         double link_loss) {
  resource.push_back(from);
  consumer.push_back(to);
  preference.push_back(link_preference);
  gain.push_back(link_gain);
  loss.push_back(link_loss);
}

void FlowModel::add_competition(int on, int by, double coefficient) {
  affected.push_back(on);
  competitor.push_back(by);
  strength.push_back(coefficient);
}

const std::vector<FlowParameter>& flow_parameters() {
  static const std::vector<FlowParameter> parameters = {
      {"growth", Per::species, &FlowModel::growth},
      {"crowding", Per::species, &FlowModel::crowding},
      {"capacity", Per::species, &FlowModel::capacity},
      {"shape", Per::species, &FlowModel::shape},
      {"mortality", Per::species, &FlowModel::mortality},
      {"self_limitation", Per::species, &FlowModel::self_limitation},
      {"limitation_exponent", Per::species, &FlowModel::limitation_exponent},
      {"intake", Per::species, &FlowModel::intake},
      {"half_saturation", Per::species, &FlowModel::half_saturation},
      {"interference", Per::species, &FlowModel::interference},
      {"handling", Per::species, &FlowModel::handling},
      {"hill", Per::species, &FlowModel::hill},
      {"preference", Per::link, &FlowModel::preference},
      {"gain", Per::link, &FlowModel::gain},
      {"loss", Per::link, &FlowModel::loss},
      {"strength", Per::competition, &FlowModel::strength}};
  return parameters;
}

FlowModel restrict_to(const FlowModel& model, const std::vector<int>& kept) {
  FlowModel part(static_cast<int>(kept.size()));
  for (int k = 0; k < part.size; ++k) {
    part.production[k] = model.production[kept[k]];
    part.constant[k] = model.constant[kept[k]];
  }
  const std::vector<int> position = new_positions(kept, model.size);
  const std::vector<int> kept_per[] = {
      kept, restrict_pairs(position, model.resource, model.consumer, part.resource, part.consumer),
      restrict_pairs(position, model.affected, model.competitor, part.affected, part.competitor)};
  for (const FlowParameter& parameter : flow_parameters()) {
    const std::vector<int>& items = kept_per[static_cast<int>(parameter.per)];
    part.*parameter.values = select(model.*parameter.values, items);
  }
  if (model.forcing.empty()) return part;
  const std::vector<int> position_per[] = {position,
                                           new_positions(kept_per[1], model.resource.size()),
                                           new_positions(kept_per[2], model.affected.size())};
  for (Forcing term : model.forcing) {
    term.index = position_per[static_cast<int>(term.parameter->per)][term.index];
    if (term.index >= 0) part.forcing.push_back(term);
  }
  return part;
}

FlowModel frozen_at(const FlowModel& model, double time) {
  FlowModel frozen = model;
  for (const Forcing& term : model.forcing) {
    (frozen.*term.parameter->values)[term.index] *= 1 + term.amplitude * term.wave.at(time);
  }
  frozen.forcing.clear();
  return frozen;
}

ValueAndSlope production_rate(const FlowModel& model, int species, double biomass) {
  const double r = model.growth[species];
  const double k = model.capacity[species];
  const double s = model.shape[species];
  const Production form = model.production[species];
  switch (form) {
    case Production::logistic:
      return {r - model.crowding[species] * biomass, -model.crowding[species]};
    case Production::exponential:
    case Production::exponential_map: {
      const double exponent = s * (k - biomass);
      const double raised = std::exp(exponent);
      return {r * (form == Production::exponential ? std::expm1(exponent) : raised),
              -r * s * raised};
    }
    case Production::bellows:
    case Production::bellows_map: {
      const double share = 1 / (1 + std::pow(biomass / k, s));
      const double slope = -share * share * s * std::pow(biomass / k, s - 1) / k;
      if (form == Production::bellows) return {r * (2 * share - 1), 2 * r * slope};
      const double scale = r / std::pow(k, s);
      return {scale * share, scale * slope};
    }
    case Production::allee: {
      const double mates = s == 0 ? 1 : biomass / (biomass + s);
      const double mates_slope = s == 0 ? 0 : s / ((biomass + s) * (biomass + s));
      return {r * (1 - biomass / k) * mates, r * ((1 - biomass / k) * mates_slope - mates / k)};
    }
  }
  throw Error("Unknown form of production.");
}

ValueAndSlope mortality_rate(const FlowModel& model, int species, double biomass) {
  const double c = model.self_limitation[species];
  const double power = model.limitation_exponent[species] - 1;
  if (power == 1 || c == 0) return {model.mortality[species] + c * biomass, c};
  return {model.mortality[species] + c * std::pow(biomass, power),
          power == 0 ? 0 : c * power * std::pow(biomass, power - 1)};
}

Flows flows_at(const FlowModel& model, const Vector& biomass) {
  Flows flows;
  Vector food(model.size, 0), feeding(model.size);
  for (std::size_t l = 0; l < model.resource.size(); ++l) {
    const int j = model.consumer[l];
    flows.diet_share.push_back(model.preference[l] *
                               std::pow(biomass[model.resource[l]], model.hill[j]));
    food[j] += flows.diet_share[l];
  }
  for (int i = 0; i < model.size; ++i) {
    const double crowded = model.interference[i] * biomass[i];
    const double handled = model.handling[i] * food[i];
    const double denominator = model.half_saturation[i] + crowded + handled;
    flows.food_elasticity.push_back((model.half_saturation[i] + crowded) / denominator);
    flows.consumer_elasticity.push_back((model.half_saturation[i] + handled) / denominator);
    feeding[i] = model.intake[i] * biomass[i] / denominator;
  }
  for (std::size_t l = 0; l < model.resource.size(); ++l) {
    const int j = model.consumer[l];
    const double rate = feeding[j] * flows.diet_share[l];
    flows.gain.push_back(rate * model.gain[l]);
    flows.loss.push_back(rate * model.loss[l]);
    if (food[j] > 0) flows.diet_share[l] /= food[j];
  }
  for (std::size_t k = 0; k < model.affected.size(); ++k) {
    flows.competition.push_back(model.strength[k] * biomass[model.affected[k]] *
                                biomass[model.competitor[k]]);
  }
  return flows;
}

}  // namespace trophodyn
