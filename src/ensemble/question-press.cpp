// How each species responds to some presses, in a model that is stable and agrees with what was
// observed.
#include <cmath>
#include <memory>

#include "core/error.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/random.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "ensemble/question.h"
#include "model/kernel.h"
#include "model/model.h"
#include "run/steady.h"
#include "solver/linear-solver.h"
#include "stability/spectrum.h"

namespace trophodyn {
namespace {

// A relative response this far below the largest is the rounding error of one that is 0.
constexpr double kNoResponse = 1e-11;

Vector searched_state(const Model& model, Kernel& kernel, const Interrupt& interrupt) {
  const SteadySearch search = choose_steady_state(model, kernel, {}, true, interrupt);
  const bool whole = static_cast<int>(present_species(search.biomass).size()) == model.size;
  require(search.found() && whole, "No steady state with every species was found.", "unsteady");
  return search.biomass;
}

class PressQuestion : public PlainQuestion {
 public:
  explicit PressQuestion(const Settings& settings)
      : presses_(settings.matrix("presses")),
        observed_presses_(settings.matrix("observed_presses")),
        observed_(settings.matrix("observed")),
        relative_(settings.flag("relative")) {
    Settings::check(observed_presses_.rows == presses_.rows && observed_.rows == presses_.rows &&
                        observed_.cols == observed_presses_.cols,
                    "observed");
  }

  int width() const override { return static_cast<int>(presses_.values.size()); }

  void answer(const Model& model, Random& /*random*/, const Interrupt& interrupt,
              double* out) const override {
    const int size = model.size, species = presses_.rows;
    Kernel kernel(model);
    const Vector biomass =
        model.equilibrium.empty() ? searched_state(model, kernel, interrupt) : model.equilibrium;
    Settings::check(model.species == species, "presses");
    Matrix slopes = jacobian(kernel, biomass);
    Settings::check(slopes.rows == size, "presses");
    Matrix scaled = slopes;
    scale_inner(model, biomass, scaled);
    const StabilityClass verdict = stability_class(BalancedForm(scaled));
    require(verdict != StabilityClass::unstable, "The steady state is unstable.", "unsteady");
    require(verdict != StabilityClass::neutral, "The steady state is neutral.", "unsteady");

    // In relative biomass, the rounding errors of rare and of common species are alike.
    for (int j = 0; j < size; ++j) {
      for (int i = 0; i < size; ++i) slopes(i, j) *= biomass[j] / biomass[i];
    }
    const std::unique_ptr<LinearSolver> solver = exact_solver(slopes);
    Vector shift(size);
    const auto respond = [&](const Matrix& presses, int k) {
      shift.assign(size, 0);
      for (int i = 0; i < species; ++i) shift[i] = -presses(i, k) / (relative_ ? 1 : biomass[i]);
      solver->solve(shift.data());
      const double least = kNoResponse * largest_size(shift);
      require(least < kInfinity, "The responses are not finite.");
      for (double& value : shift) value = std::abs(value) > least ? value : 0;
    };
    for (int k = 0; k < observed_.cols; ++k) {
      respond(observed_presses_, k);
      for (int i = 0; i < species; ++i) {
        require(observed_(i, k) == 0 || observed_(i, k) * shift[i] > 0,
                "It disagrees with an observed response.", "contradicted");
      }
    }
    for (int k = 0; k < presses_.cols; ++k) {
      respond(presses_, k);
      for (int i = 0; i < species; ++i) *out++ = shift[i] * (relative_ ? 1 : biomass[i]);
    }
  }

 private:
  // Each is species by press. An observed sign of 0 is one that is not known.
  Matrix presses_, observed_presses_, observed_;
  bool relative_;
};

const bool question_press_registered = Registry<Question>::add<PressQuestion>("press");

}  // namespace
}  // namespace trophodyn
