#include "run/simulate.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "core/error.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "model/layout.h"
#include "model/model.h"
#include "run/open-variables.h"
#include "solver/crossing.h"
#include "solver/integrator.h"

namespace trophodyn {
namespace {

constexpr double kExtinctShare = 1e-12;
constexpr double kDivergedMultiple = 1e30;

// The larger of two biomasses for each variable. Where both are 0, the smallest of the others.
Vector positive_scales(Vector first, const Vector& second) {
  double smallest = kInfinity;
  for (std::size_t i = 0; i < first.size(); ++i) {
    first[i] = std::max(first[i], second[i]);
    if (first[i] > 0) smallest = std::min(smallest, first[i]);
  }
  std::replace(first.begin(), first.end(), 0.0, smallest < kInfinity ? smallest : 1);
  return first;
}

class Simulation {
 public:
  Simulation(const Model& model, const RunSettings& settings, const Interrupt& interrupt)
      : model_(&model),
        settings_(settings),
        interrupt_(interrupt),
        integrator_(settings.control),
        ceiling_(std::log(settings.divergence)),
        time_(settings.times.front()),
        integral_(model.size),
        caught_(model.size) {
    for (const double biomass : settings.initial) state_.push_back(std::log(biomass));
    const int rows = static_cast<int>(settings.times.size());
    run_.log_biomass = Matrix(rows, model.size);
    if (settings.integrals) run_.integrals = Matrix(rows, model.size);
    if (settings.catches) run_.catches = Matrix(rows, model.size);
  }

  Run run() {
    const double end = settings_.times.back();
    auto event = settings_.events.begin();
    const auto last_event = settings_.events.end();
    while (run_.status == RunStatus::completed) {
      for (; event != last_event && event->time <= time_; ++event) apply(*event);
      find_living();
      if (pending_time() == time_) record(state_);
      if (time_ == end) break;
      integrate_to(event == last_event ? end : std::min(end, event->time));
    }
    run_.end_time = time_;
    for (const double value : state_) run_.final_biomass.push_back(std::exp(value));
    run_.counts = integrator_.counts();
    return std::move(run_);
  }

 private:
  double pending_time() const {
    return run_.reached < run_.log_biomass.rows ? settings_.times[run_.reached] : kInfinity;
  }

  double floor_of(int species) const {
    if (model_->is_constant(species)) return -kInfinity;
    return layout_.floor(species, settings_.extinction[species]);
  }

  void extinguish(int species) {
    state_[species] = -kInfinity;
    run_.extinctions.push_back({species, time_});
  }

  void apply(const Event& event) {
    if (event.model != nullptr) {
      model_ = event.model;
      return;
    }
    double& value = state_[event.species];
    const bool was_present = value > -kInfinity;
    value = event.amount == 0
                ? value + std::log(event.factor)
                : std::log(std::max(0.0, event.factor * std::exp(value) + event.amount));
    if (was_present && value == -kInfinity && !model_->pool[event.species]) {
      extinguish(event.species);
    }
  }

  double span() const { return settings_.times.back() - settings_.times.front(); }

  void lay_out() {
    layout_ = Layout();
    has_open_ = model_->has_open();
    if (!has_open_) return;
    Vector biomass;
    for (const double value : state_) biomass.push_back(std::exp(value));
    for (const int i : lost_open_species(*model_, settings_, time_, biomass)) {
      extinguish(i);
      biomass[i] = 0;
    }
    layout_ = layout_at(*model_, settings_, time_, biomass);
  }

  void find_living() {
    for (int i = 0; i < model_->size; ++i) {
      const bool mortal = !model_->is_constant(i) && !model_->is_open(i) && state_[i] > -kInfinity;
      if (mortal && state_[i] < std::log(settings_.extinction[i])) extinguish(i);
    }
    lay_out();
    living_.clear();
    floors_.clear();
    for (int i = 0; i < model_->size; ++i) {
      if (state_[i] == -kInfinity && !layout_.is_open(i)) continue;
      living_.push_back(i);
      floors_.push_back(floor_of(i));
    }
  }

  void raise_open_floors() {
    for (std::size_t k = 0; k < living_.size(); ++k) {
      const int i = living_[k];
      if (!layout_.is_open(i)) continue;
      const double threshold = model_->pool[i] ? 0 : settings_.extinction[i];
      floors_[k] = std::max(floors_[k], layout_.floor_below(i, integrator_.state()[k], threshold));
    }
  }

  void record(const Vector& state) {
    for (int i = 0; i < model_->size; ++i) {
      run_.log_biomass(run_.reached, i) = state[i];
      if (settings_.integrals) run_.integrals(run_.reached, i) = integral_[i];
      if (settings_.catches) run_.catches(run_.reached, i) = caught_[i];
    }
    ++run_.reached;
  }

  // Three-point Gauss quadrature on the dense output, in pieces over which no species that matters
  // changes by more than a third: in logarithms, steady growth takes steps of any length.
  void accumulate(double from, double to) {
    constexpr double kNodes[] = {0.1127016653792583, 0.5, 0.8872983346207417};
    constexpr double kWeights[] = {5.0 / 18, 8.0 / 18, 5.0 / 18};
    double fastest = 0;
    for (std::size_t k = 0; k < living_.size(); ++k) {
      const double rate = integrator_.slope()[k];
      const double highest =
          integrator_.state()[k] + std::max(0.0, -rate) * (integrator_.time() - from);
      if (highest > -690) fastest = std::max(fastest, std::abs(rate));
    }
    const int pieces = 1 + static_cast<int>(std::min(1e5, fastest * (to - from) / 0.3));
    Vector& biomass = sampled_biomass_;
    biomass.resize(living_.size());
    const double width = (to - from) / pieces;
    for (int piece = 0; piece < pieces; ++piece) {
      if (piece % 1024 == 1023) interrupt_();
      for (int node = 0; node < 3; ++node) {
        const double time = from + (piece + kNodes[node]) * width;
        integrator_.interpolate(time, sample_);
        kernel_->layout().expand(sample_.data(), biomass);
        for (std::size_t k = 0; k < living_.size(); ++k) {
          integral_[living_[k]] += kWeights[node] * width * biomass[k];
        }
        if (settings_.catches) add_catch(time, kWeights[node] * width);
      }
    }
  }

  // Adds the catch over `duration`, at the rates of the point last sampled.
  void add_catch(double time, double duration) {
    catch_rates_.assign(living_.size(), 0);
    kernel_->add_catch(time, sample_.data(), catch_rates_);
    for (std::size_t k = 0; k < living_.size(); ++k)
      caught_[living_[k]] += duration * catch_rates_[k];
  }

  void move_to(double time) {
    if (settings_.integrals || settings_.catches) accumulate(time_, time);
    time_ = time;
  }

  void read_state() {
    integrator_.interpolate(time_, sample_);
    const double resolution = settings_.control.resolution();
    for (std::size_t k = 0; k < living_.size(); ++k) {
      state_[living_[k]] = layout_.log_biomass(living_[k], sample_[k], resolution);
    }
  }

  // Writes the output before `time`, which is in the last step, and moves there.
  void record_before(double time) {
    while (pending_time() < time) {
      move_to(pending_time());
      read_state();
      record(state_);
    }
    move_to(time);
  }

  // If a formula may change suddenly with time, steps are kept within the spacing of the output
  // times, so that the solver does not step over a change.
  void make_kernel() {
    kernel_ = std::make_unique<Kernel>(*model_, living_, layout_);
    polled_faults_ = 0;
    if (!kernel_->changes_suddenly()) return;
    const Vector& times = settings_.times;
    double widest = 0;
    for (std::size_t k = 1; k < times.size(); ++k) {
      widest = std::max(widest, times[k] - times[k - 1]);
    }
    kernel_->limit_step(std::min(widest, span() / kCloseSteps));
  }

  void start_integrator() {
    make_kernel();
    Vector coordinates;
    coordinates.reserve(living_.size());
    for (const int i : living_) coordinates.push_back(layout_.coordinate(i, state_[i]));
    integrator_.start(*kernel_, time_, coordinates);
  }

  // At the edge of a formula's domain, steps can be accepted for ever without getting anywhere.
  void poll() {
    interrupt_();
    const bool stalled = time_ - polled_time_ < 1e-10 * span();
    if (stalled && kernel_->fault().count > polled_faults_ + 10) kernel_->require_no_fault();
    polled_work_ = integrator_.counts().work;
    polled_time_ = time_;
    polled_faults_ = kernel_->fault().count;
  }

  // It returns early if the variables must be laid out anew.
  void integrate_to(double end) {
    start_integrator();
    polled_work_ = polled_time_ = -kInfinity;
    start_stretch();
    while (time_ < end) {
      if (integrator_.counts().work > polled_work_ + 1e5) poll();
      if (has_open_) raise_open_floors();
      const StepOutcome outcome = integrator_.step(end);
      if (outcome != StepOutcome::taken) return give_up(outcome);
      const std::optional<Crossing> crossing = first_crossing(integrator_, floors_, ceiling_);
      record_before(crossing ? crossing->time : integrator_.time());
      if (!crossing && loses_species_to_dips(end)) return;
      if (!crossing) continue;
      read_state();
      if (crossing->upwards) return stop(RunStatus::diverged, crossing->component);
      const int i = living_[crossing->component];
      run_.overdrawn = layout_.is_open(i) && floors_[crossing->component] == floor_of(i);
      if (run_.overdrawn) return stop(RunStatus::failed, crossing->component);
      if (layout_.is_open(i)) return;
      if (has_open_) return extinguish(i);
      remove(crossing->component);
    }
    read_state();
  }

  void start_stretch() {
    if (settings_.dips == nullptr) return;
    stretch_start_ = time_;
    stretch_end_ = settings_.dips->stretch_end(time_);
    state_before_stretch_ = state_;
  }

  // At the end of each stretch, draws which species touched their thresholds within it.
  bool loses_species_to_dips(double end) {
    if (settings_.dips == nullptr || time_ < std::min(end, stretch_end_)) return false;
    read_state();
    const std::size_t earlier = run_.extinctions.size();
    for (std::size_t k = 0; k < living_.size(); ++k) {
      const int i = living_[k];
      if (layout_.is_open(i) || floors_[k] == -kInfinity) continue;
      const double before = state_before_stretch_[i] - floors_[k], after = state_[i] - floors_[k];
      if (settings_.dips->touched(i, before, after, time_ - stretch_start_)) extinguish(i);
    }
    start_stretch();
    return run_.extinctions.size() > earlier;
  }

  void remove(int component) {
    extinguish(living_[component]);
    std::vector<int> kept(living_.size());
    std::iota(kept.begin(), kept.end(), 0);
    kept.erase(kept.begin() + component);
    living_.erase(living_.begin() + component);
    floors_.erase(floors_.begin() + component);
    make_kernel();
    integrator_.resume(*kernel_, time_, kept);
  }

  void stop(RunStatus status, int component) {
    run_.status = status;
    if (!living_.empty()) run_.culprit = living_[component];
    if (pending_time() == time_) record(state_);
  }

  // Decides what a failed step means. Growth that reaches infinity in finite time makes the step
  // too short before the ceiling is reached, and is reported as divergence.
  void give_up(StepOutcome outcome) {
    // A flow that starts suddenly into a variable that is all but empty needs a higher knee.
    const bool tried = time_ - retried_time_ <= 1e-9 * std::abs(time_);
    if (has_open_ && outcome == StepOutcome::step_too_short && !tried) {
      retried_time_ = time_;
      return read_state();
    }
    const Vector& state = integrator_.state();
    const Vector& slope = integrator_.slope();
    int fastest = 0, exploding = -1;
    for (int k = 0; k < static_cast<int>(living_.size()); ++k) {
      const bool grown = state[k] > state_at_start(k) + std::log(1e3);
      if (!(std::abs(slope[k]) <= std::abs(slope[fastest]))) fastest = k;
      if (grown && slope[k] * (time_ - settings_.times.front()) > 1e6 &&
          (exploding < 0 || state[k] > state[exploding])) {
        exploding = k;
      }
    }
    read_state();
    if (outcome == StepOutcome::step_too_short && exploding >= 0) {
      return stop(RunStatus::diverged, exploding);
    }
    if (outcome == StepOutcome::step_too_short && !living_.empty()) {
      const double elapsed = time_ - settings_.times.front();
      const bool is_fresh = elapsed == 0 || kernel_->fault().time >= time_;
      if (is_fresh) kernel_->require_no_fault();
      // A fixed quota takes log biomass to minus infinity in finite time, which also makes the step
      // too short. That is an extinction, not a failure.
      const bool dwindled = state[fastest] < state_at_start(fastest) - std::log(1e3);
      if (dwindled && slope[fastest] * elapsed < -1e9 && !kernel_->is_open(fastest)) {
        return extinguish(living_[fastest]);
      }
    }
    run_.failure = outcome;
    stop(RunStatus::failed, fastest);
  }

  double state_at_start(int component) const {
    const int i = living_[component];
    return std::log(layout_.is_open(i) ? settings_.usual[i] : settings_.initial[i]);
  }

  const Model* model_;
  const RunSettings& settings_;
  const Interrupt& interrupt_;
  Integrator integrator_;
  std::unique_ptr<Kernel> kernel_;
  Layout layout_;
  const double ceiling_;
  double time_;
  bool has_open_ = false;
  double retried_time_ = -kInfinity;
  double polled_work_ = 0, polled_time_ = 0;
  std::int64_t polled_faults_ = 0;
  Vector state_;  // log biomass of every species, as of the last read_state()
  Vector integral_, caught_;
  double stretch_start_ = 0, stretch_end_ = 0;
  Vector state_before_stretch_;
  std::vector<int> living_;
  Vector floors_, sample_, sampled_biomass_, catch_rates_;  // by living species
  Run run_;
};

}  // namespace

RunSettings default_settings(const Model& model, const Vector& initial) {
  RunSettings settings;
  settings.initial = Vector(model.size, 1);
  for (const Vector* choice : {&model.equilibrium, &model.initial, &initial}) {
    overlay(settings.initial, *choice);
  }
  const Vector& usual = model.equilibrium.empty() ? settings.initial : model.equilibrium;
  double largest = 0;
  for (int i = 0; i < model.size; ++i) {
    settings.extinction.push_back(usual_threshold(settings.initial[i], usual[i]));
    largest = std::max({largest, usual[i], settings.initial[i]});
  }
  if (!model.extinction.empty()) settings.extinction = model.extinction;
  settings.usual = positive_scales(settings.initial, usual);
  if (largest > 0) settings.divergence = std::min(kDivergedMultiple * largest, 1e300);
  return settings;
}

double usual_threshold(double start, double usual) {
  const bool invades = start > 0 && start <= kExtinctShare * usual;
  return kExtinctShare * (invades ? start : usual);
}

void set_thresholds(RunSettings& settings, const Model& model, const Vector& given) {
  overlay(settings.extinction, given);
  for (int i = 0; i < model.size; ++i) {
    if (model.pool[i]) settings.extinction[i] = 0;
  }
}

const char* status_name(RunStatus status) {
  if (status == RunStatus::completed) return "completed";
  return status == RunStatus::diverged ? "diverged" : "failed";
}

Run simulate(const Model& model, const RunSettings& settings, const Interrupt& interrupt) {
  const auto size = static_cast<std::size_t>(model.size);
  require(!settings.times.empty() && settings.initial.size() == size &&
              settings.extinction.size() == size && settings.usual.size() == size,
          "A run needs times, and a start and an extinction threshold for each species.");
  return Simulation(model, settings, interrupt).run();
}

}  // namespace trophodyn
