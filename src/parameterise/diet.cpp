#include "parameterise/diet.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "core/error.h"
#include "core/interrupt.h"
#include "core/linear.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "core/web.h"
#include "web/graph.h"

namespace trophodyn {
namespace {

// Iteration follows the links, and is tried first; only a radius very near the bound needs a
// factorisation.
constexpr int kMostSweeps = 1000;

}  // namespace

DietMatrix::DietMatrix(const Web& web, Vector offer, const Vector& efficiency)
    : web_(web),
      offer_(std::move(offer)),
      efficiency_(efficiency),
      eaten_(links_by_resource(web)),
      components_(strong_components(web)),
      component_of_(web.size),
      position_(web.size) {
  for (std::size_t c = 0; c < components_.size(); ++c) {
    for (std::size_t k = 0; k < components_[c].size(); ++k) {
      component_of_[components_[c][k]] = static_cast<int>(c);
      position_[components_[c][k]] = static_cast<int>(k);
    }
  }
  update_entries();
}

void DietMatrix::update_entries() {
  food_.assign(web_.size, 0);
  entries_.resize(offer_.size());
  for (std::size_t l = 0; l < offer_.size(); ++l) food_[web_.links[l].consumer] += offer_[l];
  for (std::size_t l = 0; l < offer_.size(); ++l) {
    entries_[l] = offer_[l] / food_[web_.links[l].consumer] / efficiency_[l];
    require(std::isfinite(entries_[l]),
            "Diet shares overflow. Give masses and biomasses in units nearer to 1.");
  }
}

bool DietMatrix::in_loop(int link) const {
  return component_of_[web_.links[link].resource] == component_of_[web_.links[link].consumer];
}

// One row of M times `values`, which are by position in the species' component.
double DietMatrix::loop_product(int species, const Vector& values) const {
  double total = 0;
  for (int k = eaten_.start[species]; k < eaten_.start[species + 1]; ++k) {
    const int link = eaten_.links[k];
    if (in_loop(link)) total += entries_[link] * values[position_[web_.links[link].consumer]];
  }
  return total;
}

// Solves (shift I - M) x = right in one component.
Vector DietMatrix::solve_directly(const std::vector<int>& component, double shift,
                                  const Vector& right) const {
  const int size = static_cast<int>(component.size());
  require(size <= 15000,
          "Loops that join over 15,000 species eat almost as much as they can supply, so their "
          "flows cannot be solved.");
  Matrix matrix(size, size);
  for (int row = 0; row < size; ++row) {
    matrix(row, row) = shift;
    for (int k = eaten_.start[component[row]]; k < eaten_.start[component[row] + 1]; ++k) {
      const int link = eaten_.links[k];
      if (in_loop(link)) matrix(row, position_[web_.links[link].consumer]) -= entries_[link];
    }
  }
  return DenseLu(matrix).solve_refined(matrix, right);
}

// For any positive x, the radius lies between the least and the greatest (M x)_i / x_i (Collatz and
// Wielandt). Failing that, it is below the bound exactly when (bound I - M) x = 1 has x > 0.
bool DietMatrix::radius_below(const std::vector<int>& component, double bound) const {
  const std::size_t size = component.size();
  Vector x(size, 1), next(size);
  for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
    std::size_t below = 0;
    double largest = 0;
    for (std::size_t k = 0; k < size; ++k) {
      const double product = loop_product(component[k], x);
      if (product < bound * x[k]) ++below;
      next[k] = product + 0.25 * x[k];
      largest = std::max(largest, next[k]);
    }
    if (below == size || below == 0) return below == size;
    for (std::size_t k = 0; k < size; ++k) x[k] = std::max(next[k] / largest, 1e-280);
  }
  x = solve_directly(component, bound, Vector(size, 1));
  return std::all_of(x.begin(), x.end(), [](double v) { return v > 0 && std::isfinite(v); });
}

std::vector<int> DietMatrix::loops_reaching(double bound) const {
  const Vector one{1};
  for (const std::vector<int>& component : components_) {
    const bool alone = component.size() == 1;
    if (alone ? loop_product(component[0], one) >= bound : !radius_below(component, bound))
      return component;
  }
  return {};
}

Vector DietMatrix::damp_loops(const Interrupt& interrupt) {
  const std::vector<int> depth = basal_distance(web_);
  Vector factor(offer_.size(), 1);
  // The halving must end, because the links that are never halved form no loop, and every consumer
  // has at least one of them.
  while (!loops_reaching(0.5 + 1e-9).empty()) {
    interrupt();
    for (std::size_t l = 0; l < offer_.size(); ++l) {
      const Link& link = web_.links[l];
      if (!in_loop(static_cast<int>(l)) || depth[link.resource] < depth[link.consumer]) continue;
      offer_[l] /= 2;
      factor[l] /= 2;
      require(factor[l] > 0, "The loops cannot be damped. Check the weights and efficiencies.");
    }
    update_entries();
  }
  return factor;
}

Vector DietMatrix::solve(const Vector& demand) const {
  Vector flow(web_.size, 0), right, x;
  for (const std::vector<int>& component : components_) {
    // The consumers outside the component are done; those inside still have no flow.
    right.clear();
    for (const int i : component) {
      double total = demand[i];
      for (int k = eaten_.start[i]; k < eaten_.start[i + 1]; ++k) {
        total += entries_[eaten_.links[k]] * flow[web_.links[eaten_.links[k]].consumer];
      }
      right.push_back(total);
    }
    // Gauss-Seidel sweeps only add positive terms, so they rise to a solution exact in each entry.
    x = right;
    bool settled = false;
    for (int sweep = 0; sweep < kMostSweeps && !settled; ++sweep) {
      settled = true;
      for (std::size_t k = 0; k < component.size(); ++k) {
        const double value = right[k] + loop_product(component[k], x);
        settled = settled && value <= x[k];
        x[k] = value;
      }
    }
    if (!settled) x = solve_directly(component, 1, right);
    for (std::size_t k = 0; k < component.size(); ++k) flow[component[k]] = x[k];
  }
  return flow;
}

}  // namespace trophodyn
