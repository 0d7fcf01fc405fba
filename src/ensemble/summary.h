// The spread of every answer to a question, and the answers of the first draws themselves.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "core/matrix.h"
#include "core/scratch.h"
#include "core/vector.h"
#include "ensemble/question.h"
#include "ensemble/spread.h"

namespace trophodyn {

class Summary {
 public:
  using Work = std::function<void(std::size_t task, int worker)>;
  // Does `count` tasks, on workers that are numbered from 0.
  using Crew = std::function<void(std::size_t count, const Work& work)>;

  // Of each of the first `keep` draws, the summary keeps the first `keep_width` numbers that the
  // question wrote. The question must outlive the summary.
  Summary(const Question& question, double keep, int keep_width, Crew crew, int workers);

  // Adds what the question wrote for some more draws, in their order. The vectors may be moved
  // from.
  void add(const std::vector<Vector*>& draws);
  // A row for each answer: its quantiles, and then its shares above and below 0.
  Matrix table(const Vector& probabilities);
  // Hands over the kept draws, each with at least `keep_width` numbers. No other method may be
  // called afterwards.
  std::vector<Vector> take_kept();

 private:
  // A Reader is called once for each answer. `values` holds that answer for every draw, `stride`
  // apart.
  using Reader = std::function<void(int answer, const double* values, int stride, int worker)>;

  void read_answers(const std::vector<Vector*>& draws, bool sorted, const Reader& read);
  std::vector<Vector*> first_draws();
  void start_counting();

  const Question& question_;
  double keep_;
  int keep_width_;
  Crew crew_;
  std::vector<Scratch> scratch_;  // by worker
  // The first draws. They stay whole until there are more than Spread::kExact, and only then does
  // each answer need a Spread of its own.
  std::vector<Vector> held_;
  std::vector<Spread> spreads_;
};

}  // namespace trophodyn
