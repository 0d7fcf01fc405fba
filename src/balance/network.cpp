#include "balance/network.h"

#include <cmath>

#include "core/interrupt.h"
#include "core/web.h"
#include "web/graph.h"

namespace trophodyn {

bool balance_network(Web& network, const Interrupt& interrupt) {
  const LinkGroups into = links_by_consumer(network), out_of = links_by_resource(network);
  const auto each_flow = [&](const LinkGroups& groups, int node, const auto& visit) {
    for (int k = groups.start[node]; k < groups.start[node + 1]; ++k) {
      Link& link = network.links[groups.links[k]];
      if (link.resource != link.consumer) visit(link.weight);
    }
  };
  for (int sweep = 0; sweep < 2000000; ++sweep) {
    if (sweep % 64 == 0) interrupt();
    bool settled = true;
    for (int node = 0; node < network.size; ++node) {
      double inflow = 0, outflow = 0;
      each_flow(into, node, [&](double flow) { inflow += flow; });
      each_flow(out_of, node, [&](double flow) { outflow += flow; });
      if (std::abs(inflow - outflow) <= 1e-13 * inflow) continue;
      settled = false;
      const double factor = std::sqrt(inflow / outflow);
      if (!std::isnormal(factor)) return false;
      each_flow(into, node, [&](double& flow) { flow /= factor; });
      each_flow(out_of, node, [&](double& flow) { flow *= factor; });
    }
    if (settled) return true;
  }
  return false;
}

}  // namespace trophodyn
