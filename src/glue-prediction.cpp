#include <Rcpp/Lightest>
#include <algorithm>
#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/error.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/random.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "ensemble/attribution.h"
#include "ensemble/question.h"
#include "ensemble/recipe.h"
#include "ensemble/spread.h"
#include "ensemble/surveyor.h"
#include "glue-ensemble.h"
#include "glue-model.h"
#include "glue-parallel.h"
#include "glue.h"

using namespace trophodyn;
using Rcpp::_;

namespace {

// The same model every time, for runs that differ only in their noise.
class OneModel : public Recipe {
 public:
  explicit OneModel(const Rcpp::List& model) { member_.model = read_model(model); }
  Member draw(Random& /*random*/, const Interrupt& /*interrupt*/) const override { return member_; }

 private:
  Member member_;
};

std::unique_ptr<Recipe> read_source(const Rcpp::List& recipe) {
  if (Rf_isNull(field(recipe, "core"))) return read_single_recipe(recipe);
  return std::make_unique<OneModel>(recipe["core"]);
}

// Draws are answered a block at a time on the threads. Whoever reads the block takes them in the
// order of their replicates, so no result depends on the threads.
class Draws {
 public:
  using Rejection = std::pair<std::string, std::string>;  // the message, and the cause
  struct Draw {
    int replicate = 0;
    std::optional<Rejection> rejection;
    Vector inputs, answers;
  };

  Draws(const Rcpp::List& recipe, const Rcpp::List& question, const Rcpp::List& request)
      : recipe_(read_source(recipe)),
        question_(Registry<Question>::make(Rcpp::as<std::string>(question["kind"]),
                                           read_settings(question))),
        request_(read_settings(request)),
        seed_(static_cast<int>(request_.number("seed"))) {}

  int width() const { return question_->width(); }
  int threads() const { return request_.count("threads", 1); }

  // Calls `read` with the accepted draws of each block, and `progress` with the count done so far.
  template <class Reader>
  void run(const Rcpp::Function& progress, const Reader& read) {
    const int total = request_.count("replicates", 1);
    const int size = std::clamp(kBlockCells / std::max(width(), 1), 4 * threads(), 4096);
    std::vector<Draw> block(std::min(size, total));
    for (int done = 0; done < total;) {
      const int count = std::min(size, total - done);
      const Task task = [&](std::size_t k, int /*worker*/, const Interrupt& interrupt) {
        answer(block[k], done + 1 + static_cast<int>(k), interrupt);
      };
      run_tasks(count, threads(), task,
                [&](std::size_t finished) { progress(done + static_cast<double>(finished)); });
      std::vector<const Draw*> accepted;
      for (int k = 0; k < count; ++k) {
        if (const auto& rejection = block[k].rejection) {
          ++rejections_[*rejection];
        } else {
          accepted.push_back(&block[k]);
        }
      }
      read(accepted);
      done += count;
      progress(done);
    }
  }

  Rcpp::List rejections() const {
    Settings::Texts reasons, causes;
    std::vector<int> counts;
    for (const auto& [rejection, count] : rejections_) {
      reasons.push_back(rejection.first);
      causes.push_back(rejection.second);
      counts.push_back(count);
    }
    return Rcpp::List::create(_["reason"] = write_texts(reasons), _["draws"] = counts,
                              _["cause"] = write_texts(causes));
  }

 private:
  static constexpr int kBlockCells = 1 << 22;

  void answer(Draw& draw, int replicate, const Interrupt& interrupt) const {
    draw.replicate = replicate;
    draw.rejection.reset();
    try {
      Random random(seed_, replicate, kDrawing);
      Member member = recipe_->draw(random, interrupt);
      if (!member.model) throw Error("The recipe draws no models.");
      draw.answers.resize(width());
      Random own(seed_, replicate, kMeasuring);
      question_->answer(*member.model, own, interrupt, draw.answers.data());
      require(all_finite(draw.answers), "The results are not finite.");
      draw.inputs = std::move(member.inputs);
    } catch (const Error& error) {
      draw.rejection.emplace(error.what(), error.cause());
    }
  }

  std::unique_ptr<Recipe> recipe_;
  std::unique_ptr<Question> question_;
  Settings request_;
  int seed_;
  std::map<Rejection, int> rejections_;
};

using Accepted = std::vector<const Draws::Draw*>;

}  // namespace

// The spread of each answer, as a row of its three `probabilities` and its shares above and below
// 0. The first `keep` draws also give their first `keep_width` answers whole.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_predict(const Rcpp::List& recipe, const Rcpp::List& question,
                       const Rcpp::List& request, const Rcpp::Function& progress) {
  Draws draws(recipe, question, request);
  const int width = draws.width();
  const Vector probabilities = read_vector(request, "probabilities", 3);
  const double keep = read_number(request, "keep"), keep_width = read_number(request, "keep_width");
  require_intact(keep_width >= 0 && keep_width <= width, "keep_width");
  std::vector<Spread> spreads(width);
  const auto for_each_answer = [&](const auto& work) {
    constexpr int kRun = 32;
    run_tasks((width + kRun - 1) / kRun, draws.threads(),
              [&](std::size_t k, int, const Interrupt&) {
                const int first = static_cast<int>(k) * kRun;
                for (int cell = first; cell < std::min(first + kRun, width); ++cell) work(cell);
              });
  };
  int count = 0;
  std::vector<int> replicates;
  Vector kept;
  kept.reserve(static_cast<std::size_t>(keep_width *
                                        std::clamp(keep, 0.0, read_number(request, "replicates"))));
  draws.run(progress, [&](const Accepted& accepted) {
    for_each_answer([&](int cell) {
      for (const auto* draw : accepted) spreads[cell].add(draw->answers[cell]);
    });
    for (const auto* draw : accepted) {
      if (++count > keep) continue;
      replicates.push_back(draw->replicate);
      const auto first = draw->answers.begin();
      kept.insert(kept.end(), first, first + static_cast<int>(keep_width));
    }
  });
  Matrix table(width, 5);
  for_each_answer([&](int cell) {
    for (int k = 0; k < 3 && count > 0; ++k) {
      table(cell, k) = spreads[cell].quantile(std::clamp(probabilities[k], 0.0, 1.0));
    }
    table(cell, 3) = spreads[cell].share_positive();
    table(cell, 4) = spreads[cell].share_negative();
  });
  return Rcpp::List::create(_["accepted"] = count, _["rejected"] = draws.rejections(),
                            _["spread"] = write_matrix(table), _["replicates"] = replicates,
                            _["kept"] = kept);
}

// What each input explains of the answer `cell`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_attribute(const Rcpp::List& recipe, const Rcpp::List& question,
                         const Rcpp::List& request, const Rcpp::Function& progress) {
  Draws draws(recipe, question, request);
  const int cell = read_indices(request, "cell", draws.width(), 1)[0];
  Attribution attribution;
  int count = 0;
  draws.run(progress, [&](const Accepted& accepted) {
    for (const auto* draw : accepted) attribution.add(draw->inputs, draw->answers[cell]);
    count += static_cast<int>(accepted.size());
  });
  Vector explained, correlation;
  for (const Attribution::Share& share : attribution.shares()) {
    explained.push_back(share.explained);
    correlation.push_back(share.correlation);
  }
  return Rcpp::List::create(_["accepted"] = count, _["rejected"] = draws.rejections(),
                            _["explained"] = explained, _["correlation"] = correlation);
}
