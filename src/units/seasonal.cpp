// Written by tools/generate.
#include "../seasonal/null-webs.cpp"
