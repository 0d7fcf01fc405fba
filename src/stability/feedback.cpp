#include "stability/feedback.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/vector.h"

namespace trophodyn {
namespace {

// Follows every path from each species through later ones, so that it meets each loop once. Weights
// are logarithms until the end.
class LoopSearch {
 public:
  LoopSearch(const Matrix& jacobian, const Vector& losses, int length, int count,
             const Interrupt& interrupt)
      : jacobian_(jacobian),
        weights_(jacobian.rows, jacobian.rows),
        affected_(jacobian.rows),
        length_(length),
        count_(count),
        interrupt_(interrupt) {
    for (int j = 0; j < jacobian.rows; ++j) {
      for (int i = 0; i < jacobian.rows; ++i) {
        const bool acts = i != j && jacobian(i, j) != 0 && losses[i] > 0 && losses[j] > 0;
        weights_(i, j) = acts ? std::log(std::abs(jacobian(i, j)) / losses[i]) : -kInfinity;
        if (acts) affected_[j].push_back(i);
      }
    }
  }

  std::vector<FeedbackLoop> run() {
    for (int start = 0; start < jacobian_.rows; ++start) {
      bound_returns(start);
      path_ = {start};
      extend(0, true);
    }
    std::vector<FeedbackLoop> found = best_[1];
    found.insert(found.end(), best_[0].begin(), best_[0].end());
    for (FeedbackLoop& loop : found) loop.weight = std::exp(loop.weight / length_);
    return found;
  }

 private:
  // The heaviest walk of each number of steps back to the start. A walk may repeat a species, so no
  // loop can do better.
  void bound_returns(int start) {
    returns_.assign(length_, Vector(jacobian_.rows, -kInfinity));
    returns_[0][start] = 0;
    for (int steps = 1; steps < length_; ++steps) {
      interrupt_();
      for (int j = start + 1; j < jacobian_.rows; ++j) {
        for (const int i : affected_[j]) {
          returns_[steps][j] =
              std::max(returns_[steps][j], weights_(i, j) + returns_[steps - 1][i]);
        }
      }
    }
  }

  double lightest(bool positive) const {
    const std::vector<FeedbackLoop>& kept = best_[positive];
    return static_cast<int>(kept.size()) < count_ ? -kInfinity : kept.back().weight;
  }

  // NOLINTNEXTLINE(misc-no-recursion): it goes no deeper than a loop is long.
  void extend(double weight, bool positive) {
    const int last = path_.back(), left = length_ - static_cast<int>(path_.size());
    if (left == 0) {
      const int first = path_.front();
      return keep(
          {path_, positive == (jacobian_(first, last) > 0), weight + weights_(first, last)});
    }
    interrupt_();
    for (const int next : affected_[last]) {
      const double further = weight + weights_(next, last);
      if (further + returns_[left][next] <= std::min(lightest(true), lightest(false))) continue;
      if (std::find(path_.begin(), path_.end(), next) != path_.end()) continue;
      path_.push_back(next);
      extend(further, positive == (jacobian_(next, last) > 0));
      path_.pop_back();
    }
  }

  void keep(const FeedbackLoop& loop) {
    if (loop.weight <= lightest(loop.positive)) return;
    std::vector<FeedbackLoop>& kept = best_[loop.positive];
    const auto is_lighter = [&](const FeedbackLoop& other) { return other.weight < loop.weight; };
    kept.insert(std::find_if(kept.begin(), kept.end(), is_lighter), loop);
    if (static_cast<int>(kept.size()) > count_) kept.pop_back();
  }

  const Matrix& jacobian_;
  Matrix weights_;
  std::vector<std::vector<int>> affected_;
  int length_, count_;
  const Interrupt& interrupt_;
  std::vector<Vector> returns_;
  std::vector<int> path_;
  std::array<std::vector<FeedbackLoop>, 2> best_;  // negative, then positive; heaviest first
};

}  // namespace

std::vector<FeedbackLoop> heaviest_loops(const Matrix& jacobian, const Vector& losses, int length,
                                         int count, const Interrupt& interrupt) {
  return LoopSearch(jacobian, losses, length, count, interrupt).run();
}

}  // namespace trophodyn
