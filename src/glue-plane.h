#pragma once

#include <Rcpp/Lightest>

#include "bifurcation/curve.h"
#include "bifurcation/plane.h"

namespace trophodyn {

// From new_plane() in R.
Plane read_plane(const Rcpp::List& plane);
// The models of a `plane` along a straight line, `from` one position `to` another.
Family read_line(const Rcpp::List& line);

}  // namespace trophodyn
