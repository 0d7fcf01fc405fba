#include <cmath>
#include <vector>

#include "core/column.h"
#include "core/interrupt.h"
#include "core/random.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/vector.h"
#include "core/web.h"
#include "ensemble/measure.h"
#include "ensemble/recipe.h"
#include "web/levels.h"

namespace trophodyn {
namespace {

class TopologyMeasure : public Measure {
 public:
  explicit TopologyMeasure(const Settings& /*settings*/) {}

  std::vector<Column> columns() const override {
    return {{"species", Column::count},
            {"links", Column::count},
            {"realised_connectance"},
            {"basal", Column::count},
            {"intermediate", Column::count},
            {"top", Column::count},
            {"predator_ratio"},
            {"mean_level"},
            {"max_level"}};
  }

  Vector measure(const Member& member, Random& /*random*/,
                 const Interrupt& /*interrupt*/) override {
    const Web& web = member.need_web("measure_topology");
    std::vector<char> eats(web.size), eaten(web.size);
    for (const Link& link : web.links) eats[link.consumer] = eaten[link.resource] = 1;
    double basal = 0, intermediate = 0, top = 0;
    for (int i = 0; i < web.size; ++i) ++(!eats[i] ? basal : eaten[i] ? intermediate : top);

    double fed = 0, level_sum = 0, highest = kMissing;
    for (const double level : trophic_levels(web)) {
      if (std::isnan(level)) continue;
      ++fed;
      level_sum += level;
      highest = std::fmax(highest, level);
    }
    const double size = web.size, links = web.links.size();
    const double ratio = top > 0 ? intermediate / top : kMissing;
    return {size, links, links / (size * size), basal,  intermediate,
            top,  ratio, level_sum / fed,       highest};
  }
};

const bool measure_topology_registered = Registry<Measure>::add<TopologyMeasure>("topology");

}  // namespace
}  // namespace trophodyn
