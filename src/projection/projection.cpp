#include "projection/projection.h"

#include <algorithm>
#include <bitset>
#include <cstddef>
#include <utility>
#include <vector>

#include "core/column.h"
#include "core/interrupt.h"
#include "core/matrix.h"
#include "core/vector.h"
#include "core/web.h"

namespace trophodyn {
namespace {

// Projections are dense, so sets of nodes are bits, and 64 neighbours are handled at once.
using Word = std::bitset<64>;
using NodeSet = std::vector<Word>;

bool holds(const NodeSet& set, int node) { return set[node / 64][node % 64]; }

double ratio(double total, double count) { return count > 0 ? total / count : kMissing; }

double clustering(const std::vector<NodeSet>& neighbours, int node) {
  const NodeSet& own = neighbours[node];
  double degree = 0, closed = 0;
  for (int other = 0; other < static_cast<int>(neighbours.size()); ++other) {
    if (!holds(own, other)) continue;
    ++degree;
    for (std::size_t k = 0; k < own.size(); ++k) {
      closed += static_cast<double>((own[k] & neighbours[other][k]).count());
    }
  }
  return degree < 2 ? 0 : closed / (degree * (degree - 1));
}

// Over ordered pairs of distinct nodes that a path joins.
struct Paths {
  double pairs = 0;
  double hops = 0;
  int longest = 0;
};

void add_paths(const std::vector<NodeSet>& neighbours, int source, Paths& paths) {
  NodeSet reached = neighbours[source];
  std::vector<int> waiting, further;
  for (int node = 0; node < static_cast<int>(neighbours.size()); ++node) {
    if (node != source) waiting.push_back(node);
  }
  for (int hops = 1;; ++hops) {
    const NodeSet within = reached;
    further.clear();
    for (const int node : waiting) {
      if (!holds(within, node)) {
        further.push_back(node);
        continue;
      }
      ++paths.pairs;
      paths.hops += hops;
      paths.longest = std::max(paths.longest, hops);
      for (std::size_t k = 0; k < reached.size(); ++k) reached[k] |= neighbours[node][k];
    }
    if (further.size() == waiting.size()) return;
    std::swap(waiting, further);
  }
}

}  // namespace

Projection project(const Web& web, Side side, const Interrupt& interrupt) {
  const auto own = side == Side::consumers ? &Link::consumer : &Link::resource;
  const auto other = side == Side::consumers ? &Link::resource : &Link::consumer;
  std::vector<int> position(web.size, -1);
  for (const Link& link : web.links) position[link.*own] = 0;
  Projection projection;
  int size = 0;
  for (int i = 0; i < web.size; ++i) {
    if (position[i] < 0) continue;
    position[i] = size++;
    projection.species.push_back(i);
  }

  std::vector<std::vector<int>> sharers(web.size);
  for (const Link& link : web.links) sharers[link.*other].push_back(position[link.*own]);
  projection.weights = Matrix(size, size);
  double partners = 0;
  for (const std::vector<int>& group : sharers) {
    if (!group.empty()) ++partners;
    if (group.size() > 100) interrupt();
    for (const int j : group) {
      for (const int i : group) ++projection.weights(i, j);
      projection.weights(j, j) = 0;
    }
  }
  for (double& weight : projection.weights.values) weight /= partners;
  return projection;
}

std::vector<Column> projection_columns() {
  return {{"species", Column::count},
          {"links", Column::count},
          {"links_per_species"},
          {"connectance"},
          {"clustering"},
          {"mean_weight"},
          {"diameter", Column::count},
          {"path_all"},
          {"path_connected"},
          {"prop_connected"}};
}

Vector projection_metrics(const Projection& projection, const Interrupt& interrupt) {
  const int size = projection.weights.rows;
  std::vector<NodeSet> neighbours(size, NodeSet((size + 63) / 64));
  double ends = 0, weight = 0;
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) {
      if (projection.weights(i, j) == 0) continue;
      neighbours[j][i / 64].set(i % 64);
      ++ends;
      weight += projection.weights(i, j);
    }
  }
  Paths paths;
  double clustered = 0;
  for (int node = 0; node < size; ++node) {
    clustered += clustering(neighbours, node);
    add_paths(neighbours, node, paths);
    interrupt();
  }
  const double nodes = size, pairs = nodes * (nodes - 1);
  return {nodes,
          ends / 2,
          ratio(ends / 2, nodes),
          ratio(ends, pairs),
          ratio(clustered, nodes),
          ratio(weight, ends),
          paths.pairs > 0 ? paths.longest : kMissing,
          ratio(paths.hops, pairs),
          ratio(paths.hops, paths.pairs),
          ratio(paths.pairs, pairs)};
}

}  // namespace trophodyn
