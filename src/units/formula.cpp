// Written by tools/generate.
#include "../formula/program.cpp"
