// Written by tools/generate.
#include "../balance/budget.cpp"
#include "../balance/demand.cpp"
#include "../balance/ecopath-screen.cpp"
#include "../balance/ecopath.cpp"
#include "../balance/model.cpp"
#include "../balance/network.cpp"
#include "../balance/snapshot.cpp"
#include "../balance/uncertain.cpp"
