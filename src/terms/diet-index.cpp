#include "terms/diet-index.h"

#include <algorithm>
#include <cstddef>
#include <utility>

#include "core/vector.h"
#include "core/web.h"
#include "model/equations.h"
#include "web/graph.h"

namespace trophodyn {

DietIndex::DietIndex(const Equations& equations, const Vector& exponents) {
  Web web{equations.size, {}, {}, {}};
  web.links.reserve(equations.resource.size());
  for (std::size_t l = 0; l < equations.resource.size(); ++l) {
    web.links.push_back({equations.resource[l], equations.consumer[l]});
  }
  const auto hill = [&](int link) { return exponents[equations.consumer[link]]; };
  if (!web.links.empty()) common_hill = hill(0);
  for (const int j : equations.consumer) {
    if (exponents[j] != common_hill) common_hill = 0;
  }

  LinkGroups eaten = links_by_resource(web);
  food_of.resize(web.links.size());
  foods.reserve(equations.size);
  predation_start.reserve(equations.size + 1);
  predation_consumer.reserve(web.links.size());
  for (int i = 0; i < equations.size; ++i) {
    const auto first = eaten.links.begin();
    if (common_hill == 0) {
      std::stable_sort(first + eaten.start[i], first + eaten.start[i + 1],
                       [&](int a, int b) { return hill(a) < hill(b); });
    }
    if (common_hill != 0 && eaten.start[i] == eaten.start[i + 1]) {
      foods.push_back({i, common_hill});
      predation_start.push_back(eaten.start[i]);
    }
    for (int k = eaten.start[i]; k < eaten.start[i + 1]; ++k) {
      const int link = eaten.links[k];
      if (k == eaten.start[i] || hill(link) != foods.back().hill) {
        foods.push_back({i, hill(link)});
        predation_start.push_back(k);
      }
      food_of[link] = static_cast<int>(foods.size()) - 1;
      predation_consumer.push_back(equations.consumer[link]);
    }
  }
  predation_start.push_back(static_cast<int>(web.links.size()));
  predation_link = std::move(eaten.links);

  feeders.reserve(equations.size);
  LinkGroups diets = links_by_consumer(web);
  for (int j = 0; j < equations.size; ++j) {
    if (diets.start[j] < diets.start[j + 1]) feeders.push_back(j);
  }
  diet_start = std::move(diets.start);
  diet_link = std::move(diets.links);
  diet_food.reserve(diet_link.size());
  for (const int link : diet_link) diet_food.push_back(food_of[link]);
}

void DietIndex::pack(const Vector& preference, const Vector& gain, const Vector& loss,
                     double* out) const {
  for (const int link : diet_link) {
    *out++ = preference[link];
    *out++ = preference[link] * gain[link];
  }
  for (const int link : predation_link) *out++ = preference[link] * loss[link];
}

// These two loops are most of a run's time. Their separate sums keep additions from waiting on each
// other.
void DietIndex::eat(const double* weights, const Vector& food, Vector& totals) const {
  using Pair = double __attribute__((vector_size(16), aligned(8), may_alias));
  const Pair* const diet = reinterpret_cast<const Pair*>(weights);
  const int* const index = diet_food.data();
  const double* const amount = food.data();
  Pair* out = reinterpret_cast<Pair*>(totals.data());
  for (const int j : feeders) {
    Pair a{}, b{}, c{}, d{};
    std::ptrdiff_t k = diet_start[j];
    const std::ptrdiff_t end = diet_start[j + 1];
    for (; k + 4 <= end; k += 4) {
      a += diet[k] * amount[index[k]];
      b += diet[k + 1] * amount[index[k + 1]];
      c += diet[k + 2] * amount[index[k + 2]];
      d += diet[k + 3] * amount[index[k + 3]];
    }
    for (; k < end; ++k) a += diet[k] * amount[index[k]];
    *out++ = (a + b) + (c + d);
  }
}

void DietIndex::graze(const double* loss, const Vector& pressure, Vector& totals) const {
  const int* const index = predation_consumer.data();
  const double* const amount = pressure.data();
  for (std::size_t f = 0; f < foods.size(); ++f) {
    double a = 0, b = 0, c = 0, d = 0;
    std::ptrdiff_t k = predation_start[f];
    const std::ptrdiff_t end = predation_start[f + 1];
    for (; k + 4 <= end; k += 4) {
      a += loss[k] * amount[index[k]];
      b += loss[k + 1] * amount[index[k + 1]];
      c += loss[k + 2] * amount[index[k + 2]];
      d += loss[k + 3] * amount[index[k + 3]];
    }
    for (; k < end; ++k) a += loss[k] * amount[index[k]];
    totals[f] = (a + b) + (c + d);
  }
}

}  // namespace trophodyn
