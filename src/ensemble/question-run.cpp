// A run of each model, with the same events and noise. The answers are, in order:
//
// 1. the scores, if they are asked for;
// 2. the biomasses, by time and species;
// 3. how long each species lasted, or -1 if it lasted to the end;
// 4. the relative change of each biomass since the start;
// 5. whether the model's own equilibrium is unstable;
// 6. any weighted sums of the itemised catches, by period and sum.
#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "core/error.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/random.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector-ops.h"
#include "core/vector.h"
#include "ensemble/question.h"
#include "ensemble/scores.h"
#include "model/model.h"
#include "run/abreast.h"
#include "run/control.h"
#include "run/noise.h"
#include "run/run-settings.h"
#include "run/runner.h"
#include "run/scenario.h"
#include "run/settle.h"
#include "run/simulate.h"
#include "solver/integrator.h"

namespace trophodyn {
namespace {

class RunQuestion : public Question {
 public:
  explicit RunQuestion(const Settings& settings)
      : request_(settings),
        size_(settings.count("size", 1)),
        times_(settings.numbers("times")),
        control_{settings.number("rtol"),
                 static_cast<Method>(settings.indices("method", kMethodNames.size()).at(0)),
                 settings.number("max_steps")},
        stable_only_(settings.flag("stable_only")),
        scenario_(settings, size_) {
    Settings::check(times_.size() > 1 && times_.size() * size_ < 1e9 / 2, "times");
    if (settings.has("initial")) initial_ = settings.numbers("initial");
    if (settings.has("extinction")) extinction_ = settings.numbers("extinction", size_);
    if (settings.has("divergence")) divergence_ = settings.number("divergence");
    if (settings.has("noise")) noise_.emplace(settings.group("noise"), size_);
    if (settings.has("sums")) sums_ = settings.matrix("sums");
    if (settings.has("scores")) scores_.emplace(settings.group("scores"), size_, periods() + 1);
    Settings::check(static_cast<double>(periods()) * sums_.cols < 1e8, "sums");
  }

  int width() const override { return written() + cells() - size_; }
  // To save memory, the question writes each species' starting biomass in place of its relative
  // changes. unpack() works those changes out.
  int written() const override { return first_change() + size_ + 1 + periods() * sums_.cols; }
  void unpack(const double* numbers, int first, int count, double* out) const override;
  void answer_each(std::vector<Asked>& draws, const Interrupt& interrupt) const override;

 private:
  int periods() const { return static_cast<int>(times_.size()) - 1; }
  int cells() const { return size_ * (periods() + 1); }
  int first_biomass() const { return scores_ ? scores_->width() : 0; }
  int first_change() const { return first_biomass() + cells() + size_; }
  bool is_left_to_chance() const { return noise_ || request_.has("demography"); }

  RunSettings settings_for(const Model& model, Random& random) const;
  std::vector<Asked*> judge(std::vector<Asked>& draws, const Interrupt& interrupt) const;
  void write(const Run& run, const RunSettings& settings, double* out) const;

  void sum_catches(const Matrix& itemised, double* out) const {
    Settings::check(sums_.cols == 0 || itemised.cols == 0 || itemised.cols == sums_.rows, "sums");
    std::fill_n(out, periods() * sums_.cols, 0.0);
    for (int sum = 0; sum < sums_.cols; ++sum, out += periods()) {
      for (int item = 0; item < itemised.cols; ++item) {
        const double weight = sums_(item, sum);
        for (int k = 0; weight != 0 && k < periods(); ++k) {
          out[k] += weight * (itemised(k + 1, item) - itemised(k, item));
        }
      }
    }
  }

  Settings request_;
  int size_;
  Vector times_, initial_, extinction_;
  SolverControl control_;
  bool stable_only_;
  std::optional<Scores> scores_;
  Scenario scenario_;
  Matrix sums_;  // item by sum
  double divergence_ = 0;
  std::optional<Noise> noise_;
};

void RunQuestion::unpack(const double* numbers, int first, int count, double* out) const {
  // A change within the solver's error counts as neither a rise nor a fall.
  const double unseen = std::min(100 * control_.tolerance, 1e-3);
  const int last = first + count, changes = first_change(), rows = periods() + 1;
  int at = std::clamp(changes, first, last);
  out = std::copy(numbers + std::min(first, changes), numbers + std::min(at, changes), out);
  while (at < std::min(last, changes + cells())) {
    const int species = (at - changes) / rows;
    const int length = std::min(last, changes + (species + 1) * rows) - at;
    vector_ops().relative_changes(numbers + first_biomass() + (at - changes),
                                  numbers[changes + species], unseen, out, length);
    at += length;
    out += length;
  }
  for (; at < last; ++at) *out++ = numbers[at - cells() + size_];
}

RunSettings RunQuestion::settings_for(const Model& model, Random& random) const {
  Vector initial = initial_;
  for (int i = size_; i < std::min<int>(model.size, initial.size()); ++i) {
    initial[i] = model.variables[i].level(initial[i]);
  }
  RunSettings settings = default_settings(model, initial);
  if (divergence_ > 0) settings.divergence = divergence_;
  settings.times = times_;
  settings.control = control_;
  set_thresholds(settings, model, extinction_);
  settings.scenario = &scenario_;
  settings.catches = sums_.cols > 0 || scores_;
  settings.survey_seed = survey_seed_of(random);
  return settings;
}

// Writes whether each draw's model has an unstable equilibrium, and returns the draws that are to
// be run.
std::vector<Asked*> RunQuestion::judge(std::vector<Asked>& draws,
                                       const Interrupt& interrupt) const {
  constexpr double kResting = 1e-6;
  // Noise moves a run off an unstable state, so a noisy run is checked only if unstable draws are
  // to be rejected.
  const bool is_judged = stable_only_ || !is_left_to_chance();
  std::vector<const Model*> models;
  models.reserve(draws.size());
  for (const Asked& draw : draws) models.push_back(draw.model);
  std::vector<std::optional<Rest>> verdicts(draws.size());
  if (is_judged) verdicts = judge_equilibria(models, kResting, interrupt);
  std::vector<Asked*> passed;
  for (std::size_t k = 0; k < draws.size(); ++k) {
    const Model& model = *models[k];
    interrupt();
    try {
      Settings::check(model.species == size_, "size");
      if (is_judged && !verdicts[k] && !model.equilibrium.empty()) {
        verdicts[k] = judge_rest(model, model.equilibrium, kResting);
      }
      const bool unstable = verdicts[k] == Rest::unstable;
      require(!(unstable && stable_only_), "The steady state is unstable.", "unsteady");
      draws[k].out[first_change() + size_] = unstable ? 1 : 0;
      passed.push_back(&draws[k]);
    } catch (const Error& error) {
      draws[k].rejection = error;
    }
  }
  return passed;
}

void RunQuestion::answer_each(std::vector<Asked>& draws, const Interrupt& interrupt) const {
  const std::vector<Asked*> passed = judge(draws, interrupt);
  std::vector<const Model*> models;
  std::vector<RunSettings> settings;
  for (Asked* const draw : passed) {
    models.push_back(draw->model);
    settings.push_back(settings_for(*draw->model, draw->random));
  }
  std::vector<std::optional<Run>> runs(passed.size());
  if (!is_left_to_chance() && !request_.has("rewiring")) {
    runs = simulate_abreast(models, settings, interrupt);
  }
  for (std::size_t k = 0; k < passed.size(); ++k) {
    interrupt();
    try {
      const Run run = runs[k] ? std::move(*runs[k])
                              : simulate(*models[k], settings[k], request_,
                                         noise_ ? &*noise_ : nullptr, passed[k]->random, interrupt);
      write(run, settings[k], passed[k]->out);
    } catch (const Error& error) {
      passed[k]->rejection = error;
    }
  }
}

void RunQuestion::write(const Run& run, const RunSettings& settings, double* out) const {
  require(run.status != RunStatus::diverged, "The run diverged.", "stopped");
  require(run.status == RunStatus::completed, "The run failed.", "stopped");
  if (scores_) scores_->write(run, times_, out);
  double* const biomass = out + first_biomass();
  double* const lasted = biomass + cells();
  double* const starts = lasted + size_;
  vector_ops().exponentials(run.log_biomass.values.data(), biomass, cells());
  std::fill_n(lasted, size_, -1.0);
  for (const auto& [i, time] : run.extinctions) {
    if (lasted[i] < 0) lasted[i] = time - times_.front();
  }
  for (int i = 0; i < size_; ++i) {
    starts[i] = settings.initial[i] > 0 ? settings.initial[i] : settings.usual[i];
  }
  sum_catches(run.itemised, starts + size_ + 1);
}

const bool question_run_registered = Registry<Question>::add<RunQuestion>("run");

}  // namespace
}  // namespace trophodyn
