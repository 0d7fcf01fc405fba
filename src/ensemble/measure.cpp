#include "ensemble/measure.h"

#include <algorithm>
#include <exception>

#include "core/error.h"
#include "core/vector.h"

namespace trophodyn {

void Row::write(const Vector& found) const {
  require(found.size() == width, "A recipe or measure gave the wrong number of values.");
  std::copy(found.begin(), found.end(), values);
}

void Row::fail(const std::exception& cause) const {
  if (error->empty()) *error = cause.what();
}

}  // namespace trophodyn
