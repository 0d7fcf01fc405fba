#pragma once

#include <vector>

#include "core/vector.h"

namespace trophodyn {

struct Link {
  int resource;
  int consumer;
  double weight = 1;
};

// Species are 0 ... size - 1. No link is repeated. `mass` and `biomass` are empty when unknown.
struct Web {
  int size = 0;
  std::vector<Link> links;
  Vector mass;
  Vector biomass;
};

}  // namespace trophodyn
