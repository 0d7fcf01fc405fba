#pragma once

#include <vector>

#include "core/vector.h"
#include "model/equations.h"

namespace trophodyn {

// A model's links in the two orders in which feeding sums them: by consumer, and by food.
//
// A "food" is a resource raised to one Hill exponent. Consumers with the same exponent share it, so
// powers are taken once a species and not once a link. With one exponent for all, the foods are the
// species, eaten or not, and whole vectors are worked on at once.
struct DietIndex {
  struct Food {
    int species;
    double hill;
  };

  // `exponents` is by consumer.
  DietIndex(const Equations& equations, const Vector& exponents);

  // Writes three numbers for each link. First come the weights for eat(), with the links in order
  // of consumer: each link's preference, and then its preference times its gain. After those come
  // the weights for graze(): each link's preference times its loss.
  void pack(const Vector& preference, const Vector& gain, const Vector& loss, double* out) const;
  // For each feeder, two sums over its diet: `food` times each of the link's two `weights`.
  void eat(const double* weights, const Vector& food, Vector& totals) const;
  // For each food, the sum over its consumers of their `pressure` times the link's `loss`.
  void graze(const double* loss, const Vector& pressure, Vector& totals) const;

  std::vector<Food> foods;
  double common_hill = 1;    // 0 where they differ
  std::vector<int> food_of;  // by link, in the model's order
  std::vector<int> feeders, diet_start, diet_link, diet_food;
  std::vector<int> predation_start, predation_link, predation_consumer;
};

}  // namespace trophodyn
