#include "run/runner.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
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
#include "model/variational.h"
#include "run/open-variables.h"
#include "run/run-settings.h"
#include "run/scenario.h"
#include "run/switching.h"
#include "solver/crossing.h"
#include "solver/integrator.h"
#include "solver/system.h"
#include "terms/control.h"

namespace trophodyn {
namespace {

// An auxiliary whose coordinate is this far from 0, either way, has diverged.
constexpr double kWidestAuxiliary = 100;

}  // namespace

Runner::Runner(const Model& model, const RunSettings& settings, Vector log_biomass,
               const Interrupt& interrupt, const Tangents* tangents)
    : settings_(settings),
      interrupt_(interrupt),
      tangents_(tangents),
      model_(&model),
      edited_model_(&model),
      time_(settings.times.front()),
      log_biomass_(std::move(log_biomass)),
      slopes_(model.size, tangents != nullptr ? tangents->count : 0),
      layout_(tangents != nullptr ? tangents->layout : Layout()),
      integrator_(settings.control),
      reach_(time_) {
  require(!has_open_control(model),
          "The model has a control rule, which only simulate() carries out. For other analyses, "
          "leave the rule out, or give it as a factor with modify_rate().");
  if (settings.scenario != nullptr && !settings.scenario->edits().empty()) {
    model_ = edited_model_ = &prepared_.emplace(settings.scenario->prepared(model));
  }
}

bool Runner::advance(double time, double horizon) {
  settle();
  while (time_ < time && is_running()) move_towards(time, horizon);
  return is_running();
}

bool Runner::move_towards(double time, double horizon) {
  settle();
  if (!is_running() || time_ >= time) return is_running();
  const bool restarts = stale_ != Stale::nothing;
  if (restarts) restart();
  if (covariance() != nullptr && covariance()->is_at_switch(time_)) {
    carry_through_jump(restarts ? sample_ : integrator_.state());
  }
  if (time_ < reach_ || take_step(horizon)) {
    const double next = std::min(time, reach_);
    if (on_pass) on_pass(time_, next);
    if (covariance() != nullptr) covariance()->pass(*system_, integrator_, living_, time_, next);
    time_ = next;
    is_read_ = false;
    if (time_ == reach_) finish_step();
  }
  settle();
  return is_running();
}

void Runner::read_state() {
  if (std::exchange(is_read_, true)) return;
  integrator_.interpolate(time_, sample_);
  const double resolution = tangents_ != nullptr ? 0 : settings_.control.resolution();
  auto value = sample_.begin();
  for (const int i : living_) log_biomass_[i] = layout_.log_biomass(i, *value++, resolution);
  for (int k = 0; k < slopes_.cols; ++k) {
    for (const int i : living_) slopes_(i, k) = *value++;
  }
}

const Vector& Runner::log_biomass() {
  read_state();
  return log_biomass_;
}

const Matrix& Runner::tangents() {
  read_state();
  return slopes_;
}

double Runner::per_coordinate(int variable) {
  const double logarithm = log_biomass()[variable];
  if (logarithm == -kInfinity) return 0;
  if (!layout_.is_open(variable)) return 1;
  return layout_.stretch(variable, std::exp(logarithm)) / std::exp(logarithm);
}

void Runner::mark(Stale stale) {
  read_state();
  stale_ = std::max(stale_, stale);
  if (stale == Stale::system) is_laid_out_ = false;
  // The Jacobian may jump here, so the covariance is brought up to date.
  if (covariance() != nullptr) covariance()->matrix();
}

void Runner::set_log_biomass(int variable, double value, double slope) {
  const double before = per_coordinate(variable);
  const bool stays = before > 0 && value > std::log(settings_.extinction[variable]);
  const bool keeps_layout = !adapts_layout_ || model_->is_constant(variable);
  mark(stays && keeps_layout ? Stale::state : Stale::system);
  log_biomass_[variable] = value;
  const double after = per_coordinate(variable);
  scale_displacements(variable, after > 0 ? slope * before / after : 0);
}

void Runner::skip_to(double time, const Vector& log_biomass, std::int64_t steps) {
  mark(Stale::state);
  integrator_.count_steps(steps);
  time_ = time;
  for (std::size_t k = 0; k < living_.size(); ++k) log_biomass_[living_[k]] = log_biomass[k];
}

void Runner::scale_displacements(int variable, double factor) {
  for (int k = 0; k < slopes_.cols; ++k) slopes_(variable, k) *= factor;
  if (covariance() != nullptr) covariance()->scale(variable, factor);
}

void Runner::set_tangent(int variable, int tangent, double value) {
  mark(Stale::state);
  slopes_(variable, tangent) = value;
}

void Runner::set_edits(const Edits& edits) {
  mark(Stale::system);
  if (!prepared_) prepared_ = *edited_model_;
  edited_ = prepared_;
  apply(edits, *edited_);
  edits_ = edits;
  ++edition_;
  model_ = edited_model_ = &*edited_;
}

void Runner::hold(std::vector<int> variables) {
  if (variables == held_) return;
  mark(Stale::system);
  held_ = std::move(variables);
}

double Runner::next_event() const {
  const Scenario* const scenario = settings_.scenario;
  const bool is_left = scenario != nullptr && next_event_ < scenario->events().size();
  return is_left ? scenario->events()[next_event_].time : kInfinity;
}

void Runner::extinguish(int variable, double time) {
  mark(Stale::system);
  log_biomass_[variable] = -kInfinity;
  scale_displacements(variable, 0);
  report_.extinctions.push_back({variable, time});
}

// Brings the state to what it is at this time: after the events, and without what has died out.
void Runner::settle() {
  if (!is_running()) return;
  while (next_event() <= time_) happen(settings_.scenario->events()[next_event_++]);
  if (!is_laid_out_) find_living();
}

void Runner::happen(const Event& event) {
  if (event.edits >= 0) return set_edits(settings_.scenario->edits()[event.edits]);
  const int i = event.species;
  const double before = log_biomass()[i], left = before + std::log(event.factor);
  if (event.amount != 0) {
    const double total = std::exp(left) + event.amount;
    set_log_biomass(i, std::log(std::max(0.0, total)), std::exp(left) / total);
  } else {
    set_log_biomass(i, left);
  }
  if (before > -kInfinity && log_biomass_[i] == -kInfinity && model_->is_alive(i)) extinguish(i);
}

double Runner::floor_of(int variable) const {
  if (model_->is_constant(variable)) return -kInfinity;
  if (model_->variables[variable].is_auxiliary()) return -kWidestAuxiliary;
  return layout_.floor(variable, settings_.extinction[variable]);
}

void Runner::shape_model() {
  model_ = edited_model_;
  if (!settings_.rewiring && held_.empty()) return;
  // A biomass too small for a double is still there.
  Vector presence(model_->size);
  for (int i = 0; i < model_->size; ++i) presence[i] = log_biomass_[i] > -kInfinity ? 1 : 0;
  shaped_ = rewired(*model_, settings_, presence);
  for (const int i : held_) shaped_->variables[i].constant = true;
  model_ = &*shaped_;
}

void Runner::find_living() {
  shape_model();
  const std::size_t losses = report_.extinctions.size();
  const Model& model = *model_;
  for (int i = 0; i < model.species; ++i) {
    const bool mortal = !model.is_constant(i) && !model.is_open(i) && log_biomass_[i] > -kInfinity;
    if (mortal && log_biomass_[i] < std::log(settings_.extinction[i])) extinguish(i);
  }
  adapts_layout_ = tangents_ == nullptr && model.has_open();
  if (adapts_layout_) {
    Vector biomass = exponentials(log_biomass_);
    for (const int i : lost_open_species(model, settings_, time_, biomass)) {
      extinguish(i);
      biomass[i] = 0;
    }
    layout_ = layout_at(model, settings_, time_, biomass);
  }
  living_.clear();
  for (int i = 0; i < model.size; ++i) {
    if (log_biomass_[i] > -kInfinity || layout_.is_open(i)) living_.push_back(i);
  }
  if (report_.extinctions.size() > losses) shape_model();
  is_laid_out_ = true;
}

// An edit that multiplies a value multiplies its slope too.
std::vector<Influence> Runner::edited_influences() const {
  std::vector<Influence> influences = tangents_->influences;
  for (Influence& influence : influences) {
    for (const Edit& edit : edits_) {
      const bool is_same = influence.parameter >= 0 && edit.index == influence.index &&
                           edit.parameter == model_->parameters[influence.parameter].name;
      if (is_same) influence.slope *= edit.factor;
    }
  }
  return influences;
}

System& Runner::make_system() {
  if (slopes_.cols > 0) {
    variational_ = std::make_unique<VariationalSystem>(*model_, living_, layout_, slopes_.cols,
                                                       edited_influences());
    kernel_ = &variational_->kernel();
    system_ = variational_.get();
  } else {
    plain_ = std::make_unique<Kernel>(*model_, living_, layout_);
    system_ = kernel_ = plain_.get();
  }
  polled_faults_ = 0;
  // If a formula may change suddenly with time, steps are kept within the spacing of the output
  // times, so that the solver does not step over a change.
  if (kernel_->changes_suddenly()) {
    double widest = 0;
    for (std::size_t k = 1; k < settings_.times.size(); ++k) {
      widest = std::max(widest, settings_.times[k] - settings_.times[k - 1]);
    }
    kernel_->limit_step(tangents_ != nullptr ? tangents_->close_step
                                             : std::min(widest, span() / kCloseSteps));
  }
  if (!kernel_->conditions().empty()) {
    switching_ = std::make_unique<Switching>(*kernel_, variational_.get(), span());
    system_ = switching_.get();
  }
  return *system_;
}

void Runner::restart() {
  if (std::exchange(stale_, Stale::nothing) == Stale::system) make_system();
  bounds_.floors.clear();
  bounds_.ceilings.clear();
  sample_.clear();
  const double ceiling = bounds_.lowest_ceiling = std::log(settings_.divergence);
  for (const int i : living_) {
    bounds_.floors.push_back(floor_of(i));
    bounds_.ceilings.push_back(i < model_->species ? ceiling : kWidestAuxiliary);
    bounds_.lowest_ceiling = std::min(bounds_.lowest_ceiling, bounds_.ceilings.back());
    sample_.push_back(layout_.coordinate(i, log_biomass_[i]));
  }
  for (int k = 0; k < slopes_.cols; ++k) {
    for (const int i : living_) sample_.push_back(slopes_(i, k));
  }
  integrator_.start(*system_, time_, sample_);
  reach_ = time_;
  polled_work_ = polled_time_ = -kInfinity;
  start_stretch();
}

// The integrator makes the state's own jump, from these coordinates.
void Runner::carry_through_jump(Vector coordinates) {
  covariance()->carry(living_, coordinates, [&](Vector& state) { system_->jump(time_, state); });
}

// At the edge of a formula's domain, steps can be accepted for ever without getting anywhere.
void Runner::poll() {
  interrupt_();
  const bool stalled = tangents_ == nullptr && time_ - polled_time_ < 1e-10 * span();
  if (stalled && kernel_->fault().count > polled_faults_ + 10) kernel_->require_no_fault();
  polled_work_ = integrator_.counts().work;
  polled_time_ = time_;
  polled_faults_ = kernel_->fault().count;
}

void Runner::raise_open_floors() {
  for (std::size_t k = 0; k < living_.size(); ++k) {
    const int i = living_[k];
    if (!layout_.is_open(i)) continue;
    const double threshold = model_->is_alive(i) ? settings_.extinction[i] : 0;
    const double floor = layout_.floor_below(i, integrator_.state()[k], threshold);
    bounds_.floors[k] = std::max(bounds_.floors[k], floor);
  }
}

// False if no step could be taken.
bool Runner::take_step(double limit) {
  limit = std::min({limit, settings_.times.back(), next_event()});
  if (integrator_.counts().work > polled_work_ + 1e5) poll();
  if (adapts_layout_) raise_open_floors();
  const StepOutcome outcome = integrator_.step(limit);
  if (outcome != StepOutcome::taken) {
    give_up(outcome);
    return false;
  }
  const std::optional<double> change =
      switching_ ? switching_->first_change(integrator_) : std::nullopt;
  switches_ = change.has_value();
  if (change) integrator_.cut(*change);
  crossing_ = first_crossing(integrator_, bounds_);
  reach_ = crossing_ ? crossing_->time : integrator_.time();
  // A stretch of noise also ends at an event, and with the run.
  if (reach_ == limit) stretch_end_ = std::min(stretch_end_, limit);
  return true;
}

void Runner::finish_step() {
  if (crossing_) return reach_bound(*crossing_);
  if (settings_.dips != nullptr && time_ >= stretch_end_) lose_species_to_dips();
  if (!switches_ || stale_ != Stale::nothing) return;
  read_state();
  sample_ = integrator_.state();
  const auto change = [&](Vector& state) { switching_->change(time_, state); };
  covariance() != nullptr ? covariance()->carry(living_, sample_, change) : change(sample_);
  auto tangent = sample_.begin() + kernel_->size();
  for (int k = 0; k < slopes_.cols; ++k) {
    for (const int i : living_) slopes_(i, k) = *tangent++;
  }
  integrator_.start(*system_, time_, sample_);
}

void Runner::reach_bound(const Crossing& crossing) {
  read_state();
  const int component = crossing.component, i = living_[component];
  if (crossing.upwards || i >= model_->species) return stop(RunStatus::diverged, component);
  if (layout_.is_open(i)) {
    report_.overdrawn = bounds_.floors[component] == floor_of(i);
    return report_.overdrawn ? stop(RunStatus::failed, component) : mark(Stale::system);
  }
  extinguish(i);
  if (tangents_ != nullptr || adapts_layout_ || switching_ || settings_.rewiring) return;

  // The solver goes on without that component, and keeps its history.
  std::vector<int> kept(living_.size());
  std::iota(kept.begin(), kept.end(), 0);
  kept.erase(kept.begin() + component);
  living_.erase(living_.begin() + component);
  bounds_.floors = select(bounds_.floors, kept);
  bounds_.ceilings = select(bounds_.ceilings, kept);
  integrator_.resume(make_system(), time_, kept);
  stale_ = Stale::nothing;
  is_laid_out_ = true;
}

void Runner::catches_at(double time, const double* coordinates, Vector& out) {
  switching_ ? switching_->catches_at(time, coordinates, out)
             : kernel_->catches_at(time, coordinates, out);
}

void Runner::start_stretch() {
  if (settings_.dips == nullptr) return;
  stretch_start_ = time_;
  stretch_end_ = settings_.dips->stretch_end(time_);
  before_stretch_ = log_biomass_;
}

// At the end of each stretch, draws which species touched their thresholds within it.
void Runner::lose_species_to_dips() {
  read_state();
  for (std::size_t k = 0; k < living_.size(); ++k) {
    const int i = living_[k];
    const double floor = bounds_.floors[k];
    if (layout_.is_open(i) || floor == -kInfinity || i >= model_->species) continue;
    const double before = before_stretch_[i] - floor, after = log_biomass_[i] - floor;
    if (settings_.dips->touched(i, before, after, time_ - stretch_start_)) extinguish(i);
  }
  start_stretch();
}

void Runner::stop(RunStatus status, int component) {
  report_.status = status;
  if (!living_.empty()) report_.culprit = living_[component];
}

// Decides what a failed step means. Growth that reaches infinity in finite time makes the step too
// short before the ceiling is reached, and is reported as divergence.
void Runner::give_up(StepOutcome outcome) {
  read_state();
  const bool is_stuck = outcome == StepOutcome::step_too_short && tangents_ == nullptr;
  // A flow that starts suddenly into a variable that is all but empty needs a higher knee.
  if (is_stuck && adapts_layout_ && time_ - retried_time_ > 1e-9 * std::abs(time_)) {
    retried_time_ = time_;
    return mark(Stale::system);
  }
  const Vector &state = integrator_.state(), &slope = integrator_.slope();
  const double elapsed = time_ - settings_.times.front();
  const auto gained = [&](int k) {
    const int i = living_[k];
    return state[k] - std::log(layout_.is_open(i) ? settings_.usual[i] : settings_.initial[i]);
  };
  int fastest = 0, exploding = -1;
  for (int k = 0; k < static_cast<int>(living_.size()); ++k) {
    if (!(std::abs(slope[k]) <= std::abs(slope[fastest]))) fastest = k;
    const double way = living_[k] >= model_->species && state[k] < 0 ? -1 : 1;
    const bool explodes = way * gained(k) > std::log(1e3) && way * slope[k] * elapsed > 1e6;
    if (explodes && (exploding < 0 || state[k] > state[exploding])) exploding = k;
  }
  if (is_stuck && exploding >= 0) return stop(RunStatus::diverged, exploding);
  if (is_stuck && !living_.empty()) {
    if (elapsed == 0 || kernel_->fault().time >= time_) kernel_->require_no_fault();
    // A fixed quota takes log biomass to minus infinity in finite time, which also makes the step
    // too short. That is an extinction, not a failure.
    const bool dwindled = gained(fastest) < -std::log(1e3) && slope[fastest] * elapsed < -1e9;
    if (dwindled && !kernel_->is_open(fastest)) return extinguish(living_[fastest]);
  }
  report_.failure = outcome;
  stop(RunStatus::failed, fastest);
}

}  // namespace trophodyn
