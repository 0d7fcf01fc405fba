// The curve that a steady state traces as one parameter changes, in coordinates fit to follow it.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "core/matrix.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "model/model.h"

namespace trophodyn {

// The model at each position from 0 to 1 along the parameter's range.
using Family = std::function<Model(double position)>;

// In measuring distance along the curve, the parameter's whole range counts as much as this change
// of log biomass.
constexpr double kSpan = 10;

// `place` has a coordinate for each species, then kSpan times the position. A species' coordinate
// is like log biomass while it is common and like biomass as it vanishes, so the curve crosses 0
// squarely where it dies out. Absent and constant species stay at 0. The coordinates that may move
// are called *free*. An open variable is always free, even when empty.
//
// A stock's stanzas vanish together, in proportions that stay finite. So the coordinates of the
// older stanzas are relative to the youngest, which is said to *lead* them. The older stanzas and
// the stock's inner variables are free exactly when the youngest is.
struct CurvePoint {
  Vector place;
  Vector tangent;  // of length 1
  Vector growth;   // by species, as a share of turnover: 0 unless it is absent
};

class Curve {
 public:
  // The curve through the steady state `biomass` at `position`.
  Curve(const Family& family, double position, const Vector& biomass);

  const Vector& origin() const { return origin_; }
  bool is_free(int species) const { return free_[species]; }
  // Whether a variable has a leader, and so is present exactly when that leader is.
  bool is_led(int variable) const { return leader_[variable] >= 0; }
  bool leads(int species) const { return leads_[species]; }
  // A species at its boundary joins the curve, or leaves it. This may change the `place` of those
  // that it leads.
  void set_free(int species, bool free, Vector& place);

  // Newton's method from `guess`, at right angles to `normal`. The tangent is on the side of
  // `normal`.
  std::optional<CurvePoint> correct(Vector guess, const Vector& normal);
  // The point at `place` as it stands, without Newton's method.
  CurvePoint orient(const Vector& place, const Vector& normal);
  // The direction in which a free species' growth rises fastest.
  Vector growth_gradient(const Vector& place, int species);

  const Model& model_at(const Vector& place);
  Vector biomass_at(const Vector& place);
  // The rarest and the commonest free species, each against its biomass at the origin.
  std::pair<double, double> relative_extremes(const Vector& place) const;

 private:
  // The family's model at one position.
  struct Member {
    double position;
    Model model;
    std::unique_ptr<Kernel> kernel;
    Vector start;
  };

  std::shared_ptr<Member> member_at(double position);
  void find_leaders(const Model& model, const Vector& biomass);
  double floor_of(int species) const;
  double relative_biomass(int species, double coordinate) const;
  Vector biomass_of(const Member& member, const Vector& place) const;
  void prepare_difference(const Vector& place);
  Vector linearise(const Vector& place, Matrix& slopes);

  const Family& family_;
  int size_;
  std::vector<bool> free_;
  std::vector<bool> follows_start_;  // for a constant species: is its biomass the model's own?
  std::vector<int> leader_;          // -1 for none
  std::vector<bool> leads_;
  std::vector<bool> is_stanza_;  // is its biomass relative to its leader's?
  Vector scale_, power_, origin_;
  std::shared_ptr<Member> latest_, base_, nudged_;
};

}  // namespace trophodyn
