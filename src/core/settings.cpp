#include "core/settings.h"

#include <cmath>
#include <limits>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "core/error.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "core/web.h"

namespace trophodyn {

void Settings::check(bool condition, const std::string& name) {
  if (condition) return;
  throw Error("The model, recipe or measure is damaged: its `" + name +
              "` is missing or not valid. Build it again.");
}

template <typename Type>
const Type& Settings::get(const std::string& name) const {
  const auto found = values_.find(name);
  check(found != values_.end() && std::holds_alternative<Type>(*found->second), name);
  return std::get<Type>(*found->second);
}

void Settings::set(const std::string& name, Value value) {
  values_[name] = std::make_shared<const Value>(std::move(value));
}

bool Settings::has(const std::string& name) const { return values_.count(name) > 0; }

double Settings::number(const std::string& name) const {
  const double value = numbers(name, 1)[0];
  check(!std::isnan(value), name);
  return value;
}

int Settings::count(const std::string& name, int least) const {
  const double value = number(name);
  check(value >= least && value <= std::numeric_limits<int>::max() && value == std::floor(value),
        name);
  return static_cast<int>(value);
}

bool Settings::flag(const std::string& name) const { return number(name) != 0; }

const Vector& Settings::numbers(const std::string& name, int length) const {
  const Vector& values = get<Vector>(name);
  check(length < 0 || static_cast<int>(values.size()) == length, name);
  return values;
}

std::vector<int> Settings::indices(const std::string& name, int limit) const {
  std::vector<int> positions;
  for (const double value : numbers(name)) {
    check(value >= 1 && value <= limit, name);
    positions.push_back(static_cast<int>(value) - 1);
  }
  return positions;
}

const Matrix& Settings::matrix(const std::string& name) const { return get<Matrix>(name); }

const std::string& Settings::text(const std::string& name) const {
  check(texts(name).size() == 1, name);
  return texts(name)[0];
}

const Settings::Texts& Settings::texts(const std::string& name) const { return get<Texts>(name); }

const Web& Settings::web(const std::string& name) const { return get<Web>(name); }

const Settings& Settings::group(const std::string& name) const { return get<Settings>(name); }

}  // namespace trophodyn
