#include "ensemble/surveyor.h"

#include <utility>

namespace trophodyn {

Surveyor::Surveyor(std::vector<std::unique_ptr<Measure>> measures)
    : measures_(std::move(measures)) {
  for (const auto& measure : measures_) columns_.push_back(measure->columns());
}

void Surveyor::survey(const Recipe& recipe, int seed, int replicate, Row row,
                      const Interrupt& interrupt) {
  Member member;
  try {
    Random random(seed, replicate, kDrawing);
    member = recipe.draw(random, interrupt);
    row.write(member.values);
  } catch (const std::exception& error) {
    return row.fail(error);
  }
  for (std::size_t m = 0; m < measures_.size(); ++m) {
    row = {row.values + row.width, columns_[m].size(), row.error};
    try {
      Random random(seed, replicate, kMeasuring);
      measures_[m]->record(member, random, interrupt, row);
    } catch (const std::exception& error) {
      row.fail(error);
    }
  }
}

void Surveyor::finish() {
  for (const auto& measure : measures_) measure->finish();
}

}  // namespace trophodyn
