#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "core/column.h"
#include "core/error.h"
#include "core/interrupt.h"
#include "core/random.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "core/web.h"
#include "ensemble/background.h"
#include "ensemble/measure.h"
#include "ensemble/recipe.h"
#include "generalized/from-model.h"
#include "generalized/grid.h"
#include "generalized/model.h"
#include "generalized/profile.h"
#include "model/kernel.h"
#include "run/steady.h"

namespace trophodyn {
namespace {

// A web's species turn over at their own rates, or else by their masses or niche values. With a
// `niche_turnover` of 1, niche values change nothing.
GeneralizedModel generalise_member(const Member& member, double loop_mortality,
                                   double niche_turnover, const Interrupt& interrupt) {
  if (member.is_given_model && member.model) {
    Kernel kernel(*member.model);
    const SteadySearch steady = choose_steady_state(*member.model, kernel, {}, true, interrupt);
    require(steady.found(), "No steady state was found.");
    return generalise(*member.model, steady.biomass);
  }
  const Web& web = member.need_web("measure_profile");
  Vector turnover = member.turnover;
  if (turnover.empty()) {
    turnover.assign(web.size, 1);
    for (std::size_t i = 0; i < web.niche.size(); ++i)
      turnover[i] = std::pow(niche_turnover, web.niche[i]);
    for (std::size_t i = 0; i < web.mass.size(); ++i) turnover[i] = std::pow(web.mass[i], -0.3);
  }
  return generalise(web, turnover, loop_mortality);
}

double read_loop_mortality(const Settings& settings) {
  return settings.has("loop_mortality") ? settings.number("loop_mortality") : kMissing;
}

class ProfileMeasure : public Measure {
 public:
  explicit ProfileMeasure(const Settings& settings)
      : grid_{settings.numbers("production"), settings.numbers("feeding"),
              settings.numbers("mortality")},
        loop_mortality_(read_loop_mortality(settings)) {
    if (!settings.has("background")) return;
    const Settings& background = settings.group("background");
    background_.emplace(background.web("web"), background.texts("species"),
                        settings.number("pressure"));
  }

  std::vector<Column> columns() const override { return {{"prop_stable"}}; }

  Vector measure(const Member& member, Random& /*random*/, const Interrupt& interrupt) override {
    require(!member.is_given_model || !background_,
            "A `background` can be added only to a web, but this replicate is a model.");
    GeneralizedModel model = generalise_member(member, loop_mortality_, 1, interrupt);
    if (background_) model = background_->surround(std::move(model), member.species);
    const double stable = profiler_.count_stable(model, grid_, interrupt);
    return {stable / grid_.size()};
  }

 private:
  ExponentGrid grid_;
  double loop_mortality_;
  std::optional<Background> background_;
  Profiler profiler_;
};

class SampleMeasure : public Measure {
 public:
  explicit SampleMeasure(const Settings& settings)
      : settings_(settings), draws_(settings.count("draws", 1)) {}

  std::vector<Column> columns() const override { return {{"prop_stable"}}; }

  Vector measure(const Member& member, Random& random, const Interrupt& interrupt) override {
    const GeneralizedModel model = generalise_member(member, read_loop_mortality(settings_),
                                                     settings_.number("niche_turnover"), interrupt);
    // Each draw has a stream of its own, since a doubtful one is made a second time.
    const int seed = static_cast<int>(random.bits() >> 33);
    const auto range_of = [&](const char* name) {
      return settings_.has(name) ? settings_.numbers(name, 2) : Vector();
    };
    const std::pair<double GeneralizedSpecies::*, Vector> ranges[] = {
        {&GeneralizedSpecies::production, range_of("production")},
        {&GeneralizedSpecies::feeding, range_of("feeding")},
        {&GeneralizedSpecies::mortality, range_of("mortality")},
        {&GeneralizedSpecies::consumer, range_of("consumer")}};
    const Vector switching = range_of("switching");
    const auto vary = [&](GeneralizedModel& variant, std::size_t index) {
      Random own(seed, static_cast<int>(index));
      for (const auto& [exponent, range] : ranges) {
        if (range.empty()) continue;
        for (GeneralizedSpecies& species : variant.species)
          species.*exponent = own.uniform(range[0], range[1]);
      }
      if (switching.empty()) return;
      for (GeneralizedLink& link : variant.links)
        link.switching = own.uniform(switching[0], switching[1]);
    };
    const auto& verdicts = profiler_.verdicts(model, draws_, vary, interrupt);
    return {static_cast<double>(std::count(verdicts.begin(), verdicts.end(), 1)) / draws_};
  }

 private:
  Settings settings_;
  int draws_;
  Profiler profiler_;
};

const bool measure_profile_registered = Registry<Measure>::add<ProfileMeasure>("profile") &&
                                        Registry<Measure>::add<SampleMeasure>("sample");

}  // namespace
}  // namespace trophodyn
