// Adaptive foraging (Kondoh 2003). A consumer with n resources has an effort e on each, and a
// link's preference is multiplied by x = n e. With p for the gain per unit of effort and of
// consumer,
//
//   d log e / dt = adaptation (p - mean p) + kExploration adaptation (mean p) (1 / x - 1)
//
// where the mean is weighted by effort. The last part is negligible until an effort is nearly 0. It
// keeps every effort positive, so a steady state is an ordinary root in the solver's coordinates.
//
// Two more rules keep eigenvalues from being 0 where efforts have no say. Efforts that do not sum
// to 1 are drawn back to it. And those of a consumer that is absent, gains nothing or does not
// adapt are drawn back to 1 / n. Both happen faster than any species grows or dies.
#include "terms/adaptive-foraging.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "core/error.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector-ops.h"
#include "core/vector.h"
#include "model/drivers.h"
#include "model/equations.h"
#include "model/flows.h"
#include "model/model.h"
#include "model/term.h"
#include "model/variable.h"
#include "terms/holling.h"
#include "terms/inner-variables.h"

namespace trophodyn {
namespace {

constexpr double kExploration = 1e-12;

struct Effort {
  int variable;
  int link;  // -1 if it is not there
};

// One consumer's efforts are those from `first` up to `end`. The rest is as of the latest state.
struct Consumer {
  int species;  // -1 if it is not there
  int first, end;
  bool is_idle = true;
  double total = 0;  // of x
  double mean = 0;   // of p over the eagerness; or if idle, of log x

  double count() const { return end - first; }
};

double return_rate(const Equations& equations) {
  double fastest = 0;
  for (const char* name : {"growth", "max_growth", "mortality"}) {
    if (equations.has(name)) fastest = std::max(fastest, largest_size(equations[name]));
  }
  return fastest > 0 ? 2 * fastest : 1;
}

class AdaptiveForaging final : public Modifier {
 public:
  AdaptiveForaging(Equations& equations, std::vector<Consumer> consumers,
                   std::vector<Effort> efforts)
      : resource_(equations.resource),
        consumer_(equations.consumer),
        adaptation_(equations["adaptation"]),
        return_rate_(return_rate(equations)),
        consumers_(std::move(consumers)),
        efforts_(std::move(efforts)),
        place_(equations.size, -1) {
    log_x_ = x_ = per_level_ = yield_ = advantage_ = change_ = Vector(efforts_.size());
    targets.resize(efforts_.size());
    for (std::size_t k = 0; k < efforts_.size(); ++k) {
      if (efforts_[k].link >= 0)
        targets[k] = {{&equations.parameter("preference"), efforts_[k].link}};
    }
    for (std::size_t c = 0; c < consumers_.size(); ++c) {
      if (consumers_[c].species >= 0) place_[consumers_[c].species] = static_cast<int>(c);
    }
  }

  void meet(const std::vector<std::unique_ptr<Evaluator>>& all) override {
    for (const auto& other : all) {
      if (feeding_ == nullptr) feeding_ = dynamic_cast<HollingEvaluator*>(other.get());
    }
    require(
        feeding_ != nullptr,
        "Adaptive foraging needs Holling's feeding or a plain foraging arena. It cannot be used "
        "with a response of your own, or with Ecosim's stanzas and settings by link.");
    feeding_->followers.resize(place_.size());
  }

  double cost() const override { return 20.0 * static_cast<double>(efforts_.size()); }
  bool has_rates() const override { return true; }
  void add_flows(const State& /*state*/, Flows& out) override { out.complete = false; }

  double factor(const State& state, int row) override {
    if (row == 0) read_efforts(state);
    return x_[row];
  }
  std::vector<Sensitivity::Entry> gradient(const State& state, int row) override {
    return {{efforts_[row].variable, x_[row] * log_x_slope(state, row)}};
  }
  double sensitivity(const State& /*state*/, int /*row*/, const Vector& /*own*/,
                     int /*index*/) override {
    return 0;
  }

  void add_rates(const State& state, const Rates& out) override;
  void add_turnover(const State& state, const Rates& out) override;
  void linearise(const State& state, const Vector& stretch, Slopes& out) override;
  void add_sensitivity(const State& state, const Vector& parameter, int index,
                       Sensitivity& out) override;

 private:
  void read_efforts(const State& state);
  double log_x_slope(const State& state, int k) const {
    return 1 / (per_level_[k] * state.biomass[efforts_[k].variable]);
  }
  // What multiplies an advantage to give the change of log x.
  double speed(const Consumer& own) const {
    return adaptation_[own.species] * feeding_->eagerness(own.species);
  }
  // An advantage is p less this share of the mean p, both over the eagerness.
  double share_of_mean(const Consumer& own, int k) const {
    return 1 - kExploration * (own.total / (own.count() * x_[k]) - 1);
  }
  // The slopes of effort k's change in log x of effort m, and in the yield of its link. The first
  // holds the preferences fixed, since the Coefficients add what follows from them.
  double by_log_x(const Consumer& own, int k, int m) const;
  double by_yield(const Consumer& own, int k, int m) const {
    return speed(own) * own.count() *
           ((k == m ? 1 / x_[k] : 0) - share_of_mean(own, k) / own.total);
  }

  const std::vector<int>&resource_, &consumer_;
  const Vector& adaptation_;
  double return_rate_;
  std::vector<Consumer> consumers_;
  std::vector<Effort> efforts_;
  std::vector<int> place_;  // by species: its place among the consumers, or -1
  HollingEvaluator* feeding_ = nullptr;
  // By effort. `change_` is that of log x, and `per_level_` turns it into the growth of a level.
  Vector log_x_, x_, per_level_, yield_, advantage_, change_;
};

void AdaptiveForaging::read_efforts(const State& state) {
  for (std::size_t k = 0; k < efforts_.size(); ++k) {
    const double level = state.biomass[efforts_[k].variable];
    log_x_[k] = inner_value(level);
    per_level_[k] = 1 / (level - log_x_[k]);
  }
  vector_ops().exponentials(log_x_.data(), x_.data(), static_cast<int>(x_.size()));
}

void AdaptiveForaging::add_rates(const State& state, const Rates& out) {
  for (Consumer& own : consumers_) {
    double yields = 0, logs = 0;
    own.total = 0;
    for (int k = own.first; k < own.end; ++k) {
      yields += yield_[k] = efforts_[k].link >= 0 ? feeding_->yield(efforts_[k].link) : 0;
      own.total += x_[k];
      logs += x_[k] * log_x_[k];
    }
    own.is_idle = yields == 0 || state.biomass[own.species] == 0 || adaptation_[own.species] == 0;
    own.mean = (own.is_idle ? logs : own.count() * yields) / own.total;
    const double drift = return_rate_ * std::log(own.total / own.count());
    const double rate = own.is_idle ? return_rate_ : speed(own);
    const double floor = kExploration * own.mean * own.total / own.count();
    for (int k = own.first; k < own.end; ++k) {
      advantage_[k] =
          own.is_idle ? own.mean - log_x_[k]
                      : (own.count() * yield_[k] + floor) / x_[k] - own.mean * (1 + kExploration);
      change_[k] = rate * advantage_[k] - drift;
      out.growth[efforts_[k].variable] += per_level_[k] * change_[k];
    }
  }
}

void AdaptiveForaging::add_turnover(const State& /*state*/, const Rates& out) {
  for (const Consumer& own : consumers_) {
    for (int k = own.first; k < own.end; ++k) {
      // A little of the return rate allows for rounding in the sum of the efforts.
      const double size = own.is_idle
                              ? return_rate_
                              : speed(own) * (advantage_[k] + 2 * own.mean) + 1e-3 * return_rate_;
      out.growth[efforts_[k].variable] += per_level_[k] * size;
    }
  }
}

double AdaptiveForaging::by_log_x(const Consumer& own, int k, int m) const {
  const double same = k == m ? 1 : 0, share = x_[m] / own.total;
  if (own.is_idle) return return_rate_ * (share * (log_x_[m] - own.mean) - same);
  const double explored = kExploration * (x_[m] - same * own.total) / (own.count() * x_[k]);
  const double advantage = own.mean * (share * share_of_mean(own, k) + explored) -
                           same * own.count() * yield_[k] / x_[k];
  return speed(own) * advantage - return_rate_ * share;
}

void AdaptiveForaging::linearise(const State& state, const Vector& stretch, Slopes& out) {
  for (const Consumer& own : consumers_) {
    std::vector<Sensitivity::Entry> followers, eagerness;
    if (!own.is_idle) eagerness = feeding_->eagerness_slopes(own.species, stretch);
    for (int k = own.first; k < own.end; ++k) {
      const int row = efforts_[k].variable;
      const double weight = per_level_[k];
      out.own[row] -= change_[k] * weight * weight * log_x_[k] / state.biomass[row] * stretch[row];
      for (int m = own.first; m < own.end; ++m) {
        const auto [column, link] = efforts_[m];
        out.add_growth(row, column,
                       weight * by_log_x(own, k, m) * log_x_slope(state, m) * stretch[column]);
        if (own.is_idle || link < 0) continue;
        out.add_growth(row, resource_[link],
                       weight * by_yield(own, k, m) * feeding_->yield_slope(link));
      }
      if (own.is_idle) continue;
      followers.push_back({row, weight * adaptation_[own.species] * advantage_[k]});
      for (const auto& [column, slope] : eagerness) {
        out.add_growth(row, column, followers.back().value * slope);
      }
    }
    if (own.species >= 0) feeding_->followers[own.species] = std::move(followers);
  }
}

void AdaptiveForaging::add_sensitivity(const State& state, const Vector& parameter, int index,
                                       Sensitivity& out) {
  const int species = feeding_->packs(parameter) ? consumer_[index] : index;
  if (species >= static_cast<int>(place_.size()) || place_[species] < 0) return;
  const Consumer& own = consumers_[place_[species]];
  for (int m = own.first; m < own.end && !own.is_idle; ++m) {
    const auto [variable, link] = efforts_[m];
    if (&parameter == &adaptation_) {
      out.growth.push_back(
          {variable, per_level_[m] * feeding_->eagerness(species) * advantage_[m]});
    }
    const double change =
        link >= 0 ? feeding_->yield_sensitivity(state, link, parameter, index) : 0;
    for (int k = own.first; k < own.end && change != 0; ++k) {
      out.growth.push_back({efforts_[k].variable, per_level_[k] * by_yield(own, k, m) * change});
    }
  }
}

// For each effort, the term has its `group`, which numbers the consumers, and its link. It `reads`
// each effort's consumer and then its own variables.
class AdaptiveForagingTerm final : public Term {
 public:
  explicit AdaptiveForagingTerm(const Settings& settings)
      : settings_(settings),
        group_(settings_.numbers("group")),
        count_(static_cast<int>(group_.size())),
        links_(settings_.numbers("links", count_)) {}

  void declare(Equations& equations) const override {
    const Vector& reads = settings_.numbers("reads", 2 * count_);
    const Vector& scale = settings_.numbers("scale", count_);
    for (int k = 0; k < count_; ++k) {
      const bool is_link = links_[k] >= 1 && links_[k] <= equations.count(Per::link) &&
                           equations.consumer[static_cast<int>(links_[k]) - 1] + 1 == reads[k];
      const bool joins = k == 0 || group_[k] != group_[k - 1] || reads[k] == reads[k - 1];
      Settings::check((is_link || links_[k] == 0) && joins && scale[k] > 0, "links");
    }
    add_inner_variables(settings_, count_, count_, equations);
    for (int k = 0; k < count_; ++k) {
      Variable& variable = equations.variables[equations.size - count_ + k];
      variable.positive = true;
      variable.scale = scale[k];
    }
    equations.parameter("preference").modified = true;
    equations.declare({"adaptation"});
  }

  void describe(const Equations& equations, Outline& out) const override {
    out.curvature.insert("adaptive foraging");
    for (int i = equations.species; i < equations.size; ++i) out.sustained[i] = true;
  }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& selection) const override {
    const std::vector<int> positions = read_positions(settings_, selection);
    std::vector<Consumer> consumers;
    std::vector<Effort> efforts;
    for (int k = 0; k < count_; ++k) {
      if (positions[count_ + k] < 0) continue;
      const int next = static_cast<int>(efforts.size()), link = static_cast<int>(links_[k]) - 1;
      if (consumers.empty() || group_[k] != group_[k - 1])
        consumers.push_back({positions[k], next, next});
      efforts.push_back(
          {positions[count_ + k], link < 0 ? -1 : selection.position(Per::link, link)});
      ++consumers.back().end;
    }
    return std::make_unique<AdaptiveForaging>(part, std::move(consumers), std::move(efforts));
  }

 private:
  Settings settings_;
  const Vector& group_;
  int count_;
  const Vector& links_;  // from 1; 0 for one that was removed
};

const bool adaptive_foraging_registered =
    Registry<Term>::add<AdaptiveForagingTerm>("adaptive_foraging");

}  // namespace

void add_adaptive_foraging(Model& model, double rate) {
  std::vector<Vector> diets(model.species);
  for (int l = 0; l < model.count(Per::link); ++l) diets[model.consumer[l]].push_back(l + 1);
  Vector group, links, even;
  for (int j = 0; j < model.species; ++j) {
    if (diets[j].size() < 2) continue;
    links.insert(links.end(), diets[j].begin(), diets[j].end());
    group.resize(links.size(), j + 1);
    even.resize(links.size(), 1 / static_cast<double>(diets[j].size()));
  }
  Vector reads = group;
  for (std::size_t k = 0; k < links.size(); ++k)
    reads.push_back(model.size + static_cast<double>(k) + 1);
  Settings settings;
  settings.set("group", group);
  settings.set("links", links);
  settings.set("reads", reads);
  settings.set("scale", even);
  settings.set("start", even);
  model.add(std::make_shared<AdaptiveForagingTerm>(settings));
  std::fill_n(model["adaptation"].begin(), model.species, rate);
}

}  // namespace trophodyn
