#include <Rcpp/Lightest>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "bifurcation/continuation.h"
#include "bifurcation/curve.h"
#include "bifurcation/fixed-point.h"
#include "bifurcation/four-species.h"
#include "bifurcation/search.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "glue-model.h"
#include "glue-parallel.h"
#include "glue-plane.h"
#include "glue.h"
#include "model/kernel.h"
#include "model/model.h"
#include "stability/qr.h"
#include "stability/spectrum.h"
#include "terms/production.h"

namespace trophodyn {
namespace {

using Rcpp::_;

// The columns from four_species_settings() in R, each with one value or one for each model.
class FourSpeciesTable {
 public:
  explicit FourSpeciesTable(const Rcpp::List& table)
      : forms_(read_indices(table, "production", 6)), rows_(forms_.size()) {
    for (const char* name : {"growth", "capacity", "shape", "intake", "half_saturation", "omnivory",
                             "assimilation", "mortality_exponent"}) {
      columns_.push_back(read_vector(table, name));
      require_intact(columns_.back().size() == 1 || columns_.back().size() == rows_, name);
    }
  }

  std::size_t rows() const { return rows_; }
  FourSpecies operator[](std::size_t row) const {
    const auto at = [&](int k) { return columns_[k][columns_[k].size() == 1 ? 0 : row]; };
    const auto form = static_cast<Production>(forms_[row]);
    return {form, at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)};
  }

 private:
  std::vector<int> forms_;
  std::size_t rows_;
  std::vector<Vector> columns_;
};

// Gathers what is told of every steady state. Biomasses run state by state.
struct StateTable {
  std::vector<std::string> classes;
  Vector leading, production, feeding, biomass;

  void add(const FixedPoint& point, MeanExponents exponents) {
    classes.emplace_back(class_name(point.verdict));
    leading.push_back(point.eigenvalues.front().real());
    production.push_back(std::isnan(exponents.production) ? NA_REAL : exponents.production);
    feeding.push_back(std::isnan(exponents.feeding) ? NA_REAL : exponents.feeding);
    biomass.insert(biomass.end(), point.biomass.begin(), point.biomass.end());
  }

  Rcpp::List columns() const {
    return Rcpp::List::create(_["class"] = classes, _["leading"] = leading,
                              _["production_exponent"] = production,
                              _["feeding_exponent"] = feeding);
  }
};

Rcpp::List write_branch(const Branch& branch, const Model& model) {
  const char* const kinds[] = {"none", "fold", "hopf", "boundary", "branch"};
  const char* const ends[] = {"range", "closed", "diverged", "stalled", "exhausted"};
  StateTable table;
  Vector position, frequency;
  std::vector<std::string> type;
  std::vector<int> row, species;
  for (const BranchPoint& point : branch.points) {
    table.add(point.state, point.exponents);
    position.push_back(point.position);
    if (point.bifurcation == Bifurcation::none) continue;
    for (std::size_t k = 0; k < std::max<std::size_t>(point.species.size(), 1); ++k) {
      row.push_back(static_cast<int>(position.size()));
      type.emplace_back(kinds[static_cast<int>(point.bifurcation)]);
      species.push_back(point.species.empty() ? NA_INTEGER : point.species[k] + 1);
      frequency.push_back(point.bifurcation == Bifurcation::hopf ? point.frequency : NA_REAL);
    }
  }
  const std::vector<std::string> reasons{ends[static_cast<int>(branch.first_end)],
                                         ends[static_cast<int>(branch.last_end)]};
  return Rcpp::List::create(_["position"] = position, _["states"] = table.columns(),
                            _["biomass"] = to_values(model, table.biomass), _["row"] = row,
                            _["type"] = type, _["species"] = species, _["frequency"] = frequency,
                            _["ends"] = reasons);
}

std::vector<Vector> read_states(SEXP columns, const Model& model) {
  const int size = model.size;
  const Matrix cells = read_matrix(columns);
  require_intact(cells.rows == size, "state");
  std::vector<Vector> states;
  for (auto from = cells.values.begin(); from != cells.values.end(); from += size) {
    states.push_back(to_levels(model, Vector(from, from + size)));
  }
  return states;
}

}  // namespace
}  // namespace trophodyn

using namespace trophodyn;

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_four_species_model(const Rcpp::List& settings) {
  const FourSpeciesTable table(settings);
  require_intact(table.rows() == 1, "settings");
  return write_model(four_species_model(table[0]));
}

// Classes and signatures are numbered from 1.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_four_species_survey(const Rcpp::List& settings, int threads) {
  constexpr std::size_t kBatch = 1000;
  follow_simd_option();
  const FourSpeciesTable table(settings);
  std::vector<std::vector<SurveyPoint>> batches((table.rows() + kBatch - 1) / kBatch);
  run_tasks(batches.size(), threads, [&](std::size_t batch, int, const Interrupt& interrupt) {
    interrupt();
    FourSpeciesSolver solver;
    for (std::size_t k = batch * kBatch; k < std::min(table.rows(), (batch + 1) * kBatch); ++k) {
      survey(table[k], static_cast<int>(k) + 1, solver, batches[batch]);
    }
  });
  R_xlen_t count = 0, row = 0;
  for (const auto& batch : batches) count += static_cast<R_xlen_t>(batch.size());
  Rcpp::IntegerVector model(count), coexisting(count), verdict(count), pattern(count);
  Rcpp::List measures;
  std::vector<double*> columns;
  for (const char* name : kSurveyMeasures) {
    Rcpp::NumericVector column(count);
    measures[name] = column;
    columns.push_back(column.begin());
  }
  std::map<std::string, int> numbers;
  std::vector<std::string> signatures;
  for (std::vector<SurveyPoint>& batch : batches) {
    for (const SurveyPoint& point : batch) {
      const auto [known, fresh] = numbers.try_emplace(point.signature, numbers.size() + 1);
      if (fresh) signatures.push_back(point.signature);
      model[row] = point.model;
      coexisting[row] = point.coexisting;
      verdict[row] = static_cast<int>(point.verdict) + 1;
      pattern[row] = known->second;
      for (std::size_t k = 0; k < columns.size(); ++k) columns[k][row] = point.measures[k];
      ++row;
    }
    std::vector<SurveyPoint>().swap(batch);
  }
  return Rcpp::List::create(_["model"] = model, _["coexisting"] = coexisting, _["class"] = verdict,
                            _["signature"] = pattern, _["signatures"] = signatures,
                            _["measures"] = measures);
}

// `request` holds `starts`, `seed`, `boundary` and `threads`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_fixed_points(const Rcpp::List& model, const Rcpp::List& request) {
  const Model core = read_model(model);
  const SearchSettings settings{static_cast<int>(read_number(request, "seed")),
                                read_number(request, "boundary") != 0};
  const std::optional<FourSpecies> preset = as_four_species(core);
  std::vector<std::optional<Vector>> found;
  if (!preset || settings.boundary) {
    found.resize(static_cast<std::size_t>(read_number(request, "starts")));
    run_tasks(found.size(), static_cast<int>(read_number(request, "threads")),
              [&](std::size_t start, int, const Interrupt& interrupt) {
                found[start] = search_from(core, static_cast<int>(start), settings, interrupt);
              });
  }
  DistinctStates distinct = distinct_states(core, found, r_interrupt());
  if (preset) {
    std::vector<Vector>& states = distinct.states;
    const auto positive = [](const Vector& state) { return present_species(state).size() == 4; };
    states.erase(std::remove_if(states.begin(), states.end(), positive), states.end());
    for (const Vector& state : FourSpeciesSolver().solve(*preset)) states.push_back(state);
  }
  StateTable table;
  std::vector<std::string> signatures;
  Eigenvalues values;
  for (const Vector& state : distinct.states) {
    Rcpp::checkUserInterrupt();
    const FixedPoint point = examine(core, state);
    table.add(point, mean_exponents(core, state));
    signatures.push_back(signature(point));
    values.insert(values.end(), point.eigenvalues.begin(), point.eigenvalues.end());
  }
  return Rcpp::List::create(_["states"] = table.columns(), _["signature"] = signatures,
                            _["biomass"] = to_values(core, table.biomass),
                            _["eigenvalues"] = values, _["complete"] = preset && !settings.boundary,
                            _["continuum"] = distinct.continuum);
}

// The steady states near the columns of `guesses`, or the model's own if that is NULL. Each is NULL
// where none was found.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_branch_seeds(const Rcpp::List& model, SEXP guesses) {
  const Model core = read_model(model);
  std::vector<Vector> starts;
  if (!Rf_isNull(guesses)) {
    starts = read_states(guesses, core);
  } else if (const std::optional<FourSpecies> preset = as_four_species(core)) {
    starts = FourSpeciesSolver().solve(*preset);
  }
  Rcpp::List seeds(std::max<std::size_t>(starts.size(), 1));
  for (R_xlen_t k = 0; k < seeds.size(); ++k) {
    const std::optional<Vector> state = starts.empty()
                                            ? usual_steady_state(core, r_interrupt())
                                            : steady_state_near(core, starts[k], r_interrupt());
    if (!state) continue;
    seeds[k] = Rcpp::List::create(_["biomass"] = to_values(core, *state),
                                  _["isolated"] = is_isolated(core, *state));
  }
  return seeds;
}

// `family` is an R function from a position to a model. `request` holds the `seeds` as columns,
// their position `start`, `steps` and `max_points`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_continuation(SEXP family, const Rcpp::List& request) {
  const ContinuationSettings settings{read_number(request, "start"),
                                      static_cast<int>(read_number(request, "steps")),
                                      static_cast<std::size_t>(read_number(request, "max_points"))};
  const int size = Rf_nrows(field(request, "seeds"));
  const Family ask_r = [&](double position) {
    Model member = read_model(Rcpp::Function(family)(position));
    require_intact(member.size == size, "species");
    return member;
  };
  const Family members = Rf_isFunction(family) ? ask_r : read_line(family);
  const Model first = members(settings.start);
  const std::vector<Vector> seeds = read_states(field(request, "seeds"), first);
  Rcpp::List branches;
  for (const Branch& branch : follow_branches(members, seeds, settings, r_interrupt())) {
    branches.push_back(write_branch(branch, first));
  }
  return branches;
}

// Growth per unit biomass at each column of `states`.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_growth_field(const Rcpp::List& model, SEXP states) {
  const Model core = read_model(model);
  Kernel kernel(core);
  Vector field;
  for (const Vector& state : read_states(states, core)) {
    Vector growth = kernel.growth(0, state);
    for (int i = 0; i < core.size; ++i) {
      if (core.is_open(i)) growth[i] /= std::max(state[i], kNothing);
    }
    field.insert(field.end(), growth.begin(), growth.end());
  }
  return field;
}
