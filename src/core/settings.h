#pragma once

#include <map>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "core/matrix.h"
#include "core/vector.h"
#include "core/web.h"

namespace trophodyn {

// What a term, a recipe or a measure was given in R, by name. From R's named list, numbers and
// flags arrive as a Vector, a matrix as a Matrix, strings as Texts, the result of core_web() as a
// Web, and any other named list as Settings; NULL is absent. Asking for what is absent, or of
// another type, throws. Copies share their values, so they are cheap.
class Settings {
 public:
  using Texts = std::vector<std::string>;
  using Value = std::variant<Vector, Matrix, Texts, Web, Settings>;

  void set(const std::string& name, Value value);
  bool has(const std::string& name) const;

  double number(const std::string& name) const;
  // A whole number from `least` up.
  int count(const std::string& name, int least = 0) const;
  bool flag(const std::string& name) const;
  // `length` is checked unless negative.
  const Vector& numbers(const std::string& name, int length = -1) const;
  // R's indices 1 ... limit, returned from 0.
  std::vector<int> indices(const std::string& name, int limit) const;
  const Matrix& matrix(const std::string& name) const;
  const std::string& text(const std::string& name) const;
  const Texts& texts(const std::string& name) const;
  const Web& web(const std::string& name) const;
  const Settings& group(const std::string& name) const;

  // Throws, blaming the setting, unless the condition holds: saved objects can be edited by hand.
  static void check(bool condition, const std::string& name);

 private:
  template <typename Type>
  const Type& get(const std::string& name) const;

  std::map<std::string, std::shared_ptr<const Value>> values_;
};

}  // namespace trophodyn
