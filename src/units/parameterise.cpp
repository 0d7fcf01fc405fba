// Written by tools/generate.
#include "../parameterise/allometric.cpp"
#include "../parameterise/allometry.cpp"
#include "../parameterise/balance.cpp"
#include "../parameterise/bioenergetic.cpp"
#include "../parameterise/diet.cpp"
#include "../parameterise/flow-model.cpp"
#include "../parameterise/repair.cpp"
#include "../parameterise/settings.cpp"
