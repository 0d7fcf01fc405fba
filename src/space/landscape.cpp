#include "space/landscape.h"

#include <algorithm>
#include <climits>
#include <cmath>
#include <cstddef>
#include <map>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "core/matrix.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/kernel.h"
#include "model/model.h"
#include "terms/control.h"

namespace trophodyn {
namespace {

// The fastest loss that is allowed, as a multiple of a population's turnover at the usual
// biomasses.
constexpr double kFastestLoss = 1e7;

Connections read_connections(const Settings& table, int patches, const Vector& survival) {
  const std::vector<int> from = table.indices("from", patches), to = table.indices("to", patches);
  const int count = static_cast<int>(from.size());
  Settings::check(to.size() == from.size(), "connections");
  const Vector &weight = table.numbers("weight", count),
               &distance = table.numbers("distance", count);
  const bool loses = std::any_of(survival.begin(), survival.end(), [](double s) { return s < 1; });

  Connections made;
  made.start.resize(patches + 1);
  for (const int patch : to) ++made.start[patch + 1];
  std::partial_sum(made.start.begin(), made.start.end(), made.start.begin());
  made.from.resize(count);
  made.weight.resize(count);
  made.trip.resize(loses ? count : 0);
  made.outward.resize(patches);
  made.survival.rows = static_cast<int>(survival.size());
  std::vector<int> next = made.start;
  std::map<double, int> trips;
  for (int k = 0; k < count; ++k) {
    const int at = next[to[k]]++;
    made.from[at] = from[k];
    made.weight[at] = weight[k];
    made.outward[from[k]] += weight[k];
    if (!loses) continue;
    const auto [trip, is_new] = trips.emplace(distance[k], made.survival.cols);
    made.trip[at] = trip->second;
    if (!is_new) continue;
    ++made.survival.cols;
    for (const double share : survival)
      made.survival.values.push_back(std::pow(share, distance[k]));
  }
  return made;
}

}  // namespace

Landscape::Landscape(Model local, const Settings& settings)
    : model(std::move(local)), patches(settings.count("patches", 1)) {
  Settings::check(
      patches <= INT_MAX / 4 / model.size && !model.replicator && !has_open_control(model),
      "patches");
  const auto by_variable = [&](const char* name, double rest) {
    Vector values = settings.numbers(name, model.species);
    values.resize(model.size, rest);
    return values;
  };
  dispersal = by_variable("dispersal", 0);
  density = by_variable("density", 0);
  avoidance = by_variable("avoidance", 0);
  usual = by_variable("usual", 1);
  crowded = by_variable("crowded", 1);
  is_gone.resize(model.size);
  threshold = by_variable("threshold", 0);
  for (int i = 0; i < model.size; ++i) {
    Settings::check(usual[i] > 0 && crowded[i] > 0, "usual");
    if (model.is_constant(i)) dispersal[i] = 0;
    if (model.is_constant(i) || !model.is_alive(i)) threshold[i] = 0;
  }
  fastest_loss = Kernel(model).turnover(0, usual);
  for (double& rate : fastest_loss) rate = kFastestLoss * (rate > 0 && rate < kInfinity ? rate : 1);
  connections =
      read_connections(settings.group("connections"), patches, by_variable("survival", 1));
  if (settings.has("fishing")) fishing = settings.group("fishing");
  for (int k = 0; settings.has("local") && k < static_cast<int>(model.parameters.size()); ++k) {
    const Parameter& parameter = model.parameters[k];
    if (!settings.group("local").has(parameter.name)) continue;
    const Matrix& values = settings.group("local").matrix(parameter.name);
    const int rows =
        parameter.per == Per::species ? model.species : static_cast<int>(parameter.values.size());
    Settings::check(values.rows == rows && values.cols == patches, "local");
    differences.push_back({k, values});
  }
}

void Landscape::note_gone(const Vector& state) {
  for (int i = 0; i < model.species; ++i) is_gone[i] = !model.is_open(i) && !model.is_constant(i);
  for (std::size_t at = 0; at < state.size(); ++at) {
    if (state[at] > 0) is_gone[at % model.size] = false;
  }
}

}  // namespace trophodyn
