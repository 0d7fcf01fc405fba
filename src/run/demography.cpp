#include "run/demography.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "core/error.h"
#include "core/interrupt.h"
#include "core/random.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "model/model.h"
#include "model/variable.h"
#include "run/extra-growth.h"
#include "run/run-settings.h"
#include "run/runner.h"

namespace trophodyn {
namespace {

// A species counts as having few individuals once it falls to kFew, and as having many again once
// it rises above kMany.
constexpr double kFew = 100, kMany = 200;
// Above this count a species' own noise is too small to shorten the step.
constexpr double kCountless = 1e6;
// The births and deaths a head in one step.
constexpr double kLeapInTurnovers = 0.25;

}  // namespace

void count_individuals(const Model& model, const Settings& request, Random& random,
                       RunSettings& settings) {
  const auto has_ages = [](const Variable& variable) { return variable.stock >= 0; };
  require(
      !model.replicator && std::none_of(model.variables.begin(), model.variables.end(), has_ages),
      "Demographic noise needs one mass for each species, which neither a replicator nor a stock "
      "with stanzas has.");
  const double area = request.group("demography").number("area");
  const Vector mass = masses_for(model, request);
  settings.random = &random;
  settings.individual.assign(model.species, 0);
  for (int i = 0; i < model.species; ++i) {
    const double one = (mass.empty() ? 1 : mass[i]) / area;
    if (!model.is_alive(i) || model.is_constant(i) || !(one > 0)) continue;
    double& start = settings.initial[i];
    require(start == 0 || start >= one / 2,
            "A species starts with less than one individual. Raise `area`.");
    if (start < 0x1p52 * one) start = std::round(start / one) * one;
    settings.individual[i] = one;
    settings.extinction[i] = std::max(settings.extinction[i], one / 2);
  }
}

Demography::Demography(Model& model, const RunSettings& settings, bool is_steered,
                       const Interrupt& interrupt)
    : settings_(settings),
      individual_(settings.individual),
      random_(*settings.random),
      interrupt_(interrupt),
      // Catches and means are summed by the solver, which must then see the biomasses often.
      may_be_exact_(!is_steered && model.longest_period() == 0 && !settings.catches &&
                    !settings.integrals),
      noise_(std::make_shared<Vector>(model.species)),
      is_few_(model.species),
      biomass_(model.size),
      count_(model.species),
      lost_at_(model.species, kMissing) {
  add_extra_growth(model, noise_);
}

void Demography::advance(Runner& runner, double time, const Advance& solve) {
  solve(runner.time());
  while (runner.report().status == RunStatus::completed) {
    sort_species(runner);
    const double from = runner.time();
    if (from >= time) return solve(from);
    double to = std::min({time, runner.next_event(), kernel_->next_switch(from)});
    if (may_be_exact_ && !has_continuous_) {
      solve(jump(runner, from, to, true));
      continue;
    }
    // Equal steps leave no sliver at the end.
    const double steps = std::ceil((to - from) / usable_step(from) - 1e-9);
    if (steps > 1) to = from + (to - from) / steps;
    require(to > from, "A species changes too fast for demographic noise. Check its rates.");
    shake(runner, to - from);
    if (!few_.empty()) {
      solve(from + (to - from) / 2);
      if (runner.report().status != RunStatus::completed) return;
      read(runner);
      jump(runner, from, to, false);
    }
    solve(to);
  }
}

Vector Demography::rounded(Vector log_biomass) const {
  for (std::size_t i = 0; i < individual_.size(); ++i) {
    const double count = individual_[i] > 0 ? std::exp(log_biomass[i]) / individual_[i] : kInfinity;
    if (count < 0x1p52) log_biomass[i] = std::log(std::round(count) * individual_[i]);
  }
  return log_biomass;
}

void Demography::read(Runner& runner) {
  const Vector& logs = runner.log_biomass();
  for (std::size_t i = 0; i < biomass_.size(); ++i) biomass_[i] = std::exp(logs[i]);
  for (const int i : few_) biomass_[i] = count_[i] * individual_[i];
  renew_kernel(runner);
}

// Decides which species are few, and gives those whole numbers. An event may have left a fraction,
// which is rounded up or down by chance so as to keep the mean.
void Demography::sort_species(Runner& runner) {
  std::fill(noise_->begin(), noise_->end(), 0.0);
  few_.clear();
  many_.clear();
  read(runner);
  const Model& model = runner.edited_model();
  has_continuous_ = model.size > model.species;
  for (int i = 0; i < model.species; ++i) {
    const bool can_change = !model.is_constant(i) && (biomass_[i] > 0 || model.is_open(i));
    const bool is_counted = can_change && individual_[i] > 0;
    count_[i] = is_counted ? biomass_[i] / individual_[i] : 0;
    is_few_[i] = is_counted && count_[i] < (is_few_[i] ? kMany : kFew) + 0.5;
    has_continuous_ = has_continuous_ || (can_change && !is_few_[i]);
    if (is_counted) (is_few_[i] ? few_ : many_).push_back(i);
  }
  runner.hold(few_);
  for (const int i : few_) {
    const bool is_whole = std::abs(count_[i] - std::round(count_[i])) < 1e-9;
    count_[i] = is_whole ? std::round(count_[i]) : std::floor(count_[i] + random_.uniform());
    const bool is_low = count_[i] * individual_[i] <= settings_.extinction[i];
    if (biomass_[i] > 0 && is_low && !model.is_open(i)) {
      count_[i] = 0;
      lost_at_[i] = runner.time();
    }
  }
  write(runner);
}

void Demography::write(Runner& runner) {
  for (const int i : few_) {
    biomass_[i] = count_[i] * individual_[i];
    if (!std::isnan(lost_at_[i])) runner.extinguish(i, std::exchange(lost_at_[i], kMissing));
    const double logarithm = std::log(biomass_[i]), held = runner.log_biomass()[i];
    if (logarithm != held && !(std::abs(logarithm - held) < 1e-12))
      runner.set_log_biomass(i, logarithm);
  }
}

void Demography::renew_kernel(const Runner& runner) {
  const Model& model = runner.edited_model();
  std::vector<bool> present;
  if (settings_.rewiring) present = present_variables(model, biomass_);
  if (edition_ == runner.edition() && present == present_) return;
  edition_ = runner.edition();
  present_ = std::move(present);
  kernel_.emplace(rewired(model, settings_, biomass_));
}

void Demography::find_rates(double time) {
  kernel_->gains_and_losses(time, biomass_, gains_, losses_);
}

double Demography::usable_step(double time) {
  find_rates(time);
  const double span = settings_.times.back() - settings_.times.front();
  double step = std::min(span / 100, kernel_->longest_step() / 4);
  paces_.clear();
  for (std::size_t i = 0; i < individual_.size(); ++i) {
    if (biomass_[i] == 0) continue;
    // The few must not miss much of any change, and the many must not become few unseen.
    step = std::min(step, 0.5 * biomass_[i] / std::abs(gains_[i] - losses_[i]));
    if (individual_[i] == 0) continue;
    paces_.push_back((gains_[i] + losses_[i]) / biomass_[i]);
    if (count_[i] < kCountless) step = std::min(step, kLeapInTurnovers / paces_.back());
  }
  return paces_.empty() ? step : std::min(step, kLeapInTurnovers / median(paces_));
}

void Demography::shake(Runner& runner, double step) {
  for (const int i : many_) {
    const double variance = (gains_[i] + losses_[i]) / (biomass_[i] * count_[i]);
    (*noise_)[i] = std::sqrt(variance / step) * random_.normal() - variance / 2;
  }
  runner.expect_jump();
}

double Demography::jump(Runner& runner, double from, double to, bool may_stop) {
  const double middle = from + (to - from) / 2;
  hazards_.resize(2 * few_.size());
  for (double time = from;;) {
    if (++jumps_ % 4096 == 0) interrupt_();
    find_rates(middle);
    double total = 0;
    for (std::size_t k = 0; k < few_.size(); ++k) {
      const int i = few_[k];
      hazards_[2 * k] = total += gains_[i] / individual_[i];
      hazards_[2 * k + 1] = total += count_[i] > 0 ? losses_[i] / individual_[i] : 0;
    }
    if (!(total < kInfinity)) kernel_->require_no_fault();
    require(total < kInfinity, "The rates of birth and death are not finite.");
    time += random_.exponential() / total;
    if (time >= to) break;
    const double drawn = total * random_.uniform();
    std::size_t chosen = 0;
    for (std::size_t k = 0; k + 1 < hazards_.size(); ++k) chosen += hazards_[k] < drawn ? 1 : 0;
    const int i = few_[chosen / 2];
    const bool is_birth = chosen % 2 == 0;
    count_[i] += is_birth ? 1 : -1;
    biomass_[i] = count_[i] * individual_[i];
    if (!is_birth && biomass_[i] <= settings_.extinction[i] * (1 + 1e-12)) {
      // One that something still brings in is not lost.
      const double left = std::exchange(biomass_[i], 0);
      find_rates(middle);
      if (gains_[i] > 0) {
        biomass_[i] = left;
      } else {
        count_[i] = 0;
        lost_at_[i] = time;
        renew_kernel(runner);
      }
    }
    if (may_stop && count_[i] > kMany) {
      to = time;
      break;
    }
  }
  write(runner);
  return to;
}

}  // namespace trophodyn
