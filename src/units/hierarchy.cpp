// Written by tools/generate.
#include "../hierarchy/central-path.cpp"
#include "../hierarchy/dissipation.cpp"
#include "../hierarchy/saturated.cpp"
