// What the terms of a model share: its variables, the pairs of them that interact, and the values
// of its parameters.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/vector.h"
#include "model/forcing.h"
#include "model/variable.h"

namespace trophodyn {

// What a parameter has one value for. A cell is any pair of species, by column. A user's own
// parameter has one value for the whole model, or one for each row of its term.
enum class Per : std::uint8_t { species, link, competition, cell, own };
// For each Per, the part of a model in R that holds such parameters.
inline constexpr std::array kPerNames{"species", "links", "competition", "cells", "parameters"};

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

// The name of a user's own parameter has a prefix, to keep it apart from built-in names. This gives
// the name without the prefix.
inline std::string users_name(const Parameter& parameter) {
  return parameter.name.substr(parameter.per == Per::own ? parameter.name.find(' ') + 1 : 0);
}

// Multiplies one value of a parameter by 1 + amplitude * wave.
struct Forcing {
  int parameter;
  int index;
  double amplitude;
  Wave wave;
};

// To refer to a wave's amplitude or phase, a fit gives one of these in place of a parameter's
// position. The index is then that of the Forcing.
constexpr int kAmplitude = -1, kPhase = -2;
inline constexpr std::array kWaveValueNames{"wave amplitude", "wave phase"};

struct Equations {
  explicit Equations(int count = 0) : size(count), species(count), variables(count) {}

  int count(Per per) const;
  // Adds a parameter at its usual value. Terms that declare the same name share it.
  void declare(Parameter parameter);
  // Adds a variable that a term owns. Each parameter by species has its usual value there.
  void add_variable(const Variable& variable);
  bool has(std::string_view name) const;
  // These throw if there is no such parameter.
  int position_of(std::string_view name) const;
  Parameter& parameter(std::string_view name) { return parameters[position_of(name)]; }
  Vector& operator[](std::string_view name) { return parameters[position_of(name)].values; }
  const Vector& operator[](std::string_view name) const {
    return parameters[position_of(name)].values;
  }

  // One value of a parameter, or a wave's amplitude or phase; and the parameter that it moves.
  double& value(int parameter, int index) {
    if (parameter >= 0) return parameters[parameter].values[index];
    return parameter == kAmplitude ? forcing[index].amplitude : forcing[index].wave.phase;
  }
  int parameter_moved_by(int parameter, int index) const {
    return parameter >= 0 ? parameter : forcing[index].parameter;
  }

  // Whether forcing or a driver moves a parameter during a run.
  bool is_driven(int parameter) const;

  bool is_constant(int variable) const { return variables[variable].constant; }
  bool is_open(int variable) const { return variables[variable].open && !is_constant(variable); }
  bool is_pool(int variable) const { return variables[variable].role == Role::pool; }
  bool is_alive(int variable) const { return variables[variable].role == Role::population; }
  bool has_open() const;

  int size;
  int species;  // the first variables are the species and pools, and the rest belong to terms
  std::vector<Variable> variables;
  bool replicator = false;                // the rates are blind to the sum of the state
  std::vector<int> resource, consumer;    // by link
  std::vector<int> affected, competitor;  // by competing pair
  std::vector<Parameter> parameters;
  std::vector<Forcing> forcing;
};

// Some of a model's variables, in their order, with the links and competing pairs among them.
class Selection {
 public:
  // All of them.
  Selection() = default;
  Selection(const Equations& equations, const std::vector<int>& variables);

  bool is_whole() const { return whole_; }
  // The number of variables in the whole model. `part` is the selected part of that model.
  int whole_size(const Equations& part) const {
    return whole_ ? part.size : static_cast<int>(position_[0].size());
  }
  const std::vector<int>& variables() const { return kept_[0]; }
  // For each selected species, its position in the whole model.
  std::vector<int> species(const Equations& part) const;
  // The position in the selection of an item of the whole model, or -1 if it was left out.
  int position(Per per, int index) const;
  Equations apply(const Equations& equations) const;

 private:
  bool whole_ = true;
  int species_ = 0, kept_species_ = 0;
  std::array<std::vector<int>, 3> kept_, position_;  // by Per
};

}  // namespace trophodyn
