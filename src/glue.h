// Conversions between R's values and the core's. They check shapes and indices again, so that a
// hand-edited object gives an error where it would otherwise corrupt memory.
#pragma once

#include <Rcpp/Lightest>
#include <vector>

#include "core/column.h"
#include "core/matrix.h"
#include "core/settings.h"
#include "core/vector.h"
#include "core/web.h"

namespace trophodyn {

// Applies the option `trophodyn.simd`. Whatever reads a model of any kind, or a recipe, calls this,
// so that the option holds for all vector code.
void follow_simd_option();

void require_intact(bool condition, const char* field);

// NULL where the list has no such field.
SEXP field(const Rcpp::List& list, const char* name);

// A numeric field; `length` is checked unless negative. An optional one may be absent or empty.
Vector read_vector(const Rcpp::List& list, const char* name, int length = -1);
Vector read_optional_vector(const Rcpp::List& list, const char* name, int length);
double read_number(const Rcpp::List& list, const char* name);

// R's indices 1 ... limit, returned from 0.
std::vector<int> read_indices(const Rcpp::List& list, const char* name, int limit, int length = -1);

// The reverse, also for the members of an enumeration.
template <class Item>
std::vector<int> from_one(const std::vector<Item>& items) {
  std::vector<int> indices;
  indices.reserve(items.size());
  for (const Item item : items) indices.push_back(static_cast<int>(item) + 1);
  return indices;
}

Matrix read_matrix(SEXP matrix);
Rcpp::NumericMatrix write_matrix(const Matrix& matrix);

// The list of `size`, `resource`, `consumer`, `weight`, `mass` and `biomass` from core_web() in R.
Web read_web(const Rcpp::List& web);
Rcpp::List write_web(const Web& web);

// NULL gives none.
Settings::Texts read_texts(SEXP strings);
// Empty strings become NA.
Rcpp::CharacterVector write_texts(const Settings::Texts& texts);

// A named list of columns. `table` holds each record in a column of its own, from row `first`.
Rcpp::List write_columns(const std::vector<Column>& columns, const Matrix& table, int first);
Rcpp::List write_row(const std::vector<Column>& columns, Vector values);

// A named list, in the forms that core/settings.h describes.
Settings read_settings(SEXP list, int depth = 0);

}  // namespace trophodyn
