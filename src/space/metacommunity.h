// The equations of a model on a landscape: local rates, fishing that moves, and dispersal.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "core/matrix.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "solver/block-matrix.h"
#include "solver/system.h"
#include "space/fishing.h"
#include "space/landscape.h"
#include "space/local-rates.h"
#include "space/space-jacobian.h"

namespace trophodyn {

// The patches are split into the same chunks however many threads there are, so no result depends
// on the threads.
class Metacommunity final : public System {
 public:
  // The landscape must outlive it. `tolerance` is that of its runs.
  Metacommunity(const Landscape& landscape, double tolerance, InParallel in_parallel);
  Metacommunity(const Metacommunity&) = delete;
  Metacommunity& operator=(const Metacommunity&) = delete;

  const Landscape& landscape() const { return landscape_; }

  int size() const override { return landscape_.size(); }
  void rates(double time, const double* state, double* out) override;
  void linearise(double time, const double* state) override;
  void jacobian(Matrix& out) override;
  void jacobian_times(const double* direction, double* out) override {
    whole_->times(direction, out);
  }
  void jacobian_diagonal(double* out) override;
  BlockMatrix* block_jacobian() override;
  const double* error_floors() const override { return floors_.data(); }
  double cost() const override { return cost_; }
  double next_switch(double time) const override { return timing_.next_switch(time); }
  void hold_switches(double time) override;
  void jump(double time, Vector& state) const override;
  double longest_step() const override { return timing_.longest_step(); }

  // Keeps steps short enough to see a formula that changes suddenly with time.
  void look_closely(double step) {
    if (timing_.changes_suddenly()) timing_.limit_step(step);
  }
  // The Jacobian among some variables of each patch.
  std::unique_ptr<SpaceJacobian> jacobian_among(std::vector<int> kept, double time,
                                                const Vector& state);
  // One patch's own Jacobian, and the slopes of what a unit of weight carries away from it.
  void patch_slopes(int patch, double time, const double* state, Matrix& local, Matrix& leaving);

  // These results are laid out like a state. Turnover is the sum of the sizes of all gains and
  // losses.
  Vector turnover(double time, const Vector& state);
  Vector catches(double time, const Vector& state);
  // By fleet and patch; empty if effort does not move.
  Vector effort(const Vector& state);
  // Throws, naming the formula, if one has given something that is not a number.
  void require_no_fault() const;

 private:
  LocalRates& chunk_of(int patch) { return *chunks_[patch / chunk_size_]; }
  void for_chunks(const std::function<void(LocalRates&)>& work) const;
  ForPatches for_patches() const;
  void local_rates(LocalRates& chunk, double time, const double* state, double* out);
  void fill(SpaceJacobian& jacobian, double time, const double* state);
  void add_avoidance(const double* state, Vector& change) const;

  const Landscape& landscape_;
  InParallel in_parallel_;
  Kernel timing_;
  std::unique_ptr<SharedLanes> lanes_;
  int chunk_size_;
  std::vector<std::unique_ptr<LocalRates>> chunks_;
  std::optional<MovingFishery> fishing_;
  bool is_linear_;  // dispersal is in proportion to biomass
  double cost_;
  Vector floors_, ones_;
  Vector migrants_, local_;  // like states, where dispersal is not linear
  std::unique_ptr<SpaceJacobian> whole_;
};

}  // namespace trophodyn
