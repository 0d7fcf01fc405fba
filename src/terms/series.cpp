// Some values of a parameter follow a table of times and values, linearly or in steps. Outside the
// table they hold its end values, unless it repeats with a `period`.
#include <algorithm>
#include <climits>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/drivers.h"
#include "model/equations.h"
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

  double period() const { return period_; }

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

class SeriesEvaluator final : public TimeSeries {
 public:
  // Each value is the table's or, where there are `numerators`, one of those over the table's.
  SeriesEvaluator(std::shared_ptr<const Table> table, std::vector<double*> values,
                  Vector numerators)
      : table_(std::move(table)), values_(std::move(values)), numerators_(std::move(numerators)) {}

  double cost() const override { return 100; }
  bool has_switches() const override { return true; }
  double next_switch(double time) const override { return table_->piece_at(time).end; }
  void hold_switches(double time) override { held_ = table_->piece_at(time); }
  bool is_level() const override { return held_.slope == 0; }

  void set(double time) override {
    const double within = std::min(std::max(time, held_.start), held_.end);
    const double value = held_.value + (is_level() ? 0 : held_.slope * (within - held_.start));
    for (std::size_t k = 0; k < values_.size(); ++k) {
      *values_[k] = numerators_.empty() ? value : numerators_[k] / value;
    }
  }

 private:
  std::shared_ptr<const Table> table_;
  std::vector<double*> values_;
  Vector numerators_;
  Table::Piece held_ = table_->piece_at(0);
};

class SeriesTerm final : public Term {
 public:
  explicit SeriesTerm(const Settings& settings)
      : settings_(settings), table_(std::make_shared<Table>(settings)) {}

  void declare(Equations& equations) const override {
    Parameter& target = equations.parameters[equations.position_of(settings_.text("parameter"))];
    target.modified = true;
    Settings::check(target.kind == ParameterKind::number, "parameter");
    settings_.indices("index", equations.count(target.per));
    Settings::check(!is_capacity() || target.name == "crowding", "capacity");
  }

  void describe(const Equations& equations, Outline& out) const override {
    out.curvature.insert("a series");
    if (settings_.text("parameter") != "growth") return;
    for (const int i : settings_.indices("index", equations.size)) out.sustained[i] = true;
  }

  Vector periods(const Equations& /*equations*/) const override { return {table_->period()}; }

  std::unique_ptr<Evaluator> bind(Equations& part, const Selection& selection) const override;

 private:
  // The table holds a logistic producer's capacity, and its crowding is its growth over that.
  bool is_capacity() const { return settings_.flag("capacity"); }

  Settings settings_;
  std::shared_ptr<const Table> table_;
};

std::unique_ptr<Evaluator> SeriesTerm::bind(Equations& part, const Selection& selection) const {
  Parameter& target = part.parameters[part.position_of(settings_.text("parameter"))];
  std::vector<double*> values;
  Vector numerators;
  for (const int index : settings_.indices("index", INT_MAX)) {
    const int position = selection.position(target.per, index);
    if (position < 0) continue;
    values.push_back(&target.values[position]);
    if (is_capacity()) numerators.push_back(part["growth"][position]);
  }
  return std::make_unique<SeriesEvaluator>(table_, std::move(values), std::move(numerators));
}

const bool registered = Registry<Term>::add<SeriesTerm>("series");

}  // namespace
}  // namespace trophodyn
