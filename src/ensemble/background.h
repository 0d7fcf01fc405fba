#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/web.h"
#include "generalized/model.h"

namespace trophodyn {

// A larger web of rare species, whose links press weakly on any web drawn from among them
// (Awender 2023, eqs. 4.17-4.20).
class Background {
 public:
  Background(Web web, const std::vector<std::string>& names, double pressure);

  // The model with the background's species and links added. Its own species stay the main ones.
  GeneralizedModel surround(GeneralizedModel model, const std::vector<std::string>& names) const;

 private:
  // Where each background species goes in the larger model: after the model's own, unless it is
  // one of them.
  std::vector<int> places(const std::vector<std::string>& names) const;

  Web web_;
  std::map<std::string, int> index_;
  double pressure_;
};

}  // namespace trophodyn
