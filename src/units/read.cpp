// Written by tools/generate.
#include "../read/delimited.cpp"
