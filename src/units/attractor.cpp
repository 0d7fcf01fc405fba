// Written by tools/generate.
#include "../attractor/observe.cpp"
#include "../attractor/orbit.cpp"
#include "../attractor/peaks.cpp"
#include "../attractor/regime.cpp"
#include "../attractor/search.cpp"
