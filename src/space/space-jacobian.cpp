#include "space/space-jacobian.h"

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "core/matrix.h"
#include "core/vector-ops.h"
#include "core/vector.h"
#include "solver/sparse-lu.h"
#include "space/fishing.h"
#include "space/landscape.h"
#include "space/patch-ops.h"

namespace trophodyn {
namespace {

constexpr double kMostEntries = 5e6;

// Adds a square matrix times a vector.
void add_product(const double* matrix, const double* vector, int size, double* out) {
  constexpr int kColumns = 16;
  const double* terms[kColumns + 1] = {out};
  double factors[kColumns + 1] = {1};
  for (int first = 0; first < size; first += kColumns) {
    const int count = std::min(kColumns, size - first);
    for (int j = 0; j < count; ++j) {
      terms[j + 1] = matrix + static_cast<std::ptrdiff_t>(first + j) * size;
      factors[j + 1] = vector[first + j];
    }
    vector_ops().combine(count + 1, factors, terms, out, size);
  }
}

}  // namespace

SpaceJacobian::SpaceJacobian(const Landscape& landscape, std::vector<int> kept,
                             ForPatches for_patches)
    : landscape_(landscape),
      kept_(std::move(kept)),
      for_patches_(std::move(for_patches)),
      connections_(landscape.connections),
      leaves_by_own_biomass_(largest_size(landscape.avoidance) == 0),
      ones_(kept_.size(), 1) {
  const Matrix& survival = landscape.connections.survival;
  connections_.survival = Matrix(block_size(), survival.cols);
  for (int trip = 0; trip < survival.cols; ++trip) {
    for (int i = 0; i < block_size(); ++i)
      connections_.survival(i, trip) = survival(kept_[i], trip);
  }
}

void SpaceJacobian::make_room() {
  migrants_.resize(size());
  local_.resize(migrants_.size() * block_size());
  leaving_.resize(leaves_by_own_biomass_ ? migrants_.size() : local_.size());
}

void SpaceJacobian::set_patch(int patch, const Matrix& local, const Matrix& leaving) {
  const std::size_t size = kept_.size();
  std::size_t at = patch * size * size;
  for (std::size_t j = 0; j < size; ++j) {
    for (std::size_t i = 0; i < size; ++i, ++at) {
      local_[at] = local(kept_[i], kept_[j]);
      if (!leaves_by_own_biomass_) leaving_[at] = leaving(kept_[i], kept_[j]);
    }
    if (leaves_by_own_biomass_) leaving_[patch * size + j] = leaving(kept_[j], kept_[j]);
  }
}

double SpaceJacobian::leaving(int patch, int i, int j) const {
  const std::size_t size = kept_.size();
  if (leaves_by_own_biomass_) return i == j ? leaving_[patch * size + i] : 0;
  return leaving_[(patch * size + j) * size + i];
}

Vector SpaceJacobian::kept_part(const Vector& whole) const {
  Vector part;
  part.reserve(size());
  for (int patch = 0; patch < landscape_.patches; ++patch) {
    for (const int i : kept_) part.push_back(whole[landscape_.first(patch) + i]);
  }
  return part;
}

void SpaceJacobian::set_couplings(const std::vector<MovingFishery::Coupling>& couplings) {
  couplings_.clear();
  for (const auto& [effect, cause] : couplings)
    couplings_.push_back({kept_part(effect), kept_part(cause)});
}

void SpaceJacobian::times(const double* vector, double* out) {
  const int count = block_size();
  const VectorOps& ops = vector_ops();
  for_patches_([&](int first, int last) {
    const std::size_t begin = static_cast<std::size_t>(first) * count;
    const int length = (last - first) * count;
    std::fill_n(out + begin, length, 0.0);
    if (leaves_by_own_biomass_) {
      ops.arithmetic(Arithmetic::multiply, &leaving_[begin], vector + begin, &migrants_[begin],
                     length);
    } else {
      std::fill_n(&migrants_[begin], length, 0.0);
    }
    for (std::size_t at = begin; at < begin + length; at += count) {
      add_product(&local_[at * count], vector + at, count, out + at);
      if (!leaves_by_own_biomass_)
        add_product(&leaving_[at * count], vector + at, count, &migrants_[at]);
    }
  });
  for_patches_([&](int first, int last) {
    patch_ops().disperse(connections_, count, ones_.data(), migrants_.data(), first, last, out);
  });
  for (const auto& [effect, cause] : couplings_) {
    const double change = ops.dot(cause.data(), vector, size());
    ops.spread(1, &change, effect.data(), &out, &out, size());
  }
}

void SpaceJacobian::block(int k, Matrix& out) const {
  const double* cell = &local_[k * kept_.size() * kept_.size()];
  for (int j = 0; j < block_size(); ++j) {
    for (int i = 0; i < block_size(); ++i)
      out(i, j) = *cell++ - connections_.outward[k] * leaving(k, i, j);
  }
}

// The couplings are left out, since they are dense. Each costs GMRES about one more product.
std::vector<SparseEntry> SpaceJacobian::entries() const {
  const int count = block_size();
  const double per_connection = leaves_by_own_biomass_ ? count : count * count;
  const double most = static_cast<double>(local_.size()) +
                      per_connection * static_cast<double>(connections_.from.size());
  if (most > kMostEntries) return {};
  std::vector<SparseEntry> all;
  Matrix own(count, count);
  for (int patch = 0; patch < landscape_.patches; ++patch) {
    block(patch, own);
    for (int j = 0; j < count; ++j) {
      for (int i = 0; i < count; ++i) {
        if (own(i, j) != 0 || i == j)
          all.push_back({patch * count + i, patch * count + j, own(i, j)});
        if (leaves_by_own_biomass_ && i != j) continue;
        for (int k = connections_.start[patch]; k < connections_.start[patch + 1]; ++k) {
          const int from = connections_.from[k];
          const double value = connections_.arriving(k, i) * leaving(from, i, j);
          if (value != 0) all.push_back({patch * count + i, from * count + j, value});
        }
      }
    }
  }
  return all;
}

}  // namespace trophodyn
