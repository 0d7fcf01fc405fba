#include "ensemble/recipe.h"

#include <string>

#include "core/error.h"
#include "core/web.h"

namespace trophodyn {

const Web& Member::need_web(const char* measure) const {
  if (web) return *web;
  throw Error(std::string(measure) + "() needs a food web, and this recipe draws none.");
}

}  // namespace trophodyn
