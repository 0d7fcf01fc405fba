// What the terms of a model share: its variables, the pairs of them that interact, and the values
// of its parameters.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/vector.h"
#include "model/forcing.h"

namespace trophodyn {

// What a parameter has one value for.
enum class Per : std::uint8_t { species, link, competition, model };

enum class ParameterKind : std::uint8_t {
  number,
  exponent,  // the same throughout a run, so it can be neither forced nor modified
  choice     // the position of an option, from 1
};

struct Parameter {
  std::string name;
  Per per = Per::species;
  double usual = 0;
  double least = 0;
  ParameterKind kind = ParameterKind::number;
  Vector values = {};
  bool modified = false;  // by one of the drivers in drivers.h, or by a fit
};

// A user's own parameters are marked, to keep them apart from built-in ones. This drops the mark.
inline std::string users_name(const Parameter& parameter) {
  return parameter.name.substr(parameter.per == Per::model ? parameter.name.find(' ') + 1 : 0);
}

// Multiplies one value of a parameter by 1 + amplitude * wave.
struct Forcing {
  int parameter;
  int index;
  double amplitude;
  Wave wave;
};

struct Equations {
  explicit Equations(int variables = 0)
      : size(variables), constant(variables), open(variables), pool(variables) {}

  int count(Per per) const;
  // Adds a parameter at its usual value. Terms that declare the same name share it.
  void declare(Parameter parameter);
  bool has(std::string_view name) const;
  // These throw if there is no such parameter.
  int position_of(std::string_view name) const;
  Vector& operator[](std::string_view name) { return parameters[position_of(name)].values; }
  const Vector& operator[](std::string_view name) const {
    return parameters[position_of(name)].values;
  }

  // Whether forcing or a driver moves a parameter during a run.
  bool is_driven(int parameter) const;

  bool is_constant(int variable) const { return constant[variable]; }
  // An open variable can be fed while it is empty. Any other is a closed population: once at 0, it
  // stays there.
  bool is_open(int variable) const { return open[variable] && !constant[variable]; }

  bool has_open() const { return std::find(open.begin(), open.end(), true) != open.end(); }

  int size;
  std::vector<bool> constant, open;
  std::vector<bool> pool;                 // not alive
  bool replicator = false;                // the rates are blind to the sum of the state
  std::vector<int> resource, consumer;    // by link
  std::vector<int> affected, competitor;  // by competing pair
  std::vector<Parameter> parameters;
  std::vector<Forcing> forcing;
};

// Some of a model's variables, with the links and competing pairs among them.
class Selection {
 public:
  // All of them.
  Selection() = default;
  Selection(const Equations& equations, const std::vector<int>& variables);

  bool is_whole() const { return whole_; }
  // The number of variables before the selection, given what it left.
  int whole_size(const Equations& part) const {
    return whole_ ? part.size : static_cast<int>(position_[0].size());
  }
  const std::vector<int>& variables() const { return kept_[0]; }
  // Where an item is once the others are gone, or -1.
  int position(Per per, int index) const;
  Equations apply(const Equations& equations) const;

 private:
  bool whole_ = true;
  std::array<std::vector<int>, 3> kept_, position_;  // by Per
};

}  // namespace trophodyn
