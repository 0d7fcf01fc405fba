#pragma once

#include <string>
#include <vector>

// MinGW misaligns AVX registers that it spills, so Windows keeps to the baseline.
#if defined(__x86_64__) && !defined(_WIN32)
#define TROPHODYN_X86_KERNELS
#endif

namespace trophodyn {

constexpr int kMaxLanes = 8;

// The names of the instruction sets that this processor can run, fastest first.
const std::vector<std::string>& instruction_sets();

// Takes one of those names, or "auto" for the first. Only R's thread may call this, and only while
// no other thread runs.
void use_instruction_set(const std::string& name);

// How many doubles a register holds: 8 for AVX-512, 4 for AVX2 and 2 for the baseline.
int lanes_in_use();

// The copy of some code that was compiled for the instruction set in use.
template <typename Code>
const Code& copy_in_use(const Code& baseline, const Code& avx2, const Code& avx512) {
  const int lanes = lanes_in_use();
  return lanes == 8 ? avx512 : lanes == 4 ? avx2 : baseline;
}

}  // namespace trophodyn
