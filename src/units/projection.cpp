// Written by tools/generate.
#include "../projection/competition.cpp"
#include "../projection/projection.cpp"
