// Written by tools/generate.
#include "../generalized/from-model.cpp"
#include "../generalized/grid.cpp"
#include "../generalized/model.cpp"
#include "../generalized/profile.cpp"
#include "../generalized/regions.cpp"
#include "../generalized/routh.cpp"
