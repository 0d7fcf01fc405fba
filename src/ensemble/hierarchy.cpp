// Tokita's hierarchies, and the saturated point as a measure.
#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>
#include <optional>
#include <utility>
#include <vector>

#include "core/column.h"
#include "core/error.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/random.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "core/web.h"
#include "ensemble/measure.h"
#include "ensemble/recipe.h"
#include "hierarchy/saturated.h"
#include "model/model.h"
#include "terms/lotka-volterra.h"

namespace trophodyn {
namespace {

class HierarchyRecipe : public Recipe {
 public:
  explicit HierarchyRecipe(const Settings& settings)
      : size_(settings.count("size", 2)),
        normal_(settings.text("growth") == "normal"),
        sorted_(settings.flag("sorted")) {
    Settings::check(normal_ || settings.text("growth") == "uniform", "growth");
  }

  Member draw(Random& random, const Interrupt& interrupt) const override {
    LotkaVolterra system{Vector(size_), Matrix(size_, size_)};
    for (double& rate : system.r) rate = normal_ ? random.normal() : random.uniform(-1, 1);
    if (sorted_) std::sort(system.r.begin(), system.r.end(), std::greater<>());
    Member member;
    Web& web = member.web.emplace();
    web.size = size_;
    for (int consumer = 1; consumer < size_; ++consumer) {
      for (int resource = 0; resource < consumer; ++resource) {
        system.a(consumer, resource) = std::abs(random.normal());
        system.a(resource, consumer) = -system.a(consumer, resource);
        web.links.push_back({resource, consumer});
      }
      interrupt();
    }
    Model& model = member.model.emplace(as_model(std::move(system)));
    model.initial.assign(size_, 1.0 / size_);
    model.extinction.assign(size_, 0);
    return member;
  }

 private:
  int size_;
  bool normal_;
  bool sorted_;
};

class SaturationMeasure : public Measure {
 public:
  explicit SaturationMeasure(const Settings& /*settings*/) {}

  std::vector<Column> columns() const override {
    return {
        {"saturation", Column::label, {std::begin(kSaturationNames), std::end(kSaturationNames)}},
        {"persistent", Column::count},
        {"prop_persistent"}};
  }

  Vector measure(const Member& member, Random& /*random*/, const Interrupt& interrupt) override {
    const auto system = member.model ? as_lotka_volterra(*member.model) : std::nullopt;
    if (!system || system->replicator) {
      throw Error(
          "measure_saturation() needs a recipe for Lotka-Volterra models, such as "
          "hierarchy_recipe().");
    }
    const SaturatedPoint point = saturated_point(*system, interrupt);
    const double persistent = point.status == Saturation::none
                                  ? kMissing
                                  : static_cast<double>(present_species(point.biomass).size());
    return {static_cast<double>(point.status), persistent, persistent / system->a.rows};
  }
};

const bool hierarchy_registered = Registry<Recipe>::add<HierarchyRecipe>("hierarchy") &&
                                  Registry<Measure>::add<SaturationMeasure>("saturation");

}  // namespace
}  // namespace trophodyn
