// Written by tools/generate.
#include "../web/generators.cpp"
#include "../web/graph.cpp"
#include "../web/levels.cpp"
#include "../web/loops.cpp"
#include "../web/merge.cpp"
#include "../web/random-interactions.cpp"
#include "../web/rewiring.cpp"
