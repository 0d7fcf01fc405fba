#pragma once

#include "core/interrupt.h"
#include "core/web.h"

namespace trophodyn {

// Rescales each weight, from i to j, by x[i] / x[j] until every node's inflow equals its outflow
// (Osborne 1960). That gives the balanced network nearest in relative entropy. Each link must lie
// on a cycle. Returns false if the iteration has not settled.
bool balance_network(Web& network, const Interrupt& interrupt);

}  // namespace trophodyn
