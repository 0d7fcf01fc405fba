// The flows of each model at its steady state.
#include <algorithm>

#include "balance/snapshot.h"
#include "core/interrupt.h"
#include "core/random.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "ensemble/question.h"
#include "model/kernel.h"
#include "model/model.h"

namespace trophodyn {
namespace {

class FlowsQuestion : public PlainQuestion {
 public:
  explicit FlowsQuestion(const Settings& settings) : size_(settings.count("size", 1)) {
    Settings::check(size_ < 20000, "size");
  }

  int width() const override { return size_ * (size_ + kSnapshotVectors); }

  void answer(const Model& model, Random& /*random*/, const Interrupt& interrupt,
              double* out) const override {
    Settings::check(model.species == size_, "size");
    Kernel kernel(model);
    const Vector flows = snapshot(model, kernel, steady_state_of(model, kernel, interrupt), 0);
    std::copy(flows.begin(), flows.end(), out);
  }

 private:
  int size_;
};

const bool question_flows_registered = Registry<Question>::add<FlowsQuestion>("flows");

}  // namespace
}  // namespace trophodyn
