#pragma once

#include <stdexcept>
#include <string>

// Outside the namespace, and named like R's condition class, because Rcpp classes a condition by
// the C++ type's name: whatever the core throws reaches R as a "trophodyn_error".
class trophodyn_error : public std::runtime_error {
 public:
  // The cause is a fixed word for R to act on, so that messages can be reworded freely.
  explicit trophodyn_error(const std::string& message, const char* cause = "other")
      : std::runtime_error(message), cause_(cause) {}

  const char* cause() const { return cause_; }

 private:
  const char* cause_;
};

namespace trophodyn {

using Error = ::trophodyn_error;

inline void require(bool condition, const char* message, const char* cause = "other") {
  if (!condition) throw Error(message, cause);
}

}  // namespace trophodyn
