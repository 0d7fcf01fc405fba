// A run of each model, with the same events and noise. The answers are the biomasses by time and
// species, then their relative changes since the start, and last whether it started on an unstable
// state.
#include <cmath>
#include <optional>
#include <string>

#include "core/error.h"
#include "dynamics/noise.h"
#include "dynamics/settle.h"
#include "ensemble/question.h"

namespace trophodyn {
namespace {

// Sets one value of a parameter to factor * value + amount, so that it suits any draw.
struct Edit {
  std::string parameter;
  int index;
  double factor, amount;
};

std::vector<Edit> read_edits(const Settings& table) {
  const Settings::Texts& parameter = table.texts("parameter");
  const int count = static_cast<int>(parameter.size());
  const std::vector<int> index = table.indices("index", std::numeric_limits<int>::max());
  const Vector &factor = table.numbers("factor", count), &amount = table.numbers("amount", count);
  Settings::check(index.size() == parameter.size(), "edits");
  std::vector<Edit> edits;
  edits.reserve(count);
  for (int k = 0; k < count; ++k) edits.push_back({parameter[k], index[k], factor[k], amount[k]});
  return edits;
}

using Terms = std::vector<std::shared_ptr<const Term>>;

Model edited(Model model, const Terms& added, const std::vector<Edit>& edits) {
  for (const auto& term : added) model.add(term);
  for (const auto& [parameter, index, factor, amount] : edits) {
    Vector& values = model[parameter];
    Settings::check(index < static_cast<int>(values.size()), "edits");
    values[index] = factor * values[index] + amount;
  }
  return model;
}

class RunQuestion : public Question {
 public:
  explicit RunQuestion(const Settings& settings)
      : size_(settings.count("size", 1)),
        times_(settings.numbers("times")),
        control_{settings.number("rtol"), static_cast<Method>(settings.indices("method", 4).at(0)),
                 settings.number("max_steps")},
        stable_only_(settings.flag("stable_only")) {
    Settings::check(times_.size() > 1 && times_.size() * size_ < 1e9 / 2, "times");
    if (settings.has("initial")) initial_ = settings.numbers("initial", size_);
    if (settings.has("extinction")) extinction_ = settings.numbers("extinction", size_);
    if (settings.has("divergence")) divergence_ = settings.number("divergence");
    if (settings.has("noise")) noise_.emplace(settings.group("noise"), size_);
    if (!settings.has("events")) return;
    for (const std::string& kind : settings.texts("terms")) {
      terms_.emplace_back(Registry<Term>::make(kind, {}));
    }
    for (int k = 1; settings.has("edits " + std::to_string(k)); ++k) {
      changes_.push_back(read_edits(settings.group("edits " + std::to_string(k))));
    }
    const Settings& table = settings.group("events");
    const std::vector<int> species = table.indices("species", size_);
    const int count = static_cast<int>(species.size());
    change_of_event_ = table.numbers("model", count);
    for (int k = 0; k < count; ++k) {
      events_.push_back({table.numbers("time", count)[k], species[k],
                         table.numbers("factor", count)[k], table.numbers("amount", count)[k]});
      Settings::check(change_of_event_[k] <= static_cast<double>(changes_.size()), "events");
    }
  }

  int width() const override { return 2 * size_ * static_cast<int>(times_.size()) + 1; }

  void answer(const Model& model, Random& random, const Interrupt& interrupt,
              double* out) const override {
    Settings::check(model.size == size_, "size");
    // Noise leaves an unstable state by itself.
    const bool judged = (stable_only_ || !noise_) && !model.equilibrium.empty();
    const bool unstable = judged && judge_rest(model, model.equilibrium, 1e-6) == Rest::unstable;
    require(!(unstable && stable_only_), "The steady state is unstable.");

    RunSettings settings = default_settings(model, initial_);
    if (divergence_ > 0) settings.divergence = divergence_;
    settings.times = times_;
    settings.control = control_;
    if (!extinction_.empty()) settings.extinction = extinction_;
    for (int i = 0; i < size_; ++i) {
      if (model.pool[i]) settings.extinction[i] = 0;
    }
    std::vector<Model> later;
    later.reserve(changes_.size());
    for (const std::vector<Edit>& edits : changes_) later.push_back(edited(model, terms_, edits));
    settings.events = events_;
    for (std::size_t k = 0; k < events_.size(); ++k) {
      if (!(change_of_event_[k] >= 1)) continue;
      settings.events[k].model = &later[static_cast<std::size_t>(change_of_event_[k]) - 1];
    }
    const Run run = noise_ ? simulate(model, settings, *noise_, random, interrupt)
                           : simulate(model, settings, interrupt);
    require(run.status != RunStatus::diverged, "The run diverged.");
    require(run.status == RunStatus::completed, "The run failed.");

    const std::size_t cells = run.log_biomass.values.size();
    // A change within the solver's error is no rise or fall.
    const double unseen = std::min(100 * control_.tolerance, 1e-3);
    for (std::size_t k = 0; k < cells; ++k) {
      const std::size_t i = k / times_.size();
      const double start = settings.initial[i] > 0 ? settings.initial[i] : settings.usual[i];
      out[k] = std::exp(run.log_biomass.values[k]);
      const double change = out[k] / start - 1;
      out[cells + k] = std::abs(change) > unseen ? change : 0;
    }
    out[2 * cells] = unstable ? 1 : 0;
  }

 private:
  int size_;
  Vector times_, initial_, extinction_;
  SolverControl control_;
  bool stable_only_;
  double divergence_ = 0;
  std::optional<Noise> noise_;
  Terms terms_;  // that the events need, and the draws lack
  std::vector<std::vector<Edit>> changes_;
  std::vector<Event> events_;
  Vector change_of_event_;  // from 1; 0 for an event that changes no parameter
};

const bool registered = Registry<Question>::add<RunQuestion>("run");

}  // namespace
}  // namespace trophodyn
