#include <Rcpp/Lightest>
#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "core/web.h"
#include "glue-parallel.h"
#include "glue.h"
#include "read/delimited.h"
#include "web/graph.h"
#include "web/levels.h"
#include "web/loops.h"
#include "web/merge.h"

using namespace trophodyn;

namespace {

// A view, since the text may be a gigabyte long.
std::string_view view_text(SEXP text) {
  require_intact(TYPEOF(text) == STRSXP && Rf_xlength(text) == 1, "text");
  SEXP characters = STRING_ELT(text, 0);
  return {CHAR(characters), static_cast<std::size_t>(Rf_xlength(characters))};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_trophic_levels(const Rcpp::List& web, const std::string& method) {
  const Web core = read_web(web);
  if (method == "longest") return longest_chain_levels(core);
  return method == "weighted" ? weighted_trophic_levels(core) : trophic_levels(core);
}

// [[Rcpp::export(rng = false)]]
std::vector<int> cpp_basal_distance(const Rcpp::List& web) { return basal_distance(read_web(web)); }

// [[Rcpp::export(rng = false)]]
std::vector<int> cpp_loop_groups(const Rcpp::List& web) {
  return from_one(loop_groups(read_web(web)));
}

// [[Rcpp::export(rng = false)]]
std::vector<int> cpp_cut_loops(const Rcpp::List& web) {
  return from_one(cut_loops(read_web(web), r_interrupt()));
}

// [[Rcpp::export(rng = false)]]
std::vector<int> cpp_trophic_groups(const Rcpp::List& web) {
  return from_one(trophic_groups(read_web(web)));
}

// For each row: its line, its number of cells, and how many of them hold something.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_table_shape(SEXP text, char separator) {
  std::vector<int> lines, fields, filled;
  const auto measure = [&](const std::vector<std::string_view>& cells, int line) {
    lines.push_back(line);
    fields.push_back(static_cast<int>(cells.size()));
    filled.push_back(fields.back() - static_cast<int>(std::count(cells.begin(), cells.end(), "")));
  };
  scan_delimited(view_text(text), separator, measure, r_interrupt());
  using Rcpp::_;
  return Rcpp::List::create(_["line"] = lines, _["fields"] = fields, _["filled"] = filled);
}

// The first `rows` by `columns` cells, padded with empty ones.
// [[Rcpp::export(rng = false)]]
Rcpp::CharacterMatrix cpp_table_cells(SEXP text, char separator, int rows, int columns) {
  Rcpp::CharacterMatrix table(rows, columns);
  // Databases repeat most cells from the row above, and a comparison is cheaper than R's hashing.
  std::vector<SEXP> above(columns, R_BlankString);
  R_xlen_t row = 0;
  const auto store = [&](const std::vector<std::string_view>& cells, int) {
    if (row >= rows) return;
    for (std::size_t j = 0; j < std::min(cells.size(), above.size()); ++j) {
      if (cells[j].empty()) continue;
      if (cells[j] != CHAR(above[j])) {
        above[j] = Rf_mkCharLenCE(cells[j].data(), static_cast<int>(cells[j].size()), CE_UTF8);
      }
      SET_STRING_ELT(table, static_cast<R_xlen_t>(j) * rows + row, above[j]);
    }
    ++row;
  };
  scan_delimited(view_text(text), separator, store, r_interrupt());
  return table;
}
