// The experiments as measures of an ensemble.
#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "core/column.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/random.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "core/web.h"
#include "ensemble/measure.h"
#include "ensemble/model-source.h"
#include "ensemble/recipe.h"
#include "experiment/community.h"
#include "experiment/press.h"
#include "experiment/recovery.h"
#include "experiment/removal.h"
#include "model/model.h"
#include "run/run-settings.h"
#include "solver/linear-solver.h"
#include "stability/spectrum.h"
#include "web/rewiring.h"

namespace trophodyn {
namespace {

class ModelMeasure : public Measure {
 public:
  explicit ModelMeasure(const Settings& settings) : source_(settings) {}

 protected:
  ModelSource source_;
};

class ResilienceMeasure : public ModelMeasure {
 public:
  explicit ResilienceMeasure(const Settings& settings)
      : ModelMeasure(settings), all_(settings.has("all") && settings.flag("all")) {}

  std::vector<Column> columns() const override {
    return all_ ? community_columns() : recovery_columns();
  }

  Vector measure(const Member& member, Random& /*random*/, const Interrupt& interrupt) override {
    if (!all_) return recovery(source_.steady_jacobian(member, interrupt), interrupt);
    const Model& model = source_.model_of(member, interrupt);
    return community_stability(model, default_settings(model), interrupt);
  }

 private:
  bool all_;
};

class PressMeasure : public ModelMeasure {
 public:
  using ModelMeasure::ModelMeasure;

  std::vector<Column> columns() const override {
    return {{"mean_response"}, {"max_response"}, {"reversed"}};
  }

  Vector measure(const Member& member, Random& /*random*/, const Interrupt& interrupt) override {
    const SteadyJacobian steady = source_.steady_jacobian(member, interrupt);
    Matrix slopes = steady.whole;
    if (stability_class(BalancedForm(slopes)) == StabilityClass::unstable) {
      return {kMissing, kMissing, kMissing};
    }
    const std::vector<int> outer = steady.outer();
    const Matrix responses =
        select(press_responses(slopes, eigenvalues(slopes), *exact_solver()), outer);
    slopes = select(slopes, outer);
    const double largest = largest_entry(responses);
    double total = 0, direct = 0, reversed = 0;
    for (int j = 0; j < slopes.cols; ++j) {
      for (int i = 0; i < slopes.rows; ++i) {
        total += std::abs(responses(i, j));
        if (i == j || slopes(i, j) == 0) continue;
        ++direct;
        if (std::copysign(1, slopes(i, j)) * responses(i, j) < -1e-12 * largest) ++reversed;
      }
    }
    return {total / static_cast<double>(responses.values.size()), largest, reversed / direct};
  }
};

class RobustnessMeasure : public ModelMeasure {
 public:
  explicit RobustnessMeasure(const Settings& settings)
      : ModelMeasure(settings),
        settings_(settings),
        dynamic_(settings.flag("dynamic")),
        time_(settings.number("time")),
        plan_{static_cast<RemovalRule>(settings.count("rule", 1)), {}, false} {
    Settings::check(plan_.rule <= RemovalRule::random && time_ >= 0, "rule");
  }

  std::vector<Column> columns() const override {
    return {{"r50"},
            {"secondary", Column::count},
            {".unsettled", Column::flag},
            {".collapsed", Column::flag}};
  }

  Vector measure(const Member& member, Random& random, const Interrupt& interrupt) override {
    const bool modelled = dynamic_ || member.model;
    const Model* model = modelled ? &source_.model_of(member, interrupt) : nullptr;
    const Web web = model != nullptr ? feeding_web(*model) : member.need_web("measure_robustness");
    if (settings_.has("rewiring")) {
      plan_.rewiring = model != nullptr
                           ? rewiring_of(*model, settings_)
                           : std::make_shared<Rewiring>(web, web.mass, settings_.group("rewiring"));
    }
    RunSettings run = dynamic_ ? default_settings(*model) : RunSettings();
    run.rewiring = plan_.rewiring;
    const Aftermath aftermath =
        dynamic_ ? dynamic_aftermath(*model, run, time_, interrupt)
                 : topological_aftermath(web, sources_of(web, model), plan_.rewiring);
    plan_.pools = modelled ? model->not_alive() : std::vector<bool>();
    const RemovalRecord record = remove_in_turn(web, plan_, aftermath, random, interrupt);
    double secondary = 0;
    bool collapsed = false;
    for (const Loss& loss : record.losses) {
      secondary += loss.cause == Cause::secondary ? 1 : 0;
      collapsed = collapsed || loss.cause == Cause::initial || loss.cause == Cause::background;
    }
    const bool unsettled = std::count(record.settled.begin(), record.settled.end(), false) > 0;
    return {record.r50, secondary, time_ == 0 && unsettled ? 1.0 : 0.0,
            dynamic_ && collapsed ? 1.0 : 0.0};
  }

 private:
  Settings settings_;
  bool dynamic_;
  double time_;  // 0 runs until settled
  RemovalPlan plan_;
};

const bool measure_experiment_registered =
    Registry<Measure>::add<ResilienceMeasure>("resilience") &&
    Registry<Measure>::add<PressMeasure>("press") &&
    Registry<Measure>::add<RobustnessMeasure>("robustness");

}  // namespace
}  // namespace trophodyn
