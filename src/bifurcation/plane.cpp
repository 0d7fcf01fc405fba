#include "bifurcation/plane.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "core/instruction-set.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/scratch.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "model/model.h"
#include "solver/linear-solver.h"
#include "stability/batch.h"
#include "stability/spectrum.h"

namespace trophodyn {
namespace {

// A point of the grid, and a state that is or may be steady there.
struct Attempt {
  int point;
  Vector biomass;
};

// Moves `biomass` to a steady state by Newton's method on growth per unit biomass. The steps are in
// biomass and not its logarithm, which makes them exact for linear feeding. Gives the Jacobian in
// relative biomass, or nothing if it finds no steady state.
std::optional<BalancedForm> settle(const Model& model, const std::vector<int>& free,
                                   Vector& biomass) {
  Kernel kernel(model);
  for (int iteration = 0; iteration < 15; ++iteration) {
    Vector step = relative_growth(kernel, biomass, free);
    if (!free.empty()) exact_solver(relative_slopes(kernel, biomass, free))->solve(step.data());
    if (!all_finite(step)) break;
    for (std::size_t k = 0; k < free.size(); ++k) {
      biomass[free[k]] *= std::clamp(1 - step[k], 0.1, 10.0);
    }
    if (largest_size(step) >= 1e-7) continue;
    Matrix slopes = jacobian(kernel, biomass);
    Vector scale;
    for (int i = 0; i < model.size; ++i) {
      if (!model.is_constant(i)) scale.push_back(biomass[i] > 0 ? biomass[i] : 1);
    }
    for (int j = 0; j < slopes.cols; ++j) {
      for (int i = 0; i < slopes.rows; ++i) slopes(i, j) *= scale[j] / scale[i];
    }
    if (slopes.rows == 0 || !all_finite(slopes.values)) break;
    return BalancedForm(slopes);
  }
  return std::nullopt;
}

class Spreader {
 public:
  Spreader(const Plane& plane, std::vector<int> free, int cells, const Interrupt& interrupt)
      : plane_(plane), free_(std::move(free)), cells_(cells), interrupt_(interrupt) {
    region.states.resize(static_cast<std::size_t>(cells + 1) * (cells + 1));
  }

  int nearest(Position position) const {
    const auto line = [&](double share) {
      return std::clamp(static_cast<int>(std::nearbyint(share * cells_)), 0, cells_);
    };
    return line(position[0]) + line(position[1]) * (cells_ + 1);
  }

  // The neighbour in one of four directions, if there is one that is not known to be safe.
  std::optional<int> open_neighbour(int point, int direction) const {
    const int column = point % (cells_ + 1) + std::array{0, -1, 1, 0}[direction];
    const int row = point / (cells_ + 1) + std::array{-1, 0, 0, 1}[direction];
    if (std::min(row, column) < 0 || std::max(row, column) > cells_) return std::nullopt;
    const int other = column + row * (cells_ + 1);
    return region.states[other].empty() ? std::optional(other) : std::nullopt;
  }

  // Tries the attempts, no two of which may be at the same point. Appends the points that prove
  // safe to `reached`.
  void visit(std::vector<Attempt> attempts) {
    for (Attempt& attempt : attempts) {
      interrupt_();
      const int column = attempt.point % (cells_ + 1), row = attempt.point / (cells_ + 1);
      const Model model = plane_.model_at({1.0 * column / cells_, 1.0 * row / cells_});
      if (std::optional<BalancedForm> form = settle(model, free_, attempt.biomass)) {
        forms_.push_back(std::move(*form));
        steady_.push_back(std::move(attempt));
      }
      if (static_cast<int>(forms_.size()) == lanes_in_use()) judge();
    }
    judge();
  }

  SafeRegion region;
  std::vector<int> reached;

 private:
  void judge() {
    if (forms_.empty()) return;
    const auto classes = clear_classes(forms_, scratch_);
    for (std::size_t k = 0; k < forms_.size(); ++k) {
      const std::optional<StabilityClass>& clear = classes[k];
      if ((clear ? *clear : stability_class(forms_[k], plane_.solver)) != StabilityClass::stable) {
        continue;
      }
      region.states[steady_[k].point] = std::move(steady_[k].biomass);
      reached.push_back(steady_[k].point);
    }
    forms_.clear();
    steady_.clear();
  }

  const Plane& plane_;
  std::vector<int> free_;
  int cells_;
  const Interrupt& interrupt_;
  // Steady states that wait to be judged together.
  std::vector<Attempt> steady_;
  std::vector<BalancedForm> forms_;
  Scratch scratch_;
};

}  // namespace

Vector relative_growth(Kernel& kernel, const Vector& biomass, const std::vector<int>& free) {
  Vector growth = select(kernel.growth(0, biomass), free);
  for (std::size_t k = 0; k < free.size(); ++k) {
    if (kernel.is_open(free[k])) growth[k] /= biomass[free[k]];
  }
  return growth;
}

Matrix relative_slopes(Kernel& kernel, const Vector& biomass, const std::vector<int>& free) {
  Matrix slopes = select(kernel.growth_slopes(0, biomass), free);
  for (int j = 0; j < slopes.cols; ++j) {
    for (int i = 0; i < slopes.rows; ++i) slopes(i, j) *= biomass[free[j]];
  }
  Vector growth;
  for (int i = 0; i < slopes.rows; ++i) {
    if (!kernel.is_open(free[i])) continue;
    if (growth.empty()) growth = relative_growth(kernel, biomass, free);
    for (int j = 0; j < slopes.cols; ++j) slopes(i, j) /= biomass[free[i]];
    slopes(i, i) -= growth[i];
  }
  return slopes;
}

std::vector<int> changing_variables(const Model& model, const Vector& biomass) {
  std::vector<int> free;
  for (const int i : present_species(biomass)) {
    if (!model.is_constant(i)) free.push_back(i);
  }
  return free;
}

SafeRegion safe_region(const Plane& plane, const Vector& community,
                       const std::vector<PlanePoint>& stable, int cells,
                       const Interrupt& interrupt) {
  const Model first = plane.model_at({0, 0});
  const std::vector<int> free = changing_variables(first, community);
  Spreader spreader(plane, free, cells, interrupt);
  SafeRegion& region = spreader.region;
  std::vector<Attempt> starts;
  for (const auto& [position, biomass] : stable) {
    const int point = spreader.nearest(position);
    const auto is_there = [&](const Attempt& start) { return start.point == point; };
    if (changing_variables(first, biomass) != free) continue;
    if (std::none_of(starts.begin(), starts.end(), is_there)) starts.push_back({point, biomass});
  }
  spreader.visit(std::move(starts));

  // Each safe neighbour gives its own guess, since Newton's method may fail from one of them.
  const std::vector<int>& reached = spreader.reached;
  for (std::size_t done = 0; done < reached.size();) {
    const std::size_t front = reached.size();
    for (int direction = 0; direction < 4; ++direction) {
      std::vector<Attempt> attempts;
      for (std::size_t k = done; k < front; ++k) {
        if (const std::optional<int> other = spreader.open_neighbour(reached[k], direction)) {
          attempts.push_back({*other, region.states[reached[k]]});
        }
      }
      spreader.visit(std::move(attempts));
    }
    done = front;
  }
  for (const int point : reached) {
    for (int direction = 0; direction < 4; ++direction) {
      if (const std::optional<int> other = spreader.open_neighbour(point, direction)) {
        region.edges.push_back({point, *other});
      }
    }
  }
  return std::move(region);
}

}  // namespace trophodyn
