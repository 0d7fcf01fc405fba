#include "attractor/regime.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <vector>

#include "attractor/observe.h"
#include "attractor/peaks.h"
#include "core/matrix.h"
#include "core/vector.h"

namespace trophodyn {
namespace {

// Bounds on the log growth of a displacement over a whole observation. Shear between neighbouring
// neutral cycles gives up to about 2.5.
constexpr double kNeutralStretch = 4;
constexpr double kChaoticStretch = 10;
constexpr int kMostLoops = 16;

using Series = std::vector<Vector>;

// Every value is compared with the first cycle, not the one before, so that slow drift adds up.
bool repeats(const Series& series, std::size_t lag, double tolerance) {
  for (const Vector& values : series) {
    for (std::size_t k = lag; k < values.size(); ++k) {
      if (std::abs(values[k] - values[k % lag]) > tolerance) return false;
    }
  }
  return true;
}

// The least lag at which all series nearly repeat, or 0.
int near_period(const Series& series, double tolerance) {
  for (std::size_t lag = 1; lag <= series.front().size() / 4; ++lag) {
    if (repeats(series, lag, 20 * tolerance)) return static_cast<int>(lag);
  }
  return 0;
}

// The least lag at which all series repeat, or 0. A dying wobble about a short cycle looks like a
// longer one, so the first lag that comes near decides.
int least_period(const Series& series, double tolerance) {
  const int lag = near_period(series, tolerance);
  return lag > 0 && repeats(series, lag, tolerance) ? lag : 0;
}

// Do both halves cover the same values, without a wide gap? A spiral or a drift does not pass, nor
// does a wobble that slowly dies about a cycle.
bool is_band(Vector values, double tolerance) {
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::sort(values.begin(), middle);
  std::sort(middle, values.end());
  const double shift = std::abs(values.front() - *middle) + std::abs(middle[-1] - values.back());
  std::inplace_merge(values.begin(), middle, values.end());
  const double width = values.back() - values.front();
  std::adjacent_difference(values.begin(), values.end(), values.begin());
  const double gap = *std::max_element(values.begin() + 1, values.end());
  return width < 20 * tolerance || (shift < 0.02 * width + tolerance && gap < 0.25 * width);
}

// A torus may be cut in several loops, which are visited in turn.
bool fills_bands(const Vector& values, double tolerance) {
  for (std::size_t loops = 1; loops <= std::min<std::size_t>(kMostLoops, values.size() / 32);
       ++loops) {
    Series parts(loops);
    for (std::size_t k = 0; k < values.size(); ++k) parts[k % loops].push_back(values[k]);
    const auto passes = [&](const Vector& part) { return is_band(part, tolerance); };
    if (std::all_of(parts.begin(), parts.end(), passes)) return true;
  }
  return false;
}

// A series that nearly repeats soon is on its way to a cycle; a torus only does after a long lag.
bool is_torus(const Series& series, double tolerance) {
  bool wanders = false;
  for (const Vector& values : series) {
    if (!fills_bands(values, tolerance)) return false;
    const int lag = near_period({values}, tolerance);
    wanders = wanders || lag == 0 || lag > kMostLoops;
  }
  return wanders;
}

Series sampled_series(const Observation& observation) {
  Series series;
  const Matrix& samples = observation.samples;
  for (auto first = samples.values.begin(); first != samples.values.end(); first += samples.rows) {
    series.emplace_back(first, first + samples.rows);
  }
  return series;
}

Vector heights(const PeakFinder& finder) {
  Vector values;
  for (const Extreme& peak : finder.maxima()) values.push_back(peak.value);
  return values;
}

// Each species must repeat, and in a time that divides the longest.
RegimeVerdict period_of_peaks(const std::vector<const PeakFinder*>& finders, double tolerance) {
  Vector own_period, own_peaks;
  for (const PeakFinder* finder : finders) {
    const int lag = least_period({heights(*finder)}, tolerance);
    if (lag == 0) return {};
    const std::vector<Extreme>& peaks = finder->maxima();
    const int rounds = (static_cast<int>(peaks.size()) - 1) / lag;
    own_period.push_back((peaks[static_cast<std::size_t>(rounds) * lag].time - peaks[0].time) /
                         rounds);
    own_peaks.push_back(lag);
  }
  const double period = *std::max_element(own_period.begin(), own_period.end());
  double fewest = kInfinity;
  for (std::size_t k = 0; k < finders.size(); ++k) {
    const double ratio = period / own_period[k];
    if (std::abs(ratio - std::round(ratio)) > 1e-3) return {};
    fewest = std::min(fewest, std::round(ratio) * own_peaks[k]);
  }
  return {Regime::periodic, static_cast<int>(fewest), period};
}

}  // namespace

RegimeVerdict classify_regime(const Observation& observation, bool stroboscopic, double tolerance) {
  if (observation.species.empty()) return {Regime::extinct};
  if (observation.stretch.cols == 0) return {Regime::steady};
  const LyapunovExponent exponent = lyapunov_exponent(observation, 0);
  const double duration = observation.interval * (observation.samples.rows - 1);
  const double stretch = exponent.value * duration;

  std::vector<const PeakFinder*> swinging;
  double widest = 0;
  for (const PeakFinder& finder : observation.peaks) {
    widest = std::max(widest, finder.range());
    // A species that barely moves, and has no clear peaks, says nothing of the period.
    if (finder.range() > 20 * tolerance) swinging.push_back(&finder);
  }
  if (widest < tolerance) return {stretch < kNeutralStretch ? Regime::steady : Regime::unresolved};
  if (stretch > kChaoticStretch && exponent.value > 3 * exponent.error) return {Regime::chaotic};
  if (stretch > kNeutralStretch) return {};

  Series series;
  if (stroboscopic) {
    series = sampled_series(observation);
    const int lag = least_period(series, tolerance);
    if (lag > 0) return {Regime::periodic, lag, lag * observation.interval};
  } else if (!swinging.empty()) {
    const RegimeVerdict verdict = period_of_peaks(swinging, tolerance);
    if (verdict.regime == Regime::periodic) return verdict;

    for (const PeakFinder* finder : swinging) series.push_back(heights(*finder));
    // Oscillators that do not interact each repeat, in times that never match.
    const auto is_regular = [&](const Vector& own) { return least_period({own}, tolerance) > 0; };
    if (std::all_of(series.begin(), series.end(), is_regular)) return {Regime::quasi_periodic};
  }
  // Displacements grow little in weak chaos as well as on a torus, but in chaos they grow unevenly,
  // which shows as a larger error in the exponent.
  const bool neutral =
      std::abs(stretch) < 0.1 || (stretch > -kNeutralStretch && exponent.error * duration < 1);
  return {neutral && is_torus(series, tolerance) ? Regime::quasi_periodic : Regime::unresolved};
}

}  // namespace trophodyn
