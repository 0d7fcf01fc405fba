// Written by tools/generate.
#include "../space/fishing.cpp"
#include "../space/landscape.cpp"
#include "../space/local-rates.cpp"
#include "../space/metacommunity.cpp"
#include "../space/space-jacobian.cpp"
#include "../space/space-run.cpp"
#include "../space/space-steady.cpp"
