#include <Rcpp/Lightest>
#include <algorithm>
#include <cmath>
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
#include "ensemble/summary.h"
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

  const Question& question() const { return *question_; }
  int threads() const { return request_.count("threads", 1); }

  // Calls `read` with the accepted draws of each block, and `progress` with the count done so far.
  template <class Reader>
  void run(const Rcpp::Function& progress, const Reader& read) {
    const int total = request_.count("replicates", 1);
    const int size =
        std::clamp(kBlockCells / std::max(question_->written(), 1), 4 * threads(), 4096);
    std::vector<Draw> block(std::min(size, total));
    for (int done = 0; done < total;) {
      const int count = std::min(size, total - done);
      // Each thread has a few batches, so that none is left with all the slow draws.
      const int batch = std::clamp(count / (threads() > 1 ? 4 * threads() : 1), 1, kLargestBatch);
      const Task task = [&](std::size_t k, int /*worker*/, const Interrupt& interrupt) {
        const int first = static_cast<int>(k) * batch;
        answer(&block[first], std::min(batch, count - first), done + first + 1, interrupt);
      };
      run_tasks((count + batch - 1) / batch, threads(), task, [&](std::size_t finished) {
        progress(done + std::min<double>(count, static_cast<double>(finished) * batch));
      });
      std::vector<Draw*> accepted;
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
  static constexpr int kLargestBatch = 128;

  void answer(Draw* draws, int count, int first_replicate, const Interrupt& interrupt) const {
    std::vector<Member> members;
    members.reserve(count);
    std::vector<Asked> asked;
    std::vector<Draw*> drawn;
    for (int k = 0; k < count; ++k) {
      Draw& draw = draws[k];
      draw.replicate = first_replicate + k;
      draw.rejection.reset();
      interrupt();
      try {
        Random random(seed_, draw.replicate, kDrawing);
        Member& member = members.emplace_back(recipe_->draw(random, interrupt));
        if (!member.model) throw Error("The recipe draws no models.");
        draw.inputs = std::move(member.inputs);
        draw.answers.resize(question_->written());
        asked.push_back(
            {&*member.model, Random(seed_, draw.replicate, kMeasuring), draw.answers.data()});
        drawn.push_back(&draw);
      } catch (const Error& error) {
        draw.rejection.emplace(error.what(), error.cause());
      }
    }
    question_->answer_each(asked, interrupt);
    for (std::size_t k = 0; k < asked.size(); ++k) {
      if (const std::optional<Error>& error = asked[k].rejection) {
        drawn[k]->rejection.emplace(error->what(), error->cause());
      } else if (!all_finite(drawn[k]->answers)) {
        drawn[k]->rejection.emplace("The results are not finite.", "other");
      }
    }
  }

  std::unique_ptr<Recipe> recipe_;
  std::unique_ptr<Question> question_;
  Settings request_;
  int seed_;
  std::map<Rejection, int> rejections_;
};

using Accepted = std::vector<Draws::Draw*>;

// Some rows of the kept draws' answers, with a column for each draw.
Rcpp::NumericMatrix write_rows(const std::vector<Vector>& kept, int first, int rows) {
  Rcpp::NumericMatrix part = Rcpp::no_init(rows, static_cast<int>(kept.size()));
  double* out = part.begin();
  for (const Vector& answers : kept) out = std::copy_n(answers.begin() + first, rows, out);
  return part;
}

}  // namespace

// The spread of each answer, as a row of its three `probabilities` and its shares above and below
// 0. The first `keep` draws also give their first answers whole, as a matrix for each of the
// `keep_widths`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_predict(const Rcpp::List& recipe, const Rcpp::List& question,
                       const Rcpp::List& request, const Rcpp::Function& progress) {
  Draws draws(recipe, question, request);
  const Vector probabilities = read_vector(request, "probabilities", 3);
  const Vector widths = read_vector(request, "keep_widths");
  const auto is_count = [](double width) { return width >= 0 && width == std::floor(width); };
  require_intact(std::all_of(widths.begin(), widths.end(), is_count) &&
                     sum(widths) <= draws.question().written(),
                 "keep_widths");
  const double keep = read_number(request, "keep");
  Summary summary(
      draws.question(), keep, static_cast<int>(sum(widths)),
      [&](std::size_t count, const Summary::Work& work) {
        run_tasks(count, draws.threads(),
                  [&](std::size_t k, int worker, const Interrupt&) { work(k, worker); });
      },
      draws.threads());
  int count = 0;
  std::vector<int> replicates;
  draws.run(progress, [&](const Accepted& accepted) {
    std::vector<Vector*> answers;
    for (Draws::Draw* const draw : accepted) {
      if (++count <= keep) replicates.push_back(draw->replicate);
      answers.push_back(&draw->answers);
    }
    summary.add(answers);
  });
  const Matrix table = summary.table(probabilities);
  const std::vector<Vector> kept = summary.take_kept();
  Rcpp::List parts(widths.size());
  for (int k = 0, first = 0; k < parts.size(); first += static_cast<int>(widths[k++])) {
    parts[k] = write_rows(kept, first, static_cast<int>(widths[k]));
  }
  return Rcpp::List::create(_["accepted"] = count, _["rejected"] = draws.rejections(),
                            _["spread"] = write_matrix(table), _["replicates"] = replicates,
                            _["kept"] = parts);
}

// What each input explains of the answer `cell`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_attribute(const Rcpp::List& recipe, const Rcpp::List& question,
                         const Rcpp::List& request, const Rcpp::Function& progress) {
  Draws draws(recipe, question, request);
  const int cell = read_indices(request, "cell", draws.question().width(), 1)[0];
  Attribution attribution;
  int count = 0;
  draws.run(progress, [&](const Accepted& accepted) {
    for (const auto* draw : accepted) {
      double answer = 0;
      draws.question().unpack(draw->answers.data(), cell, 1, &answer);
      attribution.add(draw->inputs, answer);
    }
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
