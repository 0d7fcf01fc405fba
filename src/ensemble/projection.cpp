// Niche webs filtered by renewability, and the projections and competition verdict as measures.
#include "projection/projection.h"

#include <string>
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
#include "ensemble/measure.h"
#include "ensemble/recipe.h"
#include "projection/competition.h"
#include "terms/lotka-volterra.h"
#include "web/generators.h"

namespace trophodyn {
namespace {

const Web& dense_web(const Member& member, const Settings& settings, const char* measure) {
  const Web& web = member.need_web(measure);
  if (web.size > settings.number("most_species")) {
    throw Error(std::string("The web is too large for the matrices of ") + measure +
                "(). If the memory is there, raise the option `trophodyn.max_cells`.");
  }
  return web;
}

Settings niche_settings(Settings settings) {
  if (settings.has("complexity")) {
    settings.set("connectance", Vector{settings.number("complexity") / settings.number("size")});
  }
  Settings::check(settings.number("connectance") < 0.5, "connectance");
  settings.set("simplify", Vector{1});
  return settings;
}

class CompetitionRecipe : public Recipe {
 public:
  explicit CompetitionRecipe(const Settings& settings)
      : request_(niche_settings(settings)),
        filter_(settings.flag("filter")),
        most_(settings.number("max_renewability")) {}

  std::vector<Column> columns() const override { return {{"attempts", Column::count}}; }

  Member draw(Random& random, const Interrupt& interrupt) const override {
    const int limit = attempt_limit(request_.size);
    for (int attempt = 1; attempt <= limit; ++attempt) {
      Web web = generate_web(niche_links, request_, random, interrupt);
      const Competition model = competition_of(web, interrupt);
      if (filter_ && !passes(renewability(model))) {
        interrupt();
        continue;
      }
      Member member;
      member.web = std::move(web);
      member.model.emplace(as_model(as_lotka_volterra(model))).initial = model.capacity;
      member.values = {static_cast<double>(attempt)};
      return member;
    }
    throw Error("None of " + std::to_string(limit) +
                " draws had a renewability within the filter. Raise `max_renewability`.");
  }

 private:
  bool passes(double value) const { return value > 0 && value <= most_; }

  WebRequest request_;
  bool filter_;
  double most_;
};

class CompetitionMeasure : public Measure {
 public:
  explicit CompetitionMeasure(Settings settings) : settings_(std::move(settings)) {}

  std::vector<Column> columns() const override { return verdict_columns(); }

  Vector measure(const Member& member, Random& /*random*/, const Interrupt& interrupt) override {
    const Competition model =
        competition_of(dense_web(member, settings_, "measure_competition"), interrupt);
    return judge(model, model.capacity, interrupt);
  }

 private:
  Settings settings_;
};

class ProjectionMeasure : public Measure {
 public:
  explicit ProjectionMeasure(Settings settings) : settings_(std::move(settings)) {}

  std::vector<Column> columns() const override {
    std::vector<Column> both;
    for (const char* side : {"consumers_", "resources_"}) {
      for (const Column& column : projection_columns()) {
        both.push_back({side + column.name, column.type});
      }
    }
    return both;
  }

  Vector measure(const Member& member, Random& /*random*/, const Interrupt& interrupt) override {
    const Web& web = dense_web(member, settings_, "measure_projection");
    Vector both;
    for (const Side side : {Side::consumers, Side::resources}) {
      const Vector values = projection_metrics(project(web, side, interrupt), interrupt);
      both.insert(both.end(), values.begin(), values.end());
    }
    return both;
  }

 private:
  Settings settings_;
};

const bool projection_registered = Registry<Recipe>::add<CompetitionRecipe>("competition") &&
                                   Registry<Measure>::add<CompetitionMeasure>("competition") &&
                                   Registry<Measure>::add<ProjectionMeasure>("projection");

}  // namespace
}  // namespace trophodyn
