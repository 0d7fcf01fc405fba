// Continuation in two parameters.
#include "glue-plane.h"

#include <Rcpp/Lightest>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "bifurcation/border.h"
#include "bifurcation/curve.h"
#include "bifurcation/plane.h"
#include "core/matrix.h"
#include "core/settings.h"
#include "core/vector.h"
#include "glue-lapack.h"
#include "glue-model.h"
#include "glue-parallel.h"
#include "glue.h"
#include "model/model.h"
#include "run/scenario.h"

namespace trophodyn {
namespace {

// An axis whose parameter is simply copied into some of the model's stored values. Moving along it
// needs no call to R.
struct PlainAxis {
  explicit PlainAxis(const Settings& settings)
      : edits(read_edits(settings)),
        range(settings.numbers("range", 2)),
        is_log(settings.flag("log")) {}

  void set(double share, Model& model) {
    const double value = is_log ? range[0] * std::pow(range[1] / range[0], share)
                                : range[0] + share * (range[1] - range[0]);
    for (Edit& edit : edits) edit.amount = std::min(std::max(value, range[0]), range[1]);
    trophodyn::apply(edits, model);
  }

  Edits edits;
  Vector range;
  bool is_log;
};

Position read_position(const Rcpp::List& list, const char* name) {
  const Vector values = read_vector(list, name, 2);
  return {values[0], values[1]};
}

}  // namespace

Plane read_plane(const Rcpp::List& plane) {
  const Model first = read_model(plane["core"]);
  if (Rf_isNull(field(plane, "axes"))) {
    const Rcpp::Function core_at = plane["core_at"];
    return {[core_at, size = first.size](Position position) {
              Model member = read_model(core_at(Vector{position[0], position[1]}));
              require_intact(member.size == size, "species");
              return member;
            },
            solve_block_in_r};
  }
  const Settings given = read_settings(field(plane, "axes"));
  std::array axes{PlainAxis(given.group("first")), PlainAxis(given.group("second"))};
  return {[first, axes](Position position) mutable {
            Model member = first;
            for (std::size_t k = 0; k < 2; ++k) axes[k].set(position[k], member);
            return member;
          },
          solve_block_in_r};
}

Family read_line(const Rcpp::List& line) {
  return [plane = read_plane(line["plane"]), from = read_position(line, "from"),
          to = read_position(line, "to")](double share) {
    return plane.model_at(
        {from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])});
  };
}

}  // namespace trophodyn

using namespace trophodyn;
using Rcpp::_;

// Each column of `stable` is a position and then its state. Each edge of the result gives a safe
// point of the grid, its unsafe neighbour, and the state at the safe point.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_safe_region(const Rcpp::List& plane, const Rcpp::List& request) {
  const Model first = read_model(plane["core"]);
  const Matrix stable = read_matrix(field(request, "stable"));
  const double cells = read_number(request, "cells");
  require_intact(stable.rows == 2 + first.size && cells >= 1 && cells < 4e4, "stable");
  std::vector<PlanePoint> points;
  for (auto column = stable.values.begin(); column != stable.values.end(); column += stable.rows) {
    points.push_back(
        {{column[0], column[1]}, to_levels(first, Vector(column + 2, column + stable.rows))});
  }
  const Vector community = to_levels(first, read_vector(request, "community", first.size));
  const SafeRegion region =
      safe_region(read_plane(plane), community, points, static_cast<int>(cells), r_interrupt());
  std::vector<bool> safe;
  safe.reserve(region.states.size());
  for (const Vector& state : region.states) safe.push_back(!state.empty());
  Rcpp::List edges(region.edges.size());
  for (std::size_t k = 0; k < region.edges.size(); ++k) {
    const auto [from, to] = region.edges[k];
    edges[k] = Rcpp::List::create(_["points"] = std::vector<int>{from + 1, to + 1},
                                  _["state"] = to_values(first, region.states[from]));
  }
  return Rcpp::List::create(_["safe"] = safe, _["edges"] = edges);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_trace_border(const Rcpp::List& plane, const Rcpp::List& seed, double longest) {
  const Model first = read_model(plane["core"]);
  const double invader = read_number(seed, "invader");
  require_intact(invader >= 0 && invader <= first.size && longest > 0, "invader");
  const PlanePoint point{read_position(seed, "position"),
                         to_levels(first, read_vector(seed, "state", first.size))};
  const Border border = trace_border(
      read_plane(plane), {point, static_cast<int>(invader) - 1, read_number(seed, "frequency")},
      longest, r_interrupt());
  Matrix positions(static_cast<int>(border.points.size()), 2);
  Vector frequency;
  std::vector<bool> bounding;
  for (const BorderPoint& each : border.points) {
    const int row = static_cast<int>(bounding.size());
    for (int axis = 0; axis < 2; ++axis) positions(row, axis) = each.position[axis];
    frequency.push_back(each.frequency);
    bounding.push_back(each.bounding);
  }
  std::vector<std::string> stopped;
  stopped.reserve(border.ends.size());
  for (const BorderEnd end : border.ends) {
    stopped.emplace_back(kBorderEndNames.at(static_cast<std::size_t>(end)));
  }
  return Rcpp::List::create(_["positions"] = write_matrix(positions), _["frequency"] = frequency,
                            _["bounding"] = bounding, _["stopped"] = stopped);
}
