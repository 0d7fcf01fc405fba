// What follows a removal in a model's dynamics, and what would have happened without it.
#include <string>
#include <utility>

#include "core/error.h"
#include "experiment/removal.h"

namespace trophodyn {
namespace {

// A collapse can be chaotic, so a removal is blamed only for species that several controls keep.
constexpr int kControls = 5;

std::vector<bool> are_present(const Vector& biomass) {
  std::vector<bool> present(biomass.size());
  for (std::size_t i = 0; i < biomass.size(); ++i) present[i] = biomass[i] > 0;
  return present;
}

class DynamicAftermath {
 public:
  DynamicAftermath(const Model& model, RunSettings settings, double duration,
                   const Interrupt& interrupt)
      : model_(model),
        settings_(std::move(settings)),
        duration_(duration),
        interrupt_(interrupt),
        now_{settings_.initial} {
    const Web web = feeding_web(model);
    keep_fed_ = topological_aftermath(web, sources_of(web, &model));
    const Rest rest = judge_rest(model, now_.biomass, 1e-6);
    may_collapse_ = rest == Rest::unstable || rest == Rest::unjudged;
  }

  Sequel operator()(const std::vector<bool>& alive) {
    const int step = steps_++;
    // The first removal is from the web as given, and not from what is left once it has collapsed.
    if (may_collapse_ && step == 0) return {are_present(now_.biomass), {}};
    std::vector<Outcome> controls;
    if (may_collapse_ && step == 1) {
      for (int variant = 1; variant <= kControls; ++variant) {
        Outcome start = now_;
        displace(model_, start.biomass, variant);
        controls.push_back(run_on(start));
      }
      displace(model_, now_.biomass);
    } else if (step > 0 && !now_.settled) {
      // A state that has settled loses nothing more, and needs no control.
      controls.push_back(run_on(now_));
    }
    for (int i = 0; i < model_.size(); ++i) {
      if (!alive[i]) now_.biomass[i] = 0;
    }
    now_ = run_on(now_);
    return compare(alive, controls);
  }

 private:
  Outcome run_on(const Outcome& start) const {
    // A large animal can take far longer to starve than all else takes to settle.
    const Cull starve = [this](Vector& biomass, double time) {
      const std::vector<bool> fed = keep_fed_(are_present(biomass)).alive;
      const Vector growth = make_kernel(model_)->growth(time, biomass);
      for (int i = 0; i < model_.size(); ++i) {
        if (!fed[i] && growth[i] < 0) biomass[i] = 0;
      }
    };
    Outcome end = run_to_outcome(model_, settings_, start, duration_, starve, interrupt_);
    if (end.status != RunStatus::completed) {
      throw Error(std::string("A run between removals ") + status_name(end.status) +
                  ", so its extinctions are unknown. Add self-limitation, or use the topological "
                  "method.");
    }
    return end;
  }

  Sequel compare(const std::vector<bool>& before, const std::vector<Outcome>& controls) const {
    Sequel sequel{are_present(now_.biomass), {}, now_.settled};
    if (controls.empty()) return sequel;
    sequel.alive_in_control = before;
    bool controls_settled = true;
    for (const Outcome& control : controls) {
      controls_settled = controls_settled && control.settled;
      for (int i = 0; i < model_.size(); ++i) {
        if (control.biomass[i] == 0) sequel.alive_in_control[i] = false;
      }
    }
    // A control that has not settled might yet lose a species for which the removal is blamed.
    for (int i = 0; i < model_.size(); ++i) {
      if (sequel.alive_in_control[i] && !sequel.alive[i] && !controls_settled)
        sequel.settled = false;
    }
    return sequel;
  }

  const Model& model_;
  RunSettings settings_;
  double duration_;
  const Interrupt& interrupt_;
  Aftermath keep_fed_;
  Outcome now_;
  bool may_collapse_;  // the start is steady, and not known to be stable or neutral
  int steps_ = 0;
};

}  // namespace

Aftermath dynamic_aftermath(const Model& model, RunSettings settings, double duration,
                            const Interrupt& interrupt) {
  return DynamicAftermath(model, std::move(settings), duration, interrupt);
}

}  // namespace trophodyn
