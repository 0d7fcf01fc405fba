// A measure turns a member of an ensemble, that is one drawn web or model, into columns of its row.
// To add one, no existing file need change:
//
// 1. In a source file of your own, derive from Measure with a constructor from Settings, and
//    register it:  const bool registered = Registry<Measure>::add<MyMeasure>("mine");
// 2. In R, check the arguments and return new_measure("mine", settings).
//
// measure-topology.cpp and R/measure-web.R are short examples. A measure that needs a model gets it
// from a ModelSource (model-source.h), as measure-dynamics.cpp does.
#pragma once

#include <cstddef>
#include <exception>
#include <string>
#include <vector>

#include "core/column.h"
#include "core/interrupt.h"
#include "core/random.h"
#include "core/vector.h"
#include "ensemble/recipe.h"

namespace trophodyn {

// The cells of one replicate that belong to a recipe or to one measure.
struct Row {
  double* values;
  std::size_t width;
  std::string* error;

  void write(const Vector& found) const;
  // Only a replicate's first failure is kept.
  void fail(const std::exception& cause) const;
};

class Measure {
 public:
  virtual ~Measure() = default;

  virtual std::vector<Column> columns() const = 0;

  // Returns a value for each column, kMissing where there is none. Each thread has an instance of
  // its own, which may keep scratch space but nothing that makes one result depend on another.
  // `random` is fresh for this replicate. An Error that it throws is recorded in the row.
  virtual Vector measure(const Member& member, Random& random, const Interrupt& interrupt) = 0;

  // A measure that is faster on several members at once overrides these two: record() may keep
  // the row and write it later, but no later than finish().
  virtual void record(const Member& member, Random& random, const Interrupt& interrupt, Row row) {
    row.write(measure(member, random, interrupt));
  }
  virtual void finish() {}
};

}  // namespace trophodyn
