#include "core/instruction-set.h"

#include <algorithm>
#include <string>
#include <vector>

#include "core/error.h"

namespace trophodyn {
namespace {

int lanes_of(const std::string& name) { return name == "avx512" ? 8 : name == "avx2" ? 4 : 2; }

int& chosen_lanes() {
  static int lanes = lanes_of(instruction_sets().front());
  return lanes;
}

}  // namespace

const std::vector<std::string>& instruction_sets() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> found;
#ifdef TROPHODYN_X86_KERNELS
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
      if (__builtin_cpu_supports("avx512f")) found.emplace_back("avx512");
      found.emplace_back("avx2");
    }
#endif
    found.emplace_back("baseline");
    return found;
  }();
  return names;
}

int lanes_in_use() { return chosen_lanes(); }

void use_instruction_set(const std::string& name) {
  const std::vector<std::string>& known = instruction_sets();
  if (name != "auto" && std::find(known.begin(), known.end(), name) == known.end()) {
    std::string choices = "\"auto\"";
    for (const std::string& one : known) choices += ", \"" + one + "\"";
    throw Error("On this processor the option `trophodyn.simd` must be one of " + choices + ".");
  }
  chosen_lanes() = lanes_of(name == "auto" ? known.front() : name);
}

}  // namespace trophodyn
