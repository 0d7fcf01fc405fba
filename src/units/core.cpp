// Written by tools/generate.
#include "../core/instruction-set.cpp"
#include "../core/linear.cpp"
#include "../core/quick-lu.cpp"
#include "../core/settings.cpp"
#include "../core/vector-ops.cpp"
