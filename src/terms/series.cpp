// Some values of a parameter follow a table of times and values, linearly or in steps. Outside the
// table they hold its end values, unless it repeats with a `period`. A `relative` table holds
// factors on the model's own values.
//
// A constructor's setting moves many values at once. They are then each a curve in one signal,
// which is the table or a wave.
#include <algorithm>
#include <climits>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "core/matrix.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/drivers.h"
#include "model/equations.h"
#include "model/forcing.h"
#include "model/term.h"

namespace trophodyn {
namespace {

class Table {
 public:
  explicit Table(const Settings& settings)
      : times_(settings.numbers("time")),
        values_(settings.numbers("value", static_cast<int>(times_.size()))),
        period_(settings.number("period")),
        steps_(settings.flag("steps")) {
    const bool rises =
        std::adjacent_find(times_.begin(), times_.end(), std::greater_equal<>()) == times_.end();
    Settings::check(!times_.empty() && rises && all_finite(times_) && all_finite(values_), "time");
    Settings::check(period_ > times_.back() - times_.front(), "period");
  }

  // The stretch between two rows, from the first's time up to but not including the second's.
  struct Piece {
    double start, end, value, slope;
  };

  Piece piece_at(double time) const {
    if (period_ == kInfinity) return piece_in(0, time);
    // Rounding may put the time in the cycle before or after.
    const double cycle = std::floor((time - times_.front()) / period_);
    for (const double candidate : {cycle + 1, cycle}) {
      if (times_.front() + candidate * period_ <= time) return piece_in(candidate, time);
    }
    return piece_in(cycle - 1, time);
  }

 private:
  Piece piece_in(double cycle, double time) const {
    const bool repeats = period_ < kInfinity;
    const double shift = repeats ? cycle * period_ : 0;
    const auto is_before = [&](double now, double row) { return now < row + shift; };
    const std::size_t next =
        std::upper_bound(times_.begin(), times_.end(), time, is_before) - times_.begin();
    if (next == 0) return {time, times_.front() + shift, values_.front(), 0};
    const double start = times_[next - 1] + shift, value = values_[next - 1];
    const bool is_last = next == times_.size();
    if (is_last && !repeats) return {start, kInfinity, value, 0};
    const double end = is_last ? times_.front() + (cycle + 1) * period_ : times_[next] + shift;
    const double change = values_[is_last ? 0 : next] - value;
    return {start, end, value, steps_ ? 0 : change / (end - start)};
  }

  Vector times_, values_;
  double period_;
  bool steps_;
};

// Chebyshev's series over the range of a signal.
class Curves {
 public:
  Curves(const Settings& settings, int count)
      : range_(settings.numbers("range", 2)), coefficients_(settings.matrix("curves")) {
    Settings::check(coefficients_.rows == count && coefficients_.cols > 0 &&
                        range_[0] <= range_[1] && all_finite(coefficients_.values),
                    "curves");
  }

  double at(int curve, double signal) const {
    const double width = range_[1] - range_[0];
    const double x = width > 0 ? 2 * (signal - range_[0]) / width - 1 : 0;
    double last = 0, before = 0;
    for (int k = coefficients_.cols - 1; k > 0; --k) {
      before = std::exchange(last, 2 * x * last - before + coefficients_(curve, k));
    }
    return x * last - before + coefficients_(curve, 0);
  }

 private:
  Vector range_;
  Matrix coefficients_;  // by curve and degree
};

// What the values follow, which is a table or else a wave, and how.
struct Course {
  std::optional<Table> table;
  Wave wave;
  std::optional<Curves> curves;
};

class SeriesEvaluator final : public TimeSeries {
 public:
  struct Target {
    double* value;
    int curve;
    double numerator;  // if this is a number, the value is it over the signal
    double unit;       // what a signal of 1 stands for
  };

  SeriesEvaluator(std::shared_ptr<const Course> course, std::vector<Target> targets)
      : course_(std::move(course)), targets_(std::move(targets)) {
    SeriesEvaluator::hold_switches(0);
  }

  double cost() const override { return 100; }
  bool has_switches() const override { return true; }
  double next_switch(double time) const override {
    return course_->table ? course_->table->piece_at(time).end : course_->wave.next_switch(time);
  }
  void hold_switches(double time) override {
    held_ = course_->table ? course_->table->piece_at(time)
                           : Table::Piece{time, time, course_->wave.at(time), 0};
  }
  bool is_level() const override { return held_.slope == 0 && !is_sine(); }

  void set(double time) override {
    const double within = std::min(std::max(time, held_.start), held_.end);
    const double change = held_.slope == 0 ? 0 : held_.slope * (within - held_.start);
    const double signal = is_sine() ? course_->wave.at(time) : held_.value + change;
    for (const auto& [value, curve, numerator, unit] : targets_) {
      *value = course_->curves ? course_->curves->at(curve, signal) : unit * signal;
      if (!std::isnan(numerator)) *value = numerator / *value;
    }
  }

 private:
  bool is_sine() const { return !course_->table && course_->wave.shape == WaveShape::sinusoidal; }

  std::shared_ptr<const Course> course_;
  std::vector<Target> targets_;
  Table::Piece held_{};
};

Course read_course(const Settings& settings) {
  Course course;
  if (settings.has("time")) {
    course.table.emplace(settings);
  } else {
    const auto shape = settings.indices("shape", kWaveShapeNames.size());
    course.wave = {static_cast<WaveShape>(shape.at(0)), settings.number("period"),
                   settings.number("phase"), settings.number("duty")};
    Settings::check(course.wave.period > 0 && course.wave.period < kInfinity, "period");
  }
  if (settings.has("curves")) {
    course.curves.emplace(settings, static_cast<int>(settings.numbers("index").size()));
  }
  return course;
}

class SeriesTerm final : public Term {
 public:
  explicit SeriesTerm(const Settings& settings)
      : settings_(settings), course_(std::make_shared<Course>(read_course(settings))) {}

  void declare(Equations& equations) const override {
    Parameter& target = equations.parameter(settings_.text("parameter"));
    target.modified = true;
    Settings::check(target.kind == ParameterKind::number, "parameter");
    settings_.indices("index", static_cast<int>(target.values.size()));
    Settings::check(!is_capacity() || target.name == "crowding", "capacity");
  }

  void describe(const Equations& equations, Outline& out) const override {
    out.curvature.insert("a series");
    if (settings_.text("parameter") != "growth") return;
    for (const int i : settings_.indices("index", equations.size)) out.sustained[i] = true;
  }

  Vector periods(const Equations& /*equations*/) const override {
    return {settings_.number("period")};
  }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& selection) const override {
    Parameter& target = part.parameter(settings_.text("parameter"));
    const std::vector<int> indices = settings_.indices("index", INT_MAX);
    std::vector<SeriesEvaluator::Target> targets;
    for (int k = 0; k < static_cast<int>(indices.size()); ++k) {
      const int position = selection.position(target.per, indices[k]);
      if (position < 0) continue;
      double& value = target.values[position];
      const bool is_relative = settings_.has("relative") && settings_.flag("relative");
      if (is_capacity()) {
        targets.push_back({&value, k, is_relative ? value : part["growth"][position], 1});
      } else {
        targets.push_back({&value, k, kMissing, is_relative ? value : 1});
      }
    }
    return std::make_unique<SeriesEvaluator>(course_, std::move(targets));
  }

 private:
  // The table holds a logistic producer's capacity, and its crowding is its growth over that.
  bool is_capacity() const { return settings_.flag("capacity"); }

  Settings settings_;
  std::shared_ptr<const Course> course_;
};

const bool series_registered = Registry<Term>::add<SeriesTerm>("series");

}  // namespace
}  // namespace trophodyn
