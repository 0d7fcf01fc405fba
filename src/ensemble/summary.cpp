#include "ensemble/summary.h"

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "core/instruction-set.h"
#include "core/matrix.h"
#include "core/vector-ops.h"
#include "core/vector.h"
#include "ensemble/question.h"
#include "ensemble/spread.h"

namespace trophodyn {
namespace {

// The number of answers that are read from each draw at a time. It is small enough for the cache to
// hold those answers for all the draws.
constexpr int kStrip = 64;

}  // namespace

Summary::Summary(const Question& question, double keep, int keep_width, Crew crew, int workers)
    : question_(question),
      keep_(keep),
      keep_width_(keep_width),
      crew_(std::move(crew)),
      scratch_(workers) {}

// A register holds neighbouring answers of one draw, so each lane has one answer of every draw.
void Summary::read_answers(const std::vector<Vector*>& draws, bool sorted, const Reader& read) {
  const int width = question_.width(), count = static_cast<int>(draws.size());
  const std::ptrdiff_t lanes = lanes_in_use();
  int padded = 1;
  while (padded < count) padded *= 2;
  // Each column has one spare register. Without it the columns would lie a power of two apart, and
  // compete for the same sets of the cache.
  const std::ptrdiff_t column = (padded + 1) * lanes;
  crew_((width + kStrip - 1) / kStrip, [&](std::size_t task, int worker) {
    const int first = static_cast<int>(task) * kStrip, used = std::min(kStrip, width - first);
    double* const columns = scratch_[worker].reserve(kStrip / lanes * column);
    double strip[kStrip] = {};
    for (int k = 0; k < count; ++k) {
      question_.unpack(draws[k]->data(), first, used, strip);
      for (int at = 0; at < used; at += 2) {
        std::copy_n(strip + at, 2, columns + at / lanes * column + k * lanes + at % lanes);
      }
    }
    for (int at = 0; at < used; ++at) {
      double* const values = columns + at / lanes * column + at % lanes;
      if (sorted && at % lanes == 0) {
        std::fill(values + count * lanes, values + padded * lanes, kInfinity);
        vector_ops().sort_lanes(values, padded);
      }
      read(first + at, values, static_cast<int>(lanes), worker);
    }
  });
}

std::vector<Vector*> Summary::first_draws() {
  std::vector<Vector*> draws;
  draws.reserve(held_.size());
  for (Vector& draw : held_) draws.push_back(&draw);
  return draws;
}

void Summary::start_counting() {
  spreads_.resize(question_.width());
  read_answers(first_draws(), true, [&](int answer, const double* values, int stride, int) {
    spreads_[answer].start(values, Spread::kExact, stride);
  });
  if (static_cast<double>(held_.size()) > keep_) held_.resize(static_cast<std::size_t>(keep_));
  for (Vector& draw : held_) draw = Vector(draw.begin(), draw.begin() + keep_width_);
}

void Summary::add(const std::vector<Vector*>& draws) {
  auto next = draws.begin();
  for (; next != draws.end() && spreads_.empty() && held_.size() < Spread::kExact; ++next) {
    held_.push_back(std::move(**next));
  }
  const std::vector<Vector*> later(next, draws.end());
  if (later.empty()) return;
  if (spreads_.empty()) start_counting();
  read_answers(later, false, [&](int answer, const double* values, int stride, int) {
    spreads_[answer].count(values, static_cast<int>(later.size()), stride);
  });
  for (const Vector* const draw : later) {
    if (static_cast<double>(held_.size()) >= keep_) break;
    held_.emplace_back(draw->begin(), draw->begin() + keep_width_);
  }
}

Matrix Summary::table(const Vector& probabilities) {
  const int quantiles = static_cast<int>(probabilities.size());
  Matrix table(question_.width(), quantiles + 2);
  const auto write = [&](int answer, const Spread& spread) {
    for (int k = 0; k < quantiles; ++k) {
      table(answer, k) = spread.quantile(std::clamp(probabilities[k], 0.0, 1.0));
    }
    table(answer, quantiles) = spread.share_positive();
    table(answer, quantiles + 1) = spread.share_negative();
  };
  if (!spreads_.empty()) {
    crew_(spreads_.size(), [&](std::size_t k, int) { write(static_cast<int>(k), spreads_[k]); });
  } else if (!held_.empty()) {
    std::vector<Spread> spreads(scratch_.size());
    read_answers(first_draws(), true,
                 [&](int answer, const double* values, int stride, int worker) {
                   spreads[worker].start(values, static_cast<int>(held_.size()), stride);
                   write(answer, spreads[worker]);
                 });
  }
  return table;
}

std::vector<Vector> Summary::take_kept() {
  spreads_.clear();
  if (static_cast<double>(held_.size()) > keep_) held_.resize(static_cast<std::size_t>(keep_));
  return std::move(held_);
}

}  // namespace trophodyn
