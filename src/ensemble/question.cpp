#include "ensemble/question.h"

#include <vector>

#include "core/error.h"
#include "core/interrupt.h"
#include "core/vector.h"
#include "model/kernel.h"
#include "model/model.h"
#include "run/steady.h"

namespace trophodyn {

void PlainQuestion::answer_each(std::vector<Asked>& draws, const Interrupt& interrupt) const {
  for (Asked& draw : draws) {
    interrupt();
    try {
      answer(*draw.model, draw.random, interrupt, draw.out);
    } catch (const Error& error) {
      draw.rejection = error;
    }
  }
}

Vector steady_state_of(const Model& model, Kernel& kernel, const Interrupt& interrupt) {
  const SteadySearch search = choose_steady_state(model, kernel, {}, true, interrupt);
  require(search.found(), "No steady state was found.", "unsteady");
  return search.biomass;
}

}  // namespace trophodyn
