#include "generalized/regions.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <optional>
#include <vector>

#include "core/interrupt.h"
#include "core/linear.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "generalized/grid.h"
#include "generalized/model.h"
#include "stability/certificates.h"
#include "stability/family.h"
#include "stability/qr.h"
#include "stability/spectrum.h"

namespace trophodyn {
namespace {

// For fewer species the QR algorithm is too quick to beat.
constexpr std::size_t kFewestSpecies = 24;

// An axis of the grid, mapped onto -1 ... 1.
struct Range {
  explicit Range(const Vector& axis) {
    if (axis.empty()) return;
    const auto [low, high] = std::minmax_element(axis.begin(), axis.end());
    middle = *low / 2 + *high / 2;
    radius = *high - middle;
  }
  double position(double value) const { return radius > 0 ? (value - middle) / radius : 0; }

  double middle = 0, radius = 0;
};

class Regions {
 public:
  Regions(const ExponentGrid& grid, std::size_t first_line, int break_even,
          std::vector<std::uint8_t>& verdicts)
      : grid_(grid),
        break_even_(break_even),
        production_(grid.production),
        feeding_(grid.feeding),
        mortality_(grid.mortality),
        first_line_(first_line),
        length_(static_cast<int>(grid.line_length())),
        lines_(static_cast<int>(verdicts.size() / length_)),
        verdicts_(verdicts),
        order_(length_),
        positions_(length_),
        barren_(verdicts.size()) {
    std::iota(order_.begin(), order_.end(), 0);
    if (grid.production.empty()) return;
    std::stable_sort(order_.begin(), order_.end(),
                     [&](int a, int b) { return grid.production[a] < grid.production[b]; });
    for (int k = 0; k < length_; ++k) {
      positions_[k] = production_.position(grid.production[order_[k]]);
    }
  }

  void settle(const GeneralizedModel& model, const Interrupt& interrupt) {
    std::optional<Point> anchor = deepest_doubt();
    if (!anchor || !make_family(model)) return;
    // Certificates are tried until the work wasted on poor ones reaches a small share of the work
    // of judging every undecided point.
    double allowance = 2 * break_even_ + 0.05 * doubts();
    for (; anchor && allowance > 0; anchor = deepest_doubt()) {
      interrupt();
      const double before = doubts();
      const double cost = settle_from(*anchor, interrupt);
      const double gain = before - doubts();
      if (gain < break_even_) mark_barren(*anchor);
      allowance -= std::max(0.0, cost - gain);
      if (gain > cost) allowance += 0.1 * (gain - cost);
    }
  }

 private:
  // `place` counts along the line by rising production.
  struct Point {
    int line, place;
  };

  std::size_t index(Point point) const {
    return static_cast<std::size_t>(point.line) * length_ + order_[point.place];
  }
  bool in_doubt(Point point) const {
    return point.line >= 0 && point.line < lines_ && point.place >= 0 && point.place < length_ &&
           verdicts_[index(point)] == kDoubt;
  }
  bool is_candidate(Point point) const { return in_doubt(point) && !barren_[index(point)]; }
  double doubts() const {
    return static_cast<double>(std::count(verdicts_.begin(), verdicts_.end(), kDoubt));
  }

  // The Jacobian is linear in the three exponents, and production acts on its diagonal alone.
  bool make_family(GeneralizedModel model) {
    const auto at = [&](double production, double feeding, double mortality) {
      grid_.apply(model, production_.middle + production, feeding_.middle + feeding,
                  mortality_.middle + mortality);
      return jacobian(model);
    };
    const auto change = [&](Matrix moved) {
      add_multiple(moved, -1, family_.base);
      return moved;
    };
    family_.base = at(0, 0, 0);
    if (feeding_.radius > 0) family_.slopes.push_back(change(at(0, feeding_.radius, 0)));
    if (mortality_.radius > 0) family_.slopes.push_back(change(at(0, 0, mortality_.radius)));
    const Matrix along = change(at(production_.radius, 0, 0));
    for (int i = 0; i < along.rows; ++i) family_.along.push_back(along(i, i));
    return family_.normalise();
  }

  Vector weights(int line) const {
    Vector found;
    if (feeding_.radius > 0) {
      found.push_back(feeding_.position(grid_.feeding_at(first_line_ + line)));
    }
    if (mortality_.radius > 0) {
      found.push_back(mortality_.position(grid_.mortality_at(first_line_ + line)));
    }
    return found;
  }

  // The candidate with the most others around it, going straight along and across the lines.
  std::optional<Point> deepest_doubt() const {
    std::vector<int> depth(verdicts_.size(), 1);
    const auto weigh_runs = [&](int count, const auto& point_at) {
      for (int begin = 0, end = 0; begin < count; begin = ++end) {
        while (end < count && is_candidate(point_at(end))) ++end;
        for (int k = begin; k < end; ++k) {
          depth[index(point_at(k))] *= 1 + std::min({2 * (k - begin) + 1, 2 * (end - 1 - k), 999});
        }
      }
    };
    for (int line = 0; line < lines_; ++line) {
      weigh_runs(length_, [&](int place) { return Point{line, place}; });
    }
    for (int place = 0; place < length_; ++place) {
      weigh_runs(lines_, [&](int line) { return Point{line, place}; });
    }
    std::optional<Point> deepest;
    int most = break_even_ - 1;
    for (int line = 0; line < lines_; ++line) {
      for (int place = 0; place < length_; ++place) {
        if (depth[index({line, place})] <= most) continue;
        deepest = {line, place};
        most = depth[index(*deepest)];
      }
    }
    return deepest;
  }

  void mark_barren(Point centre) {
    constexpr int kReach = 3;
    for (int line = centre.line - kReach; line <= centre.line + kReach; ++line) {
      for (int place = centre.place - kReach; place <= centre.place + kReach; ++place) {
        if (in_doubt({line, place})) barren_[index({line, place})] = true;
      }
    }
  }

  // Returns the cost, in points.
  double settle_from(Point anchor, const Interrupt& interrupt) {
    const Matrix member = family_.member(weights(anchor.line), positions_[anchor.place]);
    const std::optional<Eigenvalues> spectrum = converged_eigenvalues(member);
    const double leading = spectrum ? spectrum->front().real() : 0;
    if (leading < kSurelyStable) {
      spread(certify_stable(family_, member, *spectrum, interrupt), anchor, 1);
      return break_even_;
    }
    if (leading > kSurelyUnstable) {
      // A real eigenvalue is four times cheaper to follow than a complex one, so it is tried first
      // even if it grows more slowly.
      const auto real = std::find_if(spectrum->begin(), spectrum->end(), [&](const auto& value) {
        return value.imag() == 0 && value.real() > std::max(kSurelyUnstable, 1e-3 * leading);
      });
      if (real != spectrum->end())
        spread(certify_unstable(family_, member, *real, interrupt), anchor, 0);
      if (in_doubt(anchor) && real != spectrum->begin()) {
        spread(certify_unstable(family_, member, spectrum->front(), interrupt), anchor, 0);
      }
    }
    return break_even_ / 2.0;
  }

  // Goes from line to line, each way from the anchor, until two in a row gain nothing.
  void spread(const std::unique_ptr<Certificate>& certificate, Point anchor, std::uint8_t verdict) {
    if (!certificate) return;
    for (const int step : {1, -1}) {
      certificate->rewind();
      Point seed{step > 0 ? anchor.line : anchor.line - 1, anchor.place};
      for (int misses = 0; misses < 2 && seed.line >= 0 && seed.line < lines_; seed.line += step) {
        misses = cover_line(*certificate, seed, verdict) ? 0 : misses + 1;
      }
    }
  }

  // Covers what it can of the doubts around the seed, and moves the seed towards their middle.
  bool cover_line(Certificate& certificate, Point& seed, std::uint8_t verdict) {
    const int line = seed.line;
    int place = seed.place;
    for (const int offset : {1, -1, 2, -2}) {
      if (!in_doubt({line, place})) place = seed.place + offset;
    }
    if (!in_doubt({line, place})) return false;
    int begin = place, end = place + 1;
    while (in_doubt({line, begin - 1})) --begin;
    while (in_doubt({line, end})) ++end;
    const Certificate::Stretch covered =
        certificate.cover(weights(line), &positions_[begin], end - begin, place - begin);
    if (covered.begin == covered.end) return false;
    for (int k = covered.begin; k < covered.end; ++k) verdicts_[index({line, begin + k})] = verdict;
    seed.place = std::clamp(begin + (covered.begin + covered.end) / 2, place - 2, place + 2);
    return true;
  }

  const ExponentGrid& grid_;
  const int break_even_;
  const Range production_, feeding_, mortality_;
  const std::size_t first_line_;
  const int length_, lines_;
  std::vector<std::uint8_t>& verdicts_;
  std::vector<int> order_;
  Vector positions_;
  std::vector<bool> barren_;  // close to an anchor that gained little
  MatrixFamily family_;
};

}  // namespace

void settle_regions(const GeneralizedModel& model, const ExponentGrid& grid, std::size_t first_line,
                    int break_even, std::vector<std::uint8_t>& verdicts,
                    const Interrupt& interrupt) {
  if (model.main.size() < kFewestSpecies) return;
  if (std::count(verdicts.begin(), verdicts.end(), kDoubt) < 3 * break_even) return;
  Regions(grid, first_line, break_even, verdicts).settle(model, interrupt);
}

}  // namespace trophodyn
