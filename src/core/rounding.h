#pragma once

#include <cfenv>

namespace trophodyn {

// Gives this thread the floating-point settings of another thread, for as long as the object lives.
// On Windows a new thread starts at a lower x87 precision than R's, which changes the last digits
// of exp() and pow().
class BorrowedRounding {
 public:
  static std::fenv_t current() {
    std::fenv_t settings;
    std::fegetenv(&settings);
    return settings;
  }

  explicit BorrowedRounding(const std::fenv_t& settings) { std::fesetenv(&settings); }
  ~BorrowedRounding() { std::fesetenv(&own_); }
  BorrowedRounding(const BorrowedRounding&) = delete;
  BorrowedRounding& operator=(const BorrowedRounding&) = delete;

 private:
  const std::fenv_t own_ = current();
};

}  // namespace trophodyn
