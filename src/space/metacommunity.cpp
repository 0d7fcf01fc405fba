#include "space/metacommunity.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include "core/matrix.h"
#include "core/vector.h"
#include "solver/block-matrix.h"
#include "space/fishing.h"
#include "space/landscape.h"
#include "space/local-rates.h"
#include "space/patch-ops.h"
#include "space/space-jacobian.h"

namespace trophodyn {
namespace {

// Rough nanoseconds of work in a chunk. Less is not worth handing to another thread.
constexpr double kChunkCost = 2e4;

// What a unit of weight carries from a patch, per unit of biomass, and the logarithmic slopes of
// that.
struct Leaving {
  Leaving(const Landscape& landscape, int i, double biomass, double growth)
      : rate(landscape.dispersal[i]) {
    if (landscape.density[i] != 0) {
      rate *= std::pow((1 + biomass / landscape.crowded[i]) / 2, landscape.density[i]);
      by_biomass = landscape.density[i] / (landscape.crowded[i] + biomass);
    }
    if (landscape.avoidance[i] == 0) return;
    const double urge = 1 / (1 + std::exp(std::min(landscape.avoidance[i] * growth, 700.0)));
    rate *= 2 * urge;
    by_growth = -landscape.avoidance[i] * (1 - urge);
  }

  double rate, by_biomass = 0, by_growth = 0;
};

}  // namespace

Metacommunity::Metacommunity(const Landscape& landscape, double tolerance, InParallel in_parallel)
    : landscape_(landscape),
      in_parallel_(std::move(in_parallel)),
      timing_(landscape.model),
      lanes_(SharedLanes::of(landscape)),
      is_linear_(largest_size(landscape.density) == 0 && largest_size(landscape.avoidance) == 0),
      ones_(landscape.model.size, 1) {
  const int variables = landscape.model.size, patches = landscape.patches;
  const double neighbours = static_cast<double>(landscape.connections.from.size()) / patches;
  const double each = (lanes_ ? 0.2 : 1.5) * timing_.cost() +
                      variables * (1 + 0.15 * neighbours + (is_linear_ ? 0 : 15));
  cost_ = each * patches;
  chunk_size_ = kPatchGroup * static_cast<int>(std::ceil(kChunkCost / each / kPatchGroup));
  chunks_.resize((patches + chunk_size_ - 1) / chunk_size_);
  in_parallel_(static_cast<int>(chunks_.size()), [&](int k) {
    const int first = k * chunk_size_;
    chunks_[k] = std::make_unique<LocalRates>(landscape, first,
                                              std::min(first + chunk_size_, patches), lanes_.get());
  });
  if (landscape.fishing.has("takes")) fishing_.emplace(landscape);
  if (!is_linear_) migrants_.resize(size());

  // The absolute part of the error is a thousandth of the threshold, so that crossing it is seen.
  for (int i = 0; i < variables; ++i) {
    const double usual = landscape.usual[i], threshold = landscape.threshold[i];
    floors_.push_back(1e-3 *
                      std::min(usual, (threshold > 0 ? threshold : 1e-12 * usual) / tolerance));
  }
  // An auxiliary's level may fall very low, and only its logarithm has a meaning.
  std::fill(floors_.begin() + landscape.model.species, floors_.end(), 1e-100);
  floors_.resize(size());
  for (int k = variables; k < size(); ++k) floors_[k] = floors_[k - variables];
}

void Metacommunity::for_chunks(const std::function<void(LocalRates&)>& work) const {
  in_parallel_(static_cast<int>(chunks_.size()), [&](int k) { work(*chunks_[k]); });
}

ForPatches Metacommunity::for_patches() const {
  return [this](const std::function<void(int, int)>& work) {
    for_chunks([&](const LocalRates& chunk) { work(chunk.first, chunk.last); });
  };
}

void Metacommunity::local_rates(LocalRates& chunk, double time, const double* state, double* out) {
  chunk.rates(time, state, out);
  for (int patch = chunk.first; patch < chunk.last && fishing_; ++patch) {
    fishing_->add_rates(patch, state + landscape_.first(patch), out + landscape_.first(patch));
  }
}

void Metacommunity::rates(double time, const double* state, double* out) {
  const int variables = landscape_.model.size;
  const auto disperse = [&](const LocalRates& chunk, const Vector& factor, const double* source) {
    patch_ops().disperse(landscape_.connections, variables, factor.data(), source, chunk.first,
                         chunk.last, out);
  };
  if (fishing_) fishing_->allocate(state);
  for_chunks([&](LocalRates& chunk) {
    local_rates(chunk, time, state, out);
    if (is_linear_) return disperse(chunk, landscape_.dispersal, state);
    for (std::size_t at = landscape_.first(chunk.first); at < landscape_.first(chunk.last);) {
      for (int i = 0; i < variables; ++i, ++at) {
        const double biomass = state[at];
        migrants_[at] = biomass > kLeastBiomass
                            ? biomass * Leaving(landscape_, i, biomass, out[at] / biomass).rate
                            : 0;
      }
    }
  });
  if (!is_linear_)
    for_chunks([&](const LocalRates& chunk) { disperse(chunk, ones_, migrants_.data()); });
}

void Metacommunity::patch_slopes(int patch, double time, const double* state, Matrix& local,
                                 Matrix& leaving) {
  const int variables = landscape_.model.size;
  const std::size_t at = landscape_.first(patch);
  chunk_of(patch).jacobian(patch, time, state + at, local);
  if (fishing_) fishing_->add_slopes(patch, state + at, local);
  leaving.rows = leaving.cols = variables;
  leaving.values.assign(local.values.size(), 0);
  for (int i = 0; i < variables; ++i) {
    const double biomass = state[at + i] > kLeastBiomass ? state[at + i] : 0;
    const double growth = biomass > 0 && !is_linear_ ? local_[at + i] / biomass : local(i, i);
    const Leaving own(landscape_, i, biomass, growth);
    for (int j = 0; j < variables && own.by_growth != 0 && biomass > 0; ++j) {
      leaving(i, j) = own.rate * own.by_growth * (local(i, j) - (i == j ? growth : 0));
    }
    leaving(i, i) += own.rate * (1 + biomass * own.by_biomass);
  }
}

void Metacommunity::fill(SpaceJacobian& jacobian, double time, const double* state) {
  jacobian.make_room();
  if (fishing_) fishing_->allocate(state);
  local_.resize(migrants_.size());
  for_chunks([&](LocalRates& chunk) {
    if (!is_linear_) local_rates(chunk, time, state, local_.data());
    Matrix local, leaving;
    for (int patch = chunk.first; patch < chunk.last; ++patch) {
      patch_slopes(patch, time, state, local, leaving);
      jacobian.set_patch(patch, local, leaving);
    }
  });
  if (!fishing_) return;
  std::vector<MovingFishery::Coupling> couplings = fishing_->couplings(state);
  for (MovingFishery::Coupling& coupling : couplings) add_avoidance(state, coupling.effect);
  jacobian.set_couplings(couplings);
}

// A change in local growth also changes how many leave.
void Metacommunity::add_avoidance(const double* state, Vector& change) const {
  if (is_linear_) return;
  const int variables = landscape_.model.size;
  Vector leaving(size());
  for (int at = 0; at < size(); ++at) {
    if (state[at] <= kLeastBiomass) continue;
    const Leaving own(landscape_, at % variables, state[at], local_[at] / state[at]);
    leaving[at] = own.rate * own.by_growth * change[at];
  }
  patch_ops().disperse(landscape_.connections, variables, ones_.data(), leaving.data(), 0,
                       landscape_.patches, change.data());
}

std::unique_ptr<SpaceJacobian> Metacommunity::jacobian_among(std::vector<int> kept, double time,
                                                             const Vector& state) {
  auto jacobian = std::make_unique<SpaceJacobian>(landscape_, std::move(kept), for_patches());
  fill(*jacobian, time, state.data());
  return jacobian;
}

BlockMatrix* Metacommunity::block_jacobian() {
  if (!whole_) {
    std::vector<int> all(landscape_.model.size);
    std::iota(all.begin(), all.end(), 0);
    whole_ = std::make_unique<SpaceJacobian>(landscape_, std::move(all), for_patches());
  }
  return whole_.get();
}

void Metacommunity::linearise(double time, const double* state) {
  block_jacobian();
  fill(*whole_, time, state);
}

void Metacommunity::jacobian(Matrix& out) { out = dense_matrix(*whole_); }

void Metacommunity::jacobian_diagonal(double* out) {
  Matrix block(landscape_.model.size, landscape_.model.size);
  for (int patch = 0; patch < landscape_.patches; ++patch) {
    whole_->block(patch, block);
    for (int i = 0; i < block.rows; ++i) *out++ = block(i, i);
  }
}

void Metacommunity::hold_switches(double time) {
  for (const auto& chunk : chunks_) chunk->hold_switches(time);
}

void Metacommunity::jump(double time, Vector& state) const {
  for (const auto& chunk : chunks_) chunk->jump(time, state.data());
}

// What arrives is left out: at a steady state it is no more than the rest.
Vector Metacommunity::turnover(double time, const Vector& state) {
  Vector total(size());
  for_chunks([&](LocalRates& chunk) {
    for (int patch = chunk.first; patch < chunk.last; ++patch) {
      std::size_t at = landscape_.first(patch);
      const Vector own = chunk.turnover(patch, time, &state[at]);
      for (int i = 0; i < landscape_.model.size; ++i, ++at) {
        const double leaving = landscape_.dispersal[i] * landscape_.connections.outward[patch];
        total[at] = own[i] + leaving * std::abs(state[at]);
      }
    }
  });
  return total;
}

Vector Metacommunity::catches(double time, const Vector& state) {
  Vector caught(size());
  if (fishing_) fishing_->allocate(state.data());
  for_chunks([&](LocalRates& chunk) {
    for (int patch = chunk.first; patch < chunk.last; ++patch) {
      const std::size_t at = landscape_.first(patch);
      std::copy_n(chunk.catches(patch, time, &state[at]).begin(), landscape_.model.size,
                  &caught[at]);
      if (fishing_) fishing_->add_catch(patch, &state[at], &caught[at]);
    }
  });
  return caught;
}

Vector Metacommunity::effort(const Vector& state) {
  if (!fishing_) return {};
  fishing_->allocate(state.data());
  return fishing_->effort().values;
}

void Metacommunity::require_no_fault() const {
  for (const auto& chunk : chunks_) chunk->require_no_fault();
}

}  // namespace trophodyn
