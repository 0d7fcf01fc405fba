#pragma once

#include <Rcpp/Lightest>

#include "bifurcation/curve.h"
#include "bifurcation/plane.h"

namespace trophodyn {

// Reads the list that new_plane() makes in R.
Plane read_plane(const Rcpp::List& plane);
// The models of a `plane` along a straight line, `from` one position `to` another.
Family read_line(const Rcpp::List& line);

}  // namespace trophodyn
