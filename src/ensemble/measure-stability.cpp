#include <cmath>
#include <cstddef>
#include <exception>
#include <map>
#include <utility>
#include <vector>

#include "core/column.h"
#include "core/instruction-set.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/random.h"
#include "core/registry.h"
#include "core/scratch.h"
#include "core/settings.h"
#include "core/vector.h"
#include "ensemble/measure.h"
#include "ensemble/model-source.h"
#include "ensemble/recipe.h"
#include "experiment/recovery.h"
#include "stability/batch.h"
#include "stability/reactivity.h"
#include "stability/spectrum.h"

namespace trophodyn {
namespace {

struct Verdict {
  double label = kMissing, leading = kMissing;
};

Verdict judge(const Matrix& slopes) {
  if (slopes.rows == 0) return {};
  const double leading = eigenvalues(slopes).at(0).real();
  return {static_cast<double>(classify(leading, largest_entry(slopes))), leading};
}

// With no species absent, the survivors' class is that of the whole.
Vector for_both(StabilityClass verdict) { return Vector(2, static_cast<double>(verdict)); }

class StabilityMeasure : public Measure {
 public:
  explicit StabilityMeasure(const Settings& settings)
      : source_(settings), class_only_(settings.flag("class_only")) {}

  std::vector<Column> columns() const override {
    Column verdict{"class", Column::label};
    for (const auto one :
         {StabilityClass::stable, StabilityClass::neutral, StabilityClass::unstable}) {
      verdict.labels.emplace_back(class_name(one));
    }
    Column of_survivors = verdict;
    of_survivors.name = "survivor_class";
    if (class_only_) return {verdict, of_survivors};
    return {verdict, {"leading"}, {"reactivity"}, of_survivors, {"survivor_leading"}};
  }

  Vector measure(const Member& member, Random& /*random*/, const Interrupt& interrupt) override {
    const SteadyJacobian slopes = source_.steady_jacobian(member, interrupt);
    const Verdict whole = judge(slopes.whole);
    const Verdict survivors = slopes.has_absent() ? judge(slopes.of_survivors()) : whole;
    const double reactive = slopes.inner.empty() ? reactivity(slopes.whole)
                                                 : reactivity(select(slopes.whole, slopes.outer()));
    return {whole.label, whole.leading, reactive, survivors.label, survivors.leading};
  }

  // When only the class is wanted, Jacobians of about the same size are queued until there is one
  // for each SIMD lane, and are then solved together.
  void record(const Member& member, Random& random, const Interrupt& interrupt, Row row) override {
    if (!class_only_) return Measure::record(member, random, interrupt, row);
    const SteadyJacobian slopes = source_.steady_jacobian(member, interrupt);
    if (slopes.has_absent()) {
      return row.write({judge(slopes.whole).label, judge(slopes.of_survivors()).label});
    }
    BalancedForm form(slopes.whole);
    if (!fits_lanes(form)) return row.write(for_both(stability_class(form)));
    Queue& queue = queues_[std::ilogb(form.size * form.size)];
    // The queue is solved before this row joins it. A row keeps only its first failure, so its
    // other measures must always run first, wherever it falls in the queue.
    if (static_cast<int>(queue.rows.size()) == lanes_in_use()) settle(queue);
    queue.forms.push_back(std::move(form));
    queue.rows.push_back(row);
  }

  void finish() override {
    for (auto& [size, queue] : queues_) settle(queue);
  }

 private:
  struct Queue {
    std::vector<BalancedForm> forms;
    std::vector<Row> rows;
  };

  void settle(Queue& queue) {
    const auto classes = clear_classes(queue.forms, scratch_);
    for (std::size_t k = 0; k < classes.size(); ++k) {
      try {
        const StabilityClass verdict = classes[k] ? *classes[k] : stability_class(queue.forms[k]);
        queue.rows[k].write(for_both(verdict));
      } catch (const std::exception& error) {
        queue.rows[k].fail(error);
      }
    }
    queue.forms.clear();
    queue.rows.clear();
  }

  ModelSource source_;
  bool class_only_;
  std::map<int, Queue> queues_;
  Scratch scratch_;
};

const bool measure_stability_registered = Registry<Measure>::add<StabilityMeasure>("stability");

}  // namespace
}  // namespace trophodyn
