// The LegSolver for one instruction set. A Rosenbrock method does the same work at every step,
// without iterating, so each lane can have its own step size. A lane that finishes takes the next
// leg.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "core/interrupt.h"
#include "core/lanes-vector.h"
#include "core/lanes.h"
#include "core/scratch.h"
#include "core/vector.h"
#include "run/lanes-web.h"
#include "run/leg.h"
#include "solver/elimination.h"
#include "solver/lanes-lu.h"
#include "solver/rodas.h"

namespace trophodyn {
namespace {

// The method has order 5, but its estimate of the error is that of a method of order 4. The
// estimate is therefore too large by at least this factor.
inline constexpr double kOverestimate = 2;

class LaneStepper {
 public:
  LaneStepper(const SharedWeb& web, const Elimination& plan)
      : models_(web), plan_(plan), size_(web.size), unknowns_(static_cast<int>(plan.order.size())) {
    const std::size_t vectors = 3 + rodas::kStages + rodas::kBends;
    const std::size_t count = vectors * size_ + plan.column.size();
    state_ = reinterpret_cast<Lanes*>(memory_.reserve(count * kLanes));
    next_ = state_ + size_;
    floors_ = next_ + size_;
    stages_ = floors_ + size_;
    bends_ = stages_ + rodas::kStages * size_;
    slots_ = bends_ + rodas::kBends * size_;
  }

  LANE_CODE void run(const std::vector<Leg*>& legs, const Interrupt& interrupt) {
    // Spare lanes work on a copy of the first leg, so that they hold ordinary numbers.
    for (int lane = static_cast<int>(legs.size()); lane < kLanes; ++lane) load(lane, *legs[0]);
    auto waiting = legs.begin();
    for (int round = 1;; ++round) {
      bool is_busy = false;
      for (int lane = 0; lane < kLanes; ++lane) {
        if (walkers_[lane].leg == nullptr && waiting != legs.end()) {
          load(lane, **waiting);
          walkers_[lane] = {*waiting++};
        }
        is_busy = is_busy || walkers_[lane].leg != nullptr;
      }
      if (!is_busy) return;
      if (round % 16 == 0) interrupt();
      step();
    }
  }

 private:
  // The leg that one lane is working on, and the control of its step size.
  struct Walker {
    Leg* leg = nullptr;
    double step = 0;  // 0 before the first
    double most_growth = 10;
    double last_step = 0, last_error = 0;
  };

  // What one attempt showed, by lane.
  struct Trial {
    Lanes error, highest, margin;
  };

  LANE_CODE void load(int lane, const Leg& leg) {
    models_.load(lane, leg.coefficients);
    for (int i = 0; i < size_; ++i) {
      state_[i][lane] = leg.log_biomass[i];
      floors_[i][lane] = leg.floors[i];
    }
  }

  LANE_CODE void step() {
    models_.rates(state_, stages_);
    Lanes fastest{}, step = every(1), tolerance = every(1), accepted{};
    for (int i = 0; i < size_; ++i) fastest = larger(fastest, magnitude(stages_[i]));
    double ends[kLanes] = {};
    for (int lane = 0; lane < kLanes; ++lane) {
      Walker& walker = walkers_[lane];
      if (walker.leg == nullptr) continue;
      const Leg& leg = *walker.leg;
      if (walker.step == 0) walker.step = std::pow(leg.tolerance, 0.2) / (fastest[lane] + kNothing);
      ends[lane] = leg.time + 1.01 * walker.step >= leg.end ? leg.end : leg.time + walker.step;
      step[lane] = ends[lane] - leg.time;
      tolerance[lane] = kOverestimate * leg.tolerance;
    }
    solve_stages(1.0 / step);
    const Trial trial = measure(tolerance);
    for (int lane = 0; lane < kLanes; ++lane) {
      if (walkers_[lane].leg != nullptr) accepted[lane] = judge(lane, trial, ends[lane]) ? 1 : 0;
    }
    for (int i = 0; i < size_; ++i) state_[i] = accepted > 0.0 ? next_[i] : state_[i];
  }

  // The system has more unknowns than a stage has entries: one more for each feeder. The extra
  // unknowns use the memory after the stage, which is not yet in use.
  LANE_CODE void solve(Lanes* stage) {
    for (int k = size_, end = unknowns_; k < end; ++k) stage[k] = Lanes{};
    solve_lanes(plan_, slots_, stage);
  }

  template <int Stage>
  LANE_CODE void solve_from(Lanes per_step) {
    const std::ptrdiff_t size = size_;
    Lanes *const stages = stages_, *const own = stages + Stage * size, *const next = next_;
    for (std::ptrdiff_t i = 0; i < size; ++i) {
      Lanes move{};
      LANE_UNROLL for (int s = 0; s < Stage; ++s) move +=
          rodas::kA[Stage][s] * stages[s * size + i];
      next[i] = state_[i] + move;
    }
    models_.rates(next, own);
    for (std::ptrdiff_t i = 0; i < size; ++i) {
      Lanes push{};
      LANE_UNROLL for (int s = 0; s < Stage; ++s) push +=
          rodas::kC[Stage][s] * stages[s * size + i];
      own[i] += per_step * push;
    }
    solve(own);
    if constexpr (Stage + 1 < rodas::kStages) solve_from<Stage + 1>(per_step);
  }

  // On entry, the first stage must hold the rates at the start of the step.
  LANE_CODE void solve_stages(Lanes per_step) {
    models_.shifted_jacobian(per_step / rodas::kGamma, plan_, slots_);
    factorise_lanes(plan_, slots_);
    solve(stages_);
    solve_from<1>(per_step);
  }

  // Finishes the new state, and the curve that interpolates the step. Returns the step's error, and
  // bounds on how high that curve goes and how near it comes to a floor.
  LANE_CODE Trial measure(Lanes tolerance) {
    const std::ptrdiff_t size = size_;
    Trial trial{Lanes{}, every(-kInfinity), every(kInfinity)};
    Lanes total{};
    for (std::ptrdiff_t i = 0; i < size; ++i) {
      const Lanes last = stages_[(rodas::kStages - 1) * size + i];
      next_[i] += last;
      Lanes bulge{};
      LANE_UNROLL for (int p = 0; p < rodas::kBends; ++p) {
        Lanes bend{};
        LANE_UNROLL for (int s = 0; s < rodas::kStages; ++s) {
          bend += rodas::kBend[p][s] * stages_[s * size + i];
        }
        bends_[p * size + i] = bend;
        bulge += 0.25 * magnitude(bend);
      }
      const Lanes error = magnitude(last) / (tolerance + 2e-15 * magnitude(state_[i]));
      trial.error = larger(trial.error, error);
      total += error;
      trial.highest = larger(trial.highest, larger(state_[i], next_[i]) + bulge);
      trial.margin = smaller(trial.margin, smaller(state_[i], next_[i]) - bulge - floors_[i]);
    }
    trial.error = total < kInfinity ? trial.error : every(kInfinity);
    return trial;
  }

  // Whether a lane's step to `end` is taken. This also chooses its next step, or ends its leg.
  LANE_CODE bool judge(int lane, const Trial& trial, double end) {
    Walker& walker = walkers_[lane];
    Leg& leg = *walker.leg;
    const double error = std::max(trial.error[lane], 1e-10), step = end - leg.time;
    double growth = 0.9 * std::pow(error, -0.2);
    const bool is_accurate = error <= 1;
    const bool is_taken =
        is_accurate && trial.margin[lane] > 0 && trial.highest[lane] < leg.ceiling;
    if (is_taken) {
      write_output(lane, leg, end);
      leg.time = end;
      ++leg.steps;
      --leg.steps_left;
      // Gustafsson's prediction: the trend of the last two steps is taken to go on.
      if (walker.last_step > 0) {
        const double trend = step / walker.last_step * std::pow(walker.last_error / error, 0.2);
        growth *= std::clamp(trend, 0.5, 1.25);
      }
      walker.last_step = step;
      walker.last_error = error;
    }
    walker.step = step * std::clamp(growth, 0.2, walker.most_growth);
    walker.most_growth = is_taken ? 10 : 1;
    const bool is_stuck = !(walker.step > 1e-14 * std::abs(leg.time) && walker.step > kNothing);
    if (is_taken != is_accurate || leg.time == leg.end || is_stuck || leg.steps_left < 1) {
      for (int i = 0; i < size_; ++i) leg.log_biomass[i] = (is_taken ? next_ : state_)[i][lane];
      walker.leg = nullptr;
    }
    return is_taken;
  }

  // Writes one leg's output for the times before `end`. Here each lane of a register holds a
  // different time, and not a different leg.
  LANE_CODE void write_output(int lane, Leg& leg, double end) {
    const Vector& times = *leg.times;
    const int first = leg.next_output, rows = static_cast<int>(times.size());
    while (leg.next_output < rows && times[leg.next_output] < end) ++leg.next_output;
    for (int row = first; row < leg.next_output; row += kLanes) {
      const int count = leg.next_output - row;
      const Lanes x = (load_some(&times[row], count) - leg.time) / (end - leg.time);
      for (int i = 0; i < size_; ++i) {
        const double start = state_[i][lane], rise = next_[i][lane] - start;
        const Lanes bend =
            bends_[i][lane] + x * (bends_[size_ + i][lane] + x * bends_[2 * size_ + i][lane]);
        store_some(leg.columns[i] + row, start + x * (rise + (1.0 - x) * bend), count);
      }
    }
  }

  LaneModels models_;
  const Elimination& plan_;
  int size_, unknowns_;
  Walker walkers_[kLanes];
  Scratch memory_;
  Lanes *state_, *next_, *floors_, *stages_, *bends_, *slots_;
};

LANE_CODE void solve_legs(const SharedWeb& web, const std::vector<Leg*>& legs,
                          const Interrupt& interrupt) {
  if (web.plan) LaneStepper(web, *web.plan).run(legs, interrupt);
}

}  // namespace
}  // namespace trophodyn
