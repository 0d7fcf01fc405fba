#include "fit/series.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/settings.h"
#include "core/vector.h"
#include "fit/sensitivity.h"
#include "fit/slots.h"
#include "model/equations.h"
#include "model/layout.h"
#include "model/model.h"
#include "run/scenario.h"
#include "run/simulate.h"
#include "solver/integrator.h"

namespace trophodyn {
namespace {

// Sensitivities are integrated at this size, so that the solver asks less accuracy of them.
constexpr double kShrunk = 0.01;
// A biomass this many e-folds above its usual one has diverged.
constexpr double kDiverged = 70;

class Follower {
 public:
  Follower(const Series& series, const Model& model, const std::vector<Slot>& slots,
           const Vector& x, const Following& following, Prediction& out)
      : series_(series),
        model_(&model),
        slots_(slots),
        x_(x),
        guidance_(following.guidance),
        out_(out),
        layout_(model, series.usual),
        integrator_(following.control),
        time_(series.first_time),
        block_of_(x.size(), -1),
        later_(series.scenario.later_models(model)) {
    if (out.slopes.rows > 0) choose_blocks();
    state_ = Matrix(model.size, static_cast<int>(unknowns_.size()) + 1);
    const Vector biomass = series.start.biomass(x);
    for (int i = 0; i < model.size; ++i) {
      state_(i, 0) = layout_.coordinate(i, std::log(biomass[i]));
      const int block = block_of(series.start.unknown[i]);
      if (block >= 0) state_(i, block + 1) = kShrunk / per_coordinate(i);
    }
  }

  bool run(const Interrupt& interrupt) {
    const std::vector<Event> events = series_.scenario.events(later_);
    auto event = events.begin();
    while (true) {
      for (; event != events.end() && event->time <= time_; ++event) apply(*event);
      observe();
      if (next_time() == kInfinity) return true;
      double end = guidance_ > 0 ? next_time() : series_.observations.back().time;
      if (event != events.end()) end = std::min(end, event->time);
      if (!integrate_to(end, interrupt)) return false;
    }
  }

 private:
  double next_time() const {
    return next_ < series_.observations.size() ? series_.observations[next_].time : kInfinity;
  }
  int block_of(int unknown) const { return unknown < 0 ? -1 : block_of_[unknown]; }
  double log_biomass(int i) const { return layout_.log_biomass(i, state_(i, 0)); }

  // d log biomass / d coordinate, or 0 for what is absent.
  double per_coordinate(int i) const {
    const double logarithm = log_biomass(i);
    if (!layout_.is_open(i) || logarithm == -kInfinity) return logarithm == -kInfinity ? 0 : 1;
    return layout_.stretch(i, std::exp(logarithm)) / std::exp(logarithm);
  }

  // Only the unknowns that can move this run get a block.
  void choose_blocks() {
    const auto add = [&](int unknown) {
      if (unknown < 0 || block_of_[unknown] >= 0) return;
      block_of_[unknown] = static_cast<int>(unknowns_.size());
      unknowns_.push_back(unknown);
    };
    for (const Slot& slot : slots_) {
      add(slot.over);
      add(slot.under);
    }
    for (const int unknown : series_.start.unknown) add(unknown);
    if (guidance_ == 0) return;
    for (const Measurement& seen : series_.observations) add(seen.scale);
  }

  // Moves a species to a new log biomass, which changes by `slope` times as much as the old one.
  void move(int i, double logarithm, double slope) {
    const double before = per_coordinate(i);
    state_(i, 0) = layout_.coordinate(i, logarithm);
    const double after = per_coordinate(i);
    for (int k = 1; k < state_.cols; ++k) state_(i, k) *= after > 0 ? slope * before / after : 0;
  }

  void apply(const Event& event) {
    system_.reset();
    if (event.model != nullptr) {
      model_ = event.model;
      change_ = &series_.scenario.changes()[event.model - later_.data()];
      return;
    }
    const double left = log_biomass(event.species) + std::log(event.factor);
    if (event.amount == 0) return move(event.species, left, 1);
    const double total = std::exp(left) + event.amount;
    move(event.species, std::log(total), std::exp(left) / total);
  }

  void observe() {
    const std::size_t first = next_;
    for (; next_time() == time_; ++next_) {
      const Measurement& seen = series_.observations[next_];
      out_.values[seen.row] = log_biomass(seen.species) + (seen.scale < 0 ? 0 : x_[seen.scale]);
      if (out_.slopes.rows == 0) continue;
      const double factor = per_coordinate(seen.species) / kShrunk;
      for (int k = 1; k < state_.cols; ++k) {
        out_.slopes(seen.row, unknowns_[k - 1]) = factor * state_(seen.species, k);
      }
      if (seen.scale >= 0) out_.slopes(seen.row, seen.scale) += 1;
    }
    for (std::size_t k = first; guidance_ > 0 && k < next_; ++k) guide(series_.observations[k]);
  }

  void guide(const Measurement& seen) {
    const int i = seen.species;
    const double gap = seen.guide - (seen.scale < 0 ? 0 : x_[seen.scale]) - log_biomass(i);
    if (!std::isfinite(gap) || model_->is_constant(i)) return;
    move(i, log_biomass(i) + guidance_ * gap, 1 - guidance_);
    const int block = block_of(seen.scale);
    if (block >= 0) state_(i, block + 1) -= kShrunk * guidance_ / per_coordinate(i);
  }

  // What the events in force have multiplied a slot by.
  double edited_factor(const Slot& slot) const {
    if (change_ == nullptr) return 1;
    const int index =
        slot.index + (slot.parameter == Slot::kMatrix ? slot.column * model_->size : 0);
    for (const Scenario::Edit& edit : *change_) {
      if (edit.index == index && edit.parameter == slot.name) return edit.factor;
    }
    return 1;
  }

  std::vector<Influence> influences() const {
    std::vector<Influence> found;
    if (unknowns_.empty()) return found;
    const Selection selection(*model_, kept_);
    for (const Slot& slot : slots_) {
      const bool in_matrix = slot.parameter == Slot::kMatrix;
      const Parameter* const parameter = in_matrix ? nullptr : &model_->parameters[slot.parameter];
      const int index = selection.position(in_matrix ? Per::species : parameter->per, slot.index);
      const int column = in_matrix ? selection.position(Per::species, slot.column) : 0;
      if (index < 0 || column < 0) continue;
      const double value = in_matrix ? 0 : parameter->values[slot.index];
      const double slope = kShrunk * edited_factor(slot) * slot.moving_part(x_);
      for (const auto& [unknown, sign] : {std::pair(slot.over, 1), std::pair(slot.under, -1)}) {
        if (unknown < 0) continue;
        found.push_back({block_of_[unknown], slot.parameter, index, column, value, sign * slope});
      }
    }
    return found;
  }

  void start_integrator() {
    if (!system_) {
      kept_.clear();
      for (int i = 0; i < state_.rows; ++i) {
        if (state_(i, 0) > -kInfinity) kept_.push_back(i);
      }
      const double span = series_.observations.back().time - series_.first_time;
      system_.emplace(*model_, kept_, layout_, state_.cols - 1, influences(), span);
    }
    sample_.clear();
    for (int k = 0; k < state_.cols; ++k) {
      for (const int i : kept_) sample_.push_back(state_(i, k));
    }
    integrator_.start(*system_, time_, sample_);
  }

  void read_state(double time) {
    time_ = time;
    integrator_.interpolate(time, sample_);
    auto value = sample_.begin();
    for (int k = 0; k < state_.cols; ++k) {
      for (const int i : kept_) state_(i, k) = *value++;
    }
  }

  bool is_in_bounds() const {
    for (std::size_t k = 0; k < kept_.size(); ++k) {
      const double coordinate = integrator_.state()[k];
      if (!(coordinate < ceiling_) || coordinate < floors_[kept_[k]]) return false;
    }
    return true;
  }

  Vector open_floors() const {
    Vector floors(series_.usual.size(), -kInfinity);
    for (int i = 0; i < static_cast<int>(floors.size()); ++i) {
      if (layout_.is_open(i)) floors[i] = layout_.floor(i, 0);
    }
    return floors;
  }

  bool integrate_to(double end, const Interrupt& interrupt) {
    start_integrator();
    while (integrator_.time() < end) {
      if (integrator_.counts().steps % 16 == 0) interrupt();
      if (integrator_.step(end) != StepOutcome::taken || !is_in_bounds()) return false;
      while (next_time() < integrator_.time()) {
        read_state(next_time());
        observe();
      }
    }
    read_state(end);
    return true;
  }

  const Series& series_;
  const Model* model_;
  const std::vector<Slot>& slots_;
  const Vector& x_;
  double guidance_;
  Prediction& out_;
  Layout layout_;
  Integrator integrator_;
  double time_;
  std::vector<int> block_of_, unknowns_;  // by unknown, and the reverse
  std::vector<Model> later_;
  double ceiling_ = std::log(largest_size(series_.usual)) + kDiverged;
  Vector floors_ = open_floors();
  const Scenario::Change* change_ = nullptr;
  Matrix state_;  // by species: its coordinate, then that one's shrunk slope in each unknown
  std::vector<int> kept_;
  std::optional<SensitivitySystem> system_;
  Vector sample_;
  std::size_t next_ = 0;
};

}  // namespace

Series::Series(const Settings& settings, int size, int count, int rows)
    : first_time(settings.number("first_time")),
      start(settings, size, count),
      usual(settings.numbers("usual", size)),
      scenario(settings, size) {
  const std::vector<int> row = settings.indices("row", rows);
  const int length = static_cast<int>(row.size());
  const std::vector<int> species = settings.indices("species", size);
  const std::vector<int> scale = optional_indices(settings, "scale", count, length);
  const Vector &time = settings.numbers("time", length), &guide = settings.numbers("guide", length);
  Settings::check(species.size() == row.size() && std::isfinite(first_time), "species");
  for (int k = 0; k < length; ++k) {
    Settings::check(time[k] >= (k == 0 ? first_time : time[k - 1]) && time[k] < kInfinity, "time");
    observations.push_back({row[k], time[k], species[k], scale[k], guide[k]});
  }
}

bool follow(const Series& series, const Model& model, const std::vector<Slot>& slots,
            const Vector& x, const Following& following, const Interrupt& interrupt,
            Prediction& out) {
  return Follower(series, model, slots, x, following, out).run(interrupt);
}

}  // namespace trophodyn
