// The equations of link-feeding.h for one consumer, as templates that also give their slopes.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <list>
#include <vector>

#include "core/dual.h"
#include "core/vector.h"
#include "model/equations.h"
#include "model/term.h"
#include "terms/feeding.h"

namespace trophodyn {

// A `handling_ratio` from here up sets no limit.
constexpr double kNoHandling = 1e100;

// A consumer or a resource, as feeding sees it.
template <class T>
struct Diner {
  T biomass, time, appetite;
};

// What one link, or a consumer's imported food, adds to the rates.
template <class T>
struct LinkFlow {
  T predation, gain, fullness;  // as in Meals
  T waste;                      // what is eaten and not gained, per unit of consumer
};

template <class T>
struct Diet {
  // One link's rate per unit of resource and of appetite is offer * effort / (room + effort *
  // crowd).
  struct Link {
    T resource, offer, effort, room, crowd;
  };
  std::vector<Link> links;
  std::vector<LinkFlow<T>> flows;  // in the order of its links, and then of its imports
};

class LinkFlows {
 public:
  LinkFlows(const Equations& equations, bool arena, bool ewe, Vector balanced);

  const std::vector<int>& links_of(int consumer) const { return diets_[consumer]; }
  bool feeds(int consumer) const { return !diets_[consumer].empty() || imported_[consumer] != 0; }
  // Whether what a consumer gets from one resource depends on its other resources.
  bool is_coupled(int consumer) const {
    return handling_[consumer] != 0 || switching_power_[consumer] != 0 || is_slowed(consumer);
  }
  // The consumer whose feeding has this value of a parameter, or -1.
  int consumer_of(const Vector& parameter, int index) const;

  // `read(values, index)` gives a parameter as a T, and `prey(k, species)` the k-th resource as a
  // Diner.
  template <class T, class Read, class Prey>
  void evaluate(int j, const Diner<T>& own, const Read& read, const Prey& prey, Diet<T>& out) const;

 private:
  bool is_slowed(int j) const {
    const auto limits = [&](int l) { return handling_ratio_[l] < kNoHandling; };
    return ewe_ && std::any_of(diets_[j].begin(), diets_[j].end(), limits);
  }
  // The share of the half saturation that follows the consumer's effort: 1 / V.
  template <class T>
  static T crowded_share(const T& vulnerability) {
    // Forcing may take it below 1, where a rare consumer would eat without limit.
    const bool is_low = value_of(vulnerability) < kLeastVulnerability;
    return is_low ? T(1 / kLeastVulnerability) : 1 / vulnerability;
  }
  template <class T, class Read>
  void refine(int j, int l, const T& exposure, const Read& read,
              typename Diet<T>::Link& link) const;
  template <class T, class Read>
  void switch_prey(int j, const Read& read, Diet<T>& diet) const;
  template <class T, class Read>
  void slow_down(int j, const T& imported, const Read& read, Diet<T>& diet) const;
  const Vector& optional(const Equations& equations, const char* name, Per per, double usual);

  std::list<Vector> defaults_;  // for the parameters that a model lacks
  const std::vector<int>&resource_, &consumer_;
  const Vector &intake_, &half_saturation_, &interference_, &handling_, &hill_;
  const Vector &imported_, &import_gain_, &vulnerability_, &usual_, &search_, &switching_power_;
  const Vector &preference_, &gain_, &loss_, &relative_vulnerability_, &relative_search_;
  const Vector &exposure_, &handling_ratio_, &switching_, &switching_share_;
  bool has_arena_term_, arena_, ewe_;
  Vector balanced_;
  std::vector<std::vector<int>> diets_;
};

// Applies the parameters of the term "arena" to one link's offer and effort.
template <class T, class Read>
void LinkFlows::refine(int j, int l, const T& exposure, const Read& read,
                       typename Diet<T>::Link& link) const {
  using std::pow;
  link.effort *= read(relative_search_, l);
  const double balanced = balanced_[resource_[l]];
  if (balanced == 0) return;
  const T seen = exposure * link.resource * (1 / balanced) + kTrace, more = read(switching_, l) - 1;
  if (!is_constant(more, 0)) link.offer *= pow(seen, more);
  if (ewe_ || handling_ratio_[l] >= kNoHandling) return;
  const T ratio = read(handling_ratio_, l), power = read(hill_, j) + more;
  link.offer *= ratio / (ratio - 1 + (is_constant(power, 1) ? seen : pow(seen, power)));
}

template <class T, class Read>
void LinkFlows::switch_prey(int j, const Read& read, Diet<T>& diet) const {
  using std::pow;
  const T power = read(switching_power_, j);
  if (is_constant(power, 0)) return;
  T mean = 0;
  for (std::size_t k = 0; k < diets_[j].size(); ++k) {
    const int l = diets_[j][k];
    const double balanced = balanced_[resource_[l]];
    if (balanced == 0) continue;
    const T choice = pow(diet.links[k].resource * (1 / balanced) + kTrace, power);
    diet.links[k].effort *= choice;
    mean += read(switching_share_, l) * choice;
  }
  if (!(value_of(mean) > 0)) return;
  for (auto& link : diet.links) link.effort = link.effort / mean;
}

// Time spent in handling takes (fullness - 1) / (D - 1) off each effort. Fullness in turn depends
// on the efforts, so Newton's method finds it.
template <class T, class Read>
void LinkFlows::slow_down(int j, const T& imported, const Read& read, Diet<T>& diet) const {
  const std::vector<int>& links = diets_[j];
  double limit = kNoHandling;
  for (const int l : links) limit = std::min(limit, handling_ratio_[l]);
  const auto delay = [&](std::size_t k) { return 1 / (read(handling_ratio_, links[k]) - 1); };
  T fullness = 1;
  for (int round = 0; round < 60; ++round) {
    T eaten = imported;
    double slope = 1;
    for (std::size_t k = 0; k < links.size(); ++k) {
      const auto& [resource, offer, effort, room, crowd] = diet.links[k];
      const T each = delay(k), slowed = effort * (1 + (1 - fullness) * each);
      const T share = 1 / (room + slowed * crowd), food = offer * resource * share;
      eaten += food * slowed;
      slope +=
          value_of(food) * value_of(room) * value_of(share) * value_of(effort) * value_of(each);
    }
    const T step = (eaten - fullness) * (1 / slope);
    const bool fits = value_of(fullness + step) < limit;
    fullness = fits ? fullness + step : (fullness + limit) * 0.5;
    if (fits && !(std::abs(value_of(step)) > 1e-9 * value_of(fullness))) break;
  }
  for (std::size_t k = 0; k < links.size(); ++k) {
    diet.links[k].effort *= 1 + (1 - fullness) * delay(k);
  }
}

template <class T, class Read, class Prey>
void LinkFlows::evaluate(int j, const Diner<T>& own, const Read& read, const Prey& prey,
                         Diet<T>& out) const {
  using std::pow;
  const std::vector<int>& links = diets_[j];
  const std::size_t count = links.size();
  out.links.resize(count);
  out.flows.resize(count + 1);
  const bool in_arena = arena_ && usual_[j] > 0;
  const T half = read(half_saturation_, j), hill = read(hill_, j), intake = read(intake_, j);
  const T effort = own.time * read(search_, j), feeders = own.biomass * own.appetite;
  const T rivals = read(interference_, j) * feeders, imported = read(imported_, j);
  const T crowding = in_arena ? half * feeders / read(usual_, j) : T(0);
  const T vulnerability = read(vulnerability_, j);
  const T usual_share = in_arena ? crowded_share(vulnerability) : T(0);
  const T usual_room = half * (1 - usual_share), usual_crowd = rivals + crowding * usual_share;

  T food = imported;
  for (std::size_t k = 0; k < count; ++k) {
    const int l = links[k];
    const Diner<T> resource = prey(k, resource_[l]);
    const T exposure = has_arena_term_ ? resource.time * read(exposure_, l) : resource.time;
    auto& link = out.links[k];
    link = {resource.biomass, read(preference_, l) * exposure, effort, usual_room, usual_crowd};
    if (!is_constant(hill, 1)) link.offer *= pow(exposure * resource.biomass + kTrace, hill - 1);
    if (has_arena_term_) refine<T>(j, l, exposure, read, link);
    if (has_arena_term_ && in_arena) {
      const T share = crowded_share(1 + (vulnerability - 1) * read(relative_vulnerability_, l));
      link.room = half * (1 - share);
      if (ewe_) link.room *= (1 + exposure) * 0.5;
      link.crowd = rivals + crowding * share;
    }
    food += link.offer * link.resource;
  }
  const T handled = read(handling_, j) * food;
  if (!is_constant(handled, 0)) {
    for (auto& link : out.links) link.room += handled;
  }
  switch_prey(j, read, out);
  const T imports = ewe_ && count > 0
                        ? imported / ((half + handled) * own.appetite)
                        : imported * effort / (usual_room + handled + effort * usual_crowd);
  if (is_slowed(j)) slow_down(j, imports, read, out);

  const T eating = intake * own.appetite, pressure = intake * feeders;
  for (std::size_t k = 0; k < count; ++k) {
    const auto& link = out.links[k];
    const T rate = link.offer * link.effort / (link.room + link.effort * link.crowd);
    const T fullness = rate * link.resource, eaten = eating * fullness;
    const T gain = read(gain_, links[k]), loss = read(loss_, links[k]);
    out.flows[k] = {pressure * rate * loss, eaten * gain, fullness, eaten * (loss - gain)};
  }
  const T eaten = eating * imports, gain = eaten * read(import_gain_, j);
  out.flows[count] = {0, gain, imports, eaten - gain};
}

}  // namespace trophodyn
