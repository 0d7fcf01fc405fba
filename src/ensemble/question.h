// A question is asked of every model that a recipe draws. Unlike a measure, it has too many answers
// for a row of a table, so only their spread over the draws is kept.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "core/error.h"
#include "core/interrupt.h"
#include "core/random.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "model/model.h"

namespace trophodyn {

// One draw, and the place for its answers.
struct Asked {
  const Model* model;
  Random random;
  double* out;
  std::optional<Error> rejection = {};
};

// Its functions run on several threads at once.
class Question {
 public:
  virtual ~Question() = default;

  // The number of answers.
  virtual int width() const = 0;
  // Writes the answers for each draw, or rejects the draw. No draw's answers may depend on the
  // others.
  virtual void answer_each(std::vector<Asked>& draws, const Interrupt& interrupt) const = 0;

  // Where some answers follow from others, a question may write fewer numbers, to save memory.
  // unpack() then works out `count` answers, starting at answer `first`, from the numbers that were
  // written.
  virtual int written() const { return width(); }
  virtual void unpack(const double* numbers, int first, int count, double* out) const {
    std::copy_n(numbers + first, count, out);
  }
};

// A question that gains nothing from seeing several draws at once.
class PlainQuestion : public Question {
 public:
  void answer_each(std::vector<Asked>& draws, const Interrupt& interrupt) const final;

 private:
  // Writes the answers, or throws an Error that says why the draw is rejected.
  virtual void answer(const Model& model, Random& random, const Interrupt& interrupt,
                      double* out) const = 0;
};

// The steady state that stands for a draw. It throws if there is none.
Vector steady_state_of(const Model& model, Kernel& kernel, const Interrupt& interrupt);

}  // namespace trophodyn
