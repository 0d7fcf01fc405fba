// The Jacobian of a model on a landscape: a dense block for each patch, and the sparse rest.
#pragma once

#include <functional>
#include <vector>

#include "core/matrix.h"
#include "core/vector.h"
#include "solver/block-matrix.h"
#include "solver/sparse-lu.h"
#include "space/fishing.h"
#include "space/landscape.h"

namespace trophodyn {

// Calls `work(first, last)` on ranges that cover the patches.
using ForPatches = std::function<void(const std::function<void(int, int)>& work)>;

class SpaceJacobian final : public BlockMatrix {
 public:
  // Among the variables `kept` of each patch.
  SpaceJacobian(const Landscape& landscape, std::vector<int> kept, ForPatches for_patches);

  // It holds nothing until this is called, since a run that is never stiff does not need it.
  void make_room();
  // These two take slopes among all of a patch's variables. `leaving` holds the slopes of what a
  // unit of weight carries away. Different patches may be set at the same time.
  void set_patch(int patch, const Matrix& local, const Matrix& leaving);
  void set_couplings(const std::vector<MovingFishery::Coupling>& couplings);
  // The entries for the kept variables, from a vector that is laid out like a state.
  Vector kept_part(const Vector& whole) const;

  int size() const override { return block_size() * landscape_.patches; }
  void times(const double* vector, double* out) override;
  int block_size() const override { return static_cast<int>(kept_.size()); }
  void block(int k, Matrix& out) const override;
  std::vector<SparseEntry> entries() const override;
  void for_blocks(const std::function<void(int, int)>& work) const override { for_patches_(work); }

 private:
  double leaving(int patch, int i, int j) const;

  const Landscape& landscape_;
  std::vector<int> kept_;
  ForPatches for_patches_;
  Connections connections_;     // with the survival of the kept variables alone
  bool leaves_by_own_biomass_;  // so that `leaving_` holds only diagonals
  // By patch, one after another.
  Vector local_, leaving_, migrants_, ones_;
  std::vector<MovingFishery::Coupling> couplings_;
};

}  // namespace trophodyn
