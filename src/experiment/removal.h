// Removing species one after another, and counting those that follow them.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "core/interrupt.h"
#include "core/random.h"
#include "core/web.h"
#include "model/model.h"
#include "run/run-settings.h"
#include "web/rewiring.h"

namespace trophodyn {

enum class RemovalRule : std::uint8_t { given, most_connected, least_connected, random };
inline constexpr std::array kRemovalRuleNames{"given", "most_connected", "least_connected",
                                              "random"};

struct RemovalPlan {
  RemovalRule rule = RemovalRule::given;
  std::vector<int> order;  // for the rule `given`
  bool together = false;   // all of `order` in one step
  // By species, or empty. Pools are not part of the community, and are removed only if `order`
  // names them.
  std::vector<bool> pools = {};
  std::shared_ptr<const Rewiring> rewiring = nullptr;

  bool counts(int species) const { return pools.empty() || !pools[species]; }
};

// A background loss happens in the control run too.
enum class Cause : std::uint8_t { initial, removed, secondary, background };
inline constexpr std::array kCauseNames{"initial", "removed", "secondary", "background"};

struct Loss {
  int step;  // 0 is before any removal
  int species;
  Cause cause;
};

struct RemovalRecord {
  std::vector<Loss> losses;
  int community = 0;  // the species alive after step 0
  // The share of the community that had been removed by the time half of it was gone; NaN if that
  // never happened. Species lost in the background are not counted as part of the community, and if
  // they make up half of it the result is NaN too.
  double r50 = 0;
  std::vector<bool> settled;  // by step
};

struct Sequel {
  std::vector<bool> alive;
  std::vector<bool> alive_in_control;  // had nothing been removed; empty if none would be lost
  bool settled = true;
};

// What follows when only the species `alive` are left. It is called before any removal, and after
// each.
using Aftermath = std::function<Sequel(const std::vector<bool>& alive)>;

// A species lives while a chain of living resources joins it to a source.
Aftermath topological_aftermath(const Web& web, std::vector<bool> sources,
                                std::shared_ptr<const Rewiring> rewiring);
// A species lives if it is above its threshold after run_to_outcome(), and is not declining with no
// chain of resources left. Throws if a run diverges or fails. The model and the interrupt must
// outlive the function that is returned.
Aftermath dynamic_aftermath(const Model& model, RunSettings settings, double duration,
                            const Interrupt& interrupt);

// Connections are counted afresh among the living after each step, and ties go to the first.
RemovalRecord remove_in_turn(const Web& web, const RemovalPlan& plan, const Aftermath& aftermath,
                             Random& random, const Interrupt& interrupt);

// Who eats whom, in any of a model's terms.
Web feeding_web(const Model& model);
// The species without resources, and in a model also those that persist without food.
std::vector<bool> sources_of(const Web& web, const Model* model);

}  // namespace trophodyn
