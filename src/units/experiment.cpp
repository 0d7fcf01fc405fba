// Written by tools/generate.
#include "../experiment/assembly.cpp"
#include "../experiment/community.cpp"
#include "../experiment/envelope.cpp"
#include "../experiment/keystone.cpp"
#include "../experiment/press.cpp"
#include "../experiment/recovery.cpp"
#include "../experiment/removal-dynamic.cpp"
#include "../experiment/removal.cpp"
