// Written by tools/generate.
#include "../model/coefficients.cpp"
#include "../model/equations.cpp"
#include "../model/forcing.cpp"
#include "../model/kernel.cpp"
#include "../model/layout.cpp"
#include "../model/model.cpp"
#include "../model/pace.cpp"
#include "../model/variational.cpp"
