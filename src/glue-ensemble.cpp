#include <algorithm>
#include <map>
#include <string>
#include <utility>

#include "ensemble/surveyor.h"
#include "glue-model.h"
#include "glue-parallel.h"

namespace trophodyn {
namespace {

// A recipe from R. Replicates cycle through the rows of its grid, each built when first needed.
class RecipeGrid {
 public:
  explicit RecipeGrid(const Rcpp::List& recipe)
      : kind_(Rcpp::as<std::string>(recipe["kind"])),
        fixed_(read_settings(recipe["fixed"])),
        grid_(field(recipe, "grid")),
        rows_(grid_.size() == 0 ? 1 : Rf_length(grid_[0])) {
    require_intact(rows_ > 0, "grid");
    follow_simd_option();
  }

  const Recipe& of(int replicate) {
    const int row = (replicate - 1) % rows_;
    std::unique_ptr<Recipe>& recipe = built_[row];
    if (!recipe) recipe = Registry<Recipe>::make(kind_, settings(row));
    return *recipe;
  }

 private:
  Settings settings(int row) const {
    Settings settings = fixed_;
    const Settings::Texts names = read_texts(Rf_getAttrib(grid_, R_NamesSymbol));
    for (std::size_t i = 0; i < names.size(); ++i) {
      SEXP column = VECTOR_ELT(grid_, i);
      require_intact(Rf_length(column) == rows_, "grid");
      if (TYPEOF(column) == STRSXP) {
        settings.set(names[i], Settings::Texts{CHAR(STRING_ELT(column, row))});
      } else {
        require_intact(Rf_isNumeric(column), "grid");
        const double value = TYPEOF(column) == REALSXP ? REAL(column)[row] : INTEGER(column)[row];
        settings.set(names[i], Vector{value});
      }
    }
    return settings;
  }

  std::string kind_;
  Settings fixed_;
  Rcpp::List grid_;
  int rows_;
  std::map<int, std::unique_ptr<Recipe>> built_;
};

std::vector<Surveyor> make_surveyors(const Rcpp::List& measures, int count) {
  std::vector<std::vector<std::unique_ptr<Measure>>> instances(count);
  for (const Rcpp::List measure : measures) {
    const std::string kind = Rcpp::as<std::string>(measure["kind"]);
    const Settings settings = read_settings(measure["settings"]);
    for (auto& own : instances) own.push_back(Registry<Measure>::make(kind, settings));
  }
  std::vector<Surveyor> surveyors;
  surveyors.reserve(count);
  for (auto& own : instances) surveyors.emplace_back(std::move(own));
  return surveyors;
}

Rcpp::List write_member(const Member& member, const std::vector<Column>& columns) {
  using Rcpp::_;
  Rcpp::List list = Rcpp::List::create(
      _["web"] = R_NilValue, _["model"] = R_NilValue, _["species"] = write_texts(member.species),
      _["turnover"] = member.turnover, _["values"] = write_row(columns, member.values));
  if (member.web) list["web"] = write_web(*member.web);
  if (member.model) list["model"] = write_model(*member.model);
  return list;
}

}  // namespace
}  // namespace trophodyn

using namespace trophodyn;

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_draw(const Rcpp::List& recipe, int seed, int replicate) {
  RecipeGrid grid(recipe);
  const Recipe& chosen = grid.of(replicate);
  Random random(seed, replicate, kDrawing);
  return write_member(chosen.draw(random, r_interrupt()), chosen.columns());
}

// The seed that R's generator is given before an R function measures this replicate.
// [[Rcpp::export(rng = false)]]
int cpp_measure_seed(int seed, int replicate) {
  return static_cast<int>(Random(seed, replicate, kMeasuring).bits() >> 33);
}

// Returns `drawn`, the recipe's columns; `measured`, the columns of each measure; and `error`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_survey(const Rcpp::List& recipe, const Rcpp::List& measures, int seed, int first,
                      int count, int threads) {
  RecipeGrid grid(recipe);
  std::vector<const Recipe*> recipes(count);
  for (int i = 0; i < count; ++i) recipes[i] = &grid.of(first + i);
  const std::vector<Column> drawn = grid.of(first).columns();
  std::vector<Surveyor> surveyors = make_surveyors(measures, std::max(std::min(threads, count), 1));

  const int drawn_width = static_cast<int>(drawn.size());
  int width = drawn_width;
  for (const auto& columns : surveyors[0].columns()) width += static_cast<int>(columns.size());
  Matrix table(width, count);
  std::fill(table.values.begin(), table.values.end(), kMissing);
  Settings::Texts errors(count);

  // Runs of neighbouring replicates keep the threads out of each other's cache lines.
  const int run = std::clamp(count / (256 * threads), 1, 64);
  const Task task = [&](std::size_t index, int worker, const Interrupt& interrupt) {
    const int begin = static_cast<int>(index) * run;
    for (int i = begin; i < std::min(begin + run, count); ++i) {
      double* row = table.values.data() + static_cast<std::size_t>(i) * width;
      surveyors[worker].survey(*recipes[i], seed, first + i, {row, drawn.size(), &errors[i]},
                               interrupt);
    }
  };
  run_tasks((count + run - 1) / run, threads, task);
  for (Surveyor& surveyor : surveyors) surveyor.finish();

  Rcpp::List measured;
  int position = drawn_width;
  for (const auto& columns : surveyors[0].columns()) {
    measured.push_back(write_columns(columns, table, position));
    position += static_cast<int>(columns.size());
  }
  using Rcpp::_;
  return Rcpp::List::create(_["drawn"] = write_columns(drawn, table, 0), _["measured"] = measured,
                            _["error"] = write_texts(errors));
}
