#pragma once

#include <vector>

#include "core/interrupt.h"
#include "core/vector.h"
#include "core/web.h"
#include "web/graph.h"

namespace trophodyn {

// A web balances only if the spectral radius of its diet matrix is below 1. Some real webs have
// exactly 1, so the margin keeps rounding from letting them pass.
constexpr double kLargestRadius = 1 - 1e-9;

// The matrix M of a steady state, kept by link: for each unit that a consumer assimilates, M is
// what the consumer removes from a resource. That is the link's share of the diet, divided by the
// link's efficiency.
class DietMatrix {
 public:
  // `offer` is, by link, the preference times the resource's biomass to the Hill exponent. The web
  // and the efficiencies must outlive this.
  DietMatrix(const Web& web, Vector offer, const Vector& efficiency);

  // By consumer, the sum of its links' offers.
  const Vector& food() const { return food_; }
  double entry(int link) const { return entries_[link]; }

  // The species of the first loops whose spectral radius is not below `bound`; none if all are.
  std::vector<int> loops_reaching(double bound) const;

  // Halves the offers of the links that close loops until the radius is at most 1/2. Returns the
  // factor applied to each link.
  Vector damp_loops(const Interrupt& interrupt);

  // Solves F = demand + M F. The radius must be below 1.
  Vector solve(const Vector& demand) const;

 private:
  void update_entries();
  bool in_loop(int link) const;
  bool radius_below(const std::vector<int>& component, double bound) const;
  Vector solve_directly(const std::vector<int>& component, double shift, const Vector& right) const;
  double loop_product(int species, const Vector& values) const;

  const Web& web_;
  Vector offer_;
  const Vector& efficiency_;
  LinkGroups eaten_;
  std::vector<std::vector<int>> components_;
  std::vector<int> component_of_, position_;
  Vector food_, entries_;
};

}  // namespace trophodyn
