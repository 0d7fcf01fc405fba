#include "fit/slots.h"

#include <climits>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "core/matrix.h"
#include "core/settings.h"
#include "core/vector.h"
#include "model/model.h"
#include "terms/lotka-volterra.h"

namespace trophodyn {

double Slot::moving_part(const Vector& x) const {
  return factor * std::exp((over < 0 ? 0 : x[over]) - (under < 0 ? 0 : x[under]));
}

std::vector<int> optional_indices(const Settings& settings, const char* name, int limit,
                                  int length) {
  std::vector<int> indices;
  for (const double value : settings.numbers(name, length)) {
    Settings::check(value >= 0 && value <= limit, name);
    indices.push_back(static_cast<int>(value) - 1);
  }
  return indices;
}

std::vector<Slot> read_slots(const Settings& table, const Model& model, int count) {
  const Settings::Texts& names = table.texts("name");
  const int rows = static_cast<int>(names.size());
  const std::vector<int> index = optional_indices(table, "index", INT_MAX, rows);
  const std::vector<int> column = optional_indices(table, "column", model.size, rows);
  const std::vector<int> over = optional_indices(table, "over", count, rows);
  const std::vector<int> under = optional_indices(table, "under", count, rows);
  const int matrix_size = interactions(model).rows;
  std::vector<Slot> slots;
  for (int k = 0; k < rows; ++k) {
    const int parameter = column[k] >= 0 ? Slot::kMatrix : model.position_of(names[k]);
    const int limit = column[k] >= 0 ? matrix_size : model.count(model.parameters[parameter].per);
    Settings::check(index[k] >= 0 && index[k] < limit, "index");
    slots.push_back({names[k], parameter, index[k], column[k], table.numbers("offset", rows)[k],
                     table.numbers("factor", rows)[k], over[k], under[k]});
  }
  return slots;
}

Model with_unknowns(Model model, const std::vector<Slot>& slots, const Vector& x) {
  Matrix a;
  for (const Slot& slot : slots) {
    const double value = slot.offset + slot.moving_part(x);
    if (slot.parameter == Slot::kMatrix) {
      if (a.rows == 0) a = interactions(model);
      a(slot.index, slot.column) = value;
    } else {
      model.parameters[slot.parameter].values[slot.index] = value;
    }
  }
  if (a.rows > 0) set_interactions(model, std::move(a));
  return model;
}

Start::Start(const Settings& settings, int size, int count)
    : known(settings.numbers("known", size)),
      unknown(optional_indices(settings, "unknown", count, size)) {}

Vector Start::biomass(const Vector& x) const {
  Vector values = known;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (unknown[i] >= 0) values[i] = std::exp(x[unknown[i]]);
  }
  return values;
}

}  // namespace trophodyn
