#include <Rcpp/Lightest>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "core/instruction-set.h"
#include "core/interrupt.h"
#include "core/random.h"
#include "core/vector.h"
#include "generalized/from-model.h"
#include "generalized/grid.h"
#include "generalized/model.h"
#include "generalized/profile.h"
#include "glue-model.h"
#include "glue-parallel.h"
#include "glue.h"
#include "model/model.h"

using namespace trophodyn;

namespace {

template <typename Row>
struct NumberColumn {
  const char* name;
  double Row::*value;
};

constexpr NumberColumn<GeneralizedSpecies> kScales[] = {
    {"turnover", &GeneralizedSpecies::turnover},
    {"production_share", &GeneralizedSpecies::production_share},
    {"mortality_share", &GeneralizedSpecies::mortality_share},
    {"predation_share", &GeneralizedSpecies::predation_share}};
// Only the model of a balanced web has these.
constexpr NumberColumn<GeneralizedSpecies> kFixedShares[] = {
    {"inflow_share", &GeneralizedSpecies::inflow_share},
    {"import_share", &GeneralizedSpecies::import_share},
    {"removal_share", &GeneralizedSpecies::removal_share}};
constexpr NumberColumn<GeneralizedReturn> kReturnColumns[] = {
    {"feeding_share", &GeneralizedReturn::feeding},
    {"mortality_share", &GeneralizedReturn::mortality},
    {"removal_share", &GeneralizedReturn::removal}};
constexpr NumberColumn<GeneralizedSpecies> kExponents[] = {
    {"production", &GeneralizedSpecies::production},
    {"feeding", &GeneralizedSpecies::feeding},
    {"consumer", &GeneralizedSpecies::consumer},
    {"mortality", &GeneralizedSpecies::mortality}};
constexpr NumberColumn<GeneralizedLink> kLinkColumns[] = {
    {"diet_share", &GeneralizedLink::diet},
    {"gain_share", &GeneralizedLink::gain},
    {"loss_share", &GeneralizedLink::loss},
    {"switching", &GeneralizedLink::switching}};
constexpr NumberColumn<GeneralizedRivalry> kRivalryColumns[] = {
    {"loss_share", &GeneralizedRivalry::share}};
constexpr NumberColumn<GeneralizedEffect> kEffectColumns[] = {
    {"elasticity", &GeneralizedEffect::elasticity}};

template <typename Row, std::size_t Count>
void read_numbers(SEXP table, const NumberColumn<Row> (&columns)[Count], std::vector<Row>& rows) {
  const Rcpp::List list(table);
  for (const NumberColumn<Row>& column : columns) {
    const Vector values = read_vector(list, column.name, static_cast<int>(rows.size()));
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (!std::isfinite(values[i])) require_intact(false, column.name);
      rows[i].*column.value = values[i];
    }
  }
}

template <typename Row, std::size_t Count>
Rcpp::List write_numbers(const NumberColumn<Row> (&columns)[Count], const std::vector<Row>& rows) {
  Rcpp::List table;
  for (const NumberColumn<Row>& column : columns) {
    Vector values;
    values.reserve(rows.size());
    for (const Row& row : rows) values.push_back(row.*column.value);
    table.push_back(values, column.name);
  }
  return table;
}

template <typename Row>
void read_ends(const Rcpp::List& core, const char* name, int size, int Row::*end,
               std::vector<Row>& rows) {
  const std::vector<int> indices = read_indices(core, name, size, static_cast<int>(rows.size()));
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i].*end = indices[i];
}

template <typename Row>
std::vector<int> write_ends(int Row::*end, const std::vector<Row>& rows) {
  std::vector<int> indices;
  indices.reserve(rows.size());
  for (const Row& row : rows) indices.push_back(row.*end + 1);
  return indices;
}

// The list from check_generalized() in R.
GeneralizedModel read_generalized(const Rcpp::List& core) {
  follow_simd_option();
  const int size = static_cast<int>(read_number(core, "size"));
  GeneralizedModel model;
  model.species.resize(size);
  model.links.resize(Rf_xlength(field(core, "resource")));
  model.rivalries.resize(Rf_xlength(field(core, "competitor")));
  model.main = read_indices(core, "main", size);
  read_numbers(field(core, "species"), kScales, model.species);
  read_numbers(field(core, "species"), kExponents, model.species);
  read_numbers(field(core, "links"), kLinkColumns, model.links);
  read_numbers(field(core, "competition"), kRivalryColumns, model.rivalries);
  read_ends(core, "resource", size, &GeneralizedLink::resource, model.links);
  read_ends(core, "consumer", size, &GeneralizedLink::consumer, model.links);
  read_ends(core, "affected", size, &GeneralizedRivalry::species, model.rivalries);
  read_ends(core, "competitor", size, &GeneralizedRivalry::rival, model.rivalries);
  if (Rf_isVectorList(field(core, "effects"))) {
    const Rcpp::List effects = core["effects"];
    model.effects.resize(Rf_xlength(field(effects, "species")));
    read_numbers(effects, kEffectColumns, model.effects);
    read_ends(effects, "species", size, &GeneralizedEffect::species, model.effects);
    read_ends(effects, "cause", size, &GeneralizedEffect::cause, model.effects);
  }
  if (Rf_isVectorList(field(core, "recycling"))) {
    const Rcpp::List returns = core["recycling"];
    model.returns.resize(Rf_xlength(field(returns, "species")));
    read_numbers(field(core, "species"), kFixedShares, model.species);
    read_numbers(returns, kReturnColumns, model.returns);
    read_ends(returns, "species", size, &GeneralizedReturn::species, model.returns);
    read_ends(returns, "detritus", size, &GeneralizedReturn::pool, model.returns);
  }

  Vector gains(size);
  for (const GeneralizedLink& link : model.links) gains[link.consumer] += link.gain;
  for (int i = 0; i < size; ++i) {
    const GeneralizedSpecies& species = model.species[i];
    require_intact(species.turnover > 0, "turnover");
    require_intact(std::abs(species.feeding_share()) < 1e-15 ||
                       std::abs(gains[i] + species.import_share - 1) < 1e-6,
                   "gain_share");
  }
  return model;
}

Rcpp::List write_generalized(const GeneralizedModel& model) {
  using Rcpp::_;
  Rcpp::List effects = write_numbers(kEffectColumns, model.effects);
  effects["species"] = write_ends(&GeneralizedEffect::species, model.effects);
  effects["cause"] = write_ends(&GeneralizedEffect::cause, model.effects);
  Rcpp::List returns = write_numbers(kReturnColumns, model.returns);
  returns["species"] = write_ends(&GeneralizedReturn::species, model.returns);
  returns["detritus"] = write_ends(&GeneralizedReturn::pool, model.returns);
  return Rcpp::List::create(
      _["recycling"] = returns, _["fixed"] = write_numbers(kFixedShares, model.species),
      _["effects"] = effects, _["scales"] = write_numbers(kScales, model.species),
      _["exponents"] = write_numbers(kExponents, model.species),
      _["links"] = write_numbers(kLinkColumns, model.links),
      _["competition"] = write_numbers(kRivalryColumns, model.rivalries),
      _["resource"] = write_ends(&GeneralizedLink::resource, model.links),
      _["consumer"] = write_ends(&GeneralizedLink::consumer, model.links),
      _["affected"] = write_ends(&GeneralizedRivalry::species, model.rivalries),
      _["competitor"] = write_ends(&GeneralizedRivalry::rival, model.rivalries));
}

// Runs `judge(profiler, begin, end, interrupt)` on stretches of 0 ... count - 1, which begin at
// multiples of the widest register so that no verdict depends on the number of threads. Each item
// has `width` verdicts. Returns how many needed the QR algorithm.
template <typename Judge>
double judge_in_stretches(std::size_t count, std::size_t width, int threads, int* stable,
                          const Judge& judge) {
  const std::size_t parts = threads == 1 ? 1 : 8 * threads;
  const std::size_t stretch = ((count - 1) / (parts * kMaxLanes) + 1) * kMaxLanes;
  std::vector<Profiler> profilers(threads);
  run_tasks((count - 1) / stretch + 1, threads,
            [&](std::size_t index, int worker, const Interrupt& interrupt) {
              const std::size_t begin = index * stretch;
              const std::vector<std::uint8_t>& found =
                  judge(profilers[worker], begin, std::min(begin + stretch, count), interrupt);
              std::copy(found.begin(), found.end(), stable + begin * width);
            });
  double doubts = 0;
  for (const Profiler& profiler : profilers) doubts += profiler.doubts();
  return doubts;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_generalise_web(const Rcpp::List& web, const std::vector<double>& turnover,
                              double loop_mortality) {
  return write_generalized(generalise(read_web(web), turnover, loop_mortality));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_generalise_model(const Rcpp::List& model, const std::vector<double>& state) {
  const Model core = read_model(model);
  require_intact(static_cast<int>(state.size()) == core.size, "state");
  return write_generalized(generalise(core, state));
}

// [[Rcpp::export(rng = false)]]
void cpp_check_generalized(const Rcpp::List& core) { read_generalized(core); }

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_generalized_jacobian(const Rcpp::List& core) {
  return write_matrix(jacobian(read_generalized(core)));
}

// [[Rcpp::export(rng = false)]]
std::vector<std::string> cpp_instruction_sets() { return instruction_sets(); }

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_profile(const Rcpp::List& core, const Rcpp::List& axes, int threads) {
  const GeneralizedModel model = read_generalized(core);
  const ExponentGrid grid{read_optional_vector(axes, "production", -1),
                          read_optional_vector(axes, "feeding", -1),
                          read_optional_vector(axes, "mortality", -1)};
  Rcpp::LogicalVector stable(grid.size());
  const double doubts =
      judge_in_stretches(grid.lines(), grid.line_length(), threads, stable.begin(),
                         [&](Profiler& profiler, std::size_t begin, std::size_t end,
                             const Interrupt& interrupt) -> const std::vector<std::uint8_t>& {
                           return profiler.verdicts(model, grid, begin, end, interrupt);
                         });
  const bool none = std::find(stable.begin(), stable.end(), 1) == stable.end();
  using Rcpp::_;
  return Rcpp::List::create(_["stable"] = stable, _["doubts"] = doubts,
                            _["singular"] = none && always_singular(model, grid));
}

// `ranges` has the two bounds of each exponent that is drawn.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_stability_sample(const Rcpp::List& core, const Rcpp::List& ranges, int replicates,
                                int seed, int threads) {
  const GeneralizedModel model = read_generalized(core);
  const int size = static_cast<int>(model.species.size());
  Rcpp::List exponents;
  std::vector<const double*> drawn;
  for (const auto& exponent : kExponents) {
    const Vector range = read_optional_vector(ranges, exponent.name, 2);
    Rcpp::NumericMatrix values(replicates, size);
    for (int replicate = 0; replicate < replicates; ++replicate) {
      Random random(seed, replicate + 1, static_cast<int>(drawn.size()));
      for (int i = 0; i < size; ++i) {
        values(replicate, i) =
            range.empty() ? model.species[i].*exponent.value : random.uniform(range[0], range[1]);
      }
    }
    exponents.push_back(values, exponent.name);
    drawn.push_back(values.begin());
  }
  Rcpp::LogicalVector stable(replicates);
  judge_in_stretches(replicates, 1, threads, stable.begin(),
                     [&](Profiler& profiler, std::size_t begin, std::size_t end,
                         const Interrupt& interrupt) -> const std::vector<std::uint8_t>& {
                       const auto vary = [&](GeneralizedModel& variant, std::size_t index) {
                         for (std::size_t k = 0; k < drawn.size(); ++k) {
                           for (int i = 0; i < size; ++i) {
                             variant.species[i].*kExponents[k].value =
                                 drawn[k][i * replicates + begin + index];
                           }
                         }
                       };
                       return profiler.verdicts(model, end - begin, vary, interrupt);
                     });
  return Rcpp::List::create(Rcpp::_["stable"] = stable, Rcpp::_["exponents"] = exponents);
}
