// Checks of the core that need no R, for a platform on which R cannot be run: see test-windows.
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <future>
#include <vector>

#include "core/rounding.h"
#include "generalized/profile.h"
#include "parameterise/balance.h"
#include "run/simulate.h"
#include "stability/spectrum.h"
#include "web/generators.h"

namespace trophodyn {
namespace {

void never_interrupt() {}

bool report(const char* what, bool passed) {
  std::printf("%s: %s\n", passed ? "passed" : "FAILED", what);
  return passed;
}

Web niche_web(int size, int replicate) {
  Settings request;
  request.set("size", Vector{static_cast<double>(size)});
  request.set("connectance", Vector{0.1});
  request.set("simplify", Vector{0});
  request.set("tolerance", Vector{0.3});
  Random random(1, replicate);
  Web web = generate_web(niche_links, WebRequest(request), random, never_interrupt);
  for (int i = 0; i < web.size; ++i) web.mass.push_back(std::exp(4 * random.normal()));
  return web;
}

Model damped_model(const Web& web) {
  BalanceSettings settings;
  settings.biomass = usual_biomass(web);
  settings.metabolism = usual_metabolism(web);
  settings.damp_loops = true;
  settings.efficiency.assign(web.links.size(), 0.45);
  settings.self_limitation.assign(web.size, 0);
  settings.self_regulation = settings.saturation = settings.basal_fill = Vector(web.size, 0.5);
  settings.hill.assign(web.size, 2);
  return parameterise(web, settings, never_interrupt);
}

// The last biomasses of runs that start at half their steady state, which is 1.
std::vector<Vector> disturbed_runs() {
  std::vector<Vector> ends;
  for (int replicate = 1; replicate <= 100; ++replicate) {
    const Model model = damped_model(niche_web(20, replicate));
    RunSettings settings = default_settings(model, Vector(model.size, 0.5));
    settings.times = {0, 1e4};
    ends.push_back(simulate(model, settings, never_interrupt).final_biomass);
  }
  return ends;
}

// The x87 control words with which R runs, and with which Windows starts a thread.
constexpr std::uint16_t kExtendedPrecision = 0x37f, kDoublePrecision = 0x27f;

void set_x87(std::uint16_t control) { asm volatile("fldcw %0" : : "m"(control)); }

bool runs_return_alike_on_any_thread() {
  set_x87(kExtendedPrecision);
  const std::vector<Vector> here = disturbed_runs();
  int returned = 0;
  for (const Vector& end : here) {
    const auto is_back = [](double biomass) { return std::abs(biomass - 1) < 1e-6; };
    returned += std::all_of(end.begin(), end.end(), is_back) ? 1 : 0;
  }
  const std::fenv_t ours = BorrowedRounding::current();
  const auto on_new_thread = [&](bool borrows) {
    set_x87(kDoublePrecision);
    const BorrowedRounding rounding(borrows ? ours : BorrowedRounding::current());
    return disturbed_runs();
  };
  const bool matters = std::async(std::launch::async, on_new_thread, false).get() != here;
  const bool alike = std::async(std::launch::async, on_new_thread, true).get() == here;
  return report("damped webs return to their steady state", returned >= 90) &&
         report("a new thread's own precision changes runs", matters) &&
         report("with the caller's, they are identical", alike);
}

bool chain_has_its_eigenvalues() {
  constexpr int kSize = 60;
  Matrix chain(kSize, kSize);
  for (int i = 0; i < kSize; ++i) chain(i, i) = -2;
  for (int i = 1; i < kSize; ++i) chain(i, i - 1) = chain(i - 1, i) = 1;
  const Eigenvalues found = eigenvalues(chain);
  double error = 0;
  for (int k = 0; k < kSize; ++k) {
    error = std::max(error, std::abs(found[k] - (2 * std::cos(kPi * (k + 1) / (kSize + 1)) - 2)));
  }
  return report("a chain has its known eigenvalues", error < 1e-12);
}

bool profiles_match_spectra() {
  ExponentGrid grid{{}, {}, {1.6}};
  for (int k = 0; k < 16; ++k) {
    grid.production.push_back(-1 + k / 7.5);
    grid.feeding.push_back(0.5 + k / 10.0);
  }
  int wrong = 0, stable = 0;
  for (const int size : {10, 30, 100}) {
    const Web web = niche_web(size, 1);
    GeneralizedModel model = generalise(web, usual_metabolism(web), kMissing);
    Profiler profiler;
    const auto& verdicts = profiler.verdicts(model, grid, 0, grid.lines(), never_interrupt);
    for (std::size_t point = 0; point < grid.size(); ++point) {
      grid.apply(model, point);
      const bool expected =
          stability_class(BalancedForm(jacobian(model))) == StabilityClass::stable;
      wrong += (verdicts[point] == 1) != expected ? 1 : 0;
      stable += expected ? 1 : 0;
    }
  }
  return report("profiles agree with the spectra", wrong == 0 && stable > 0);
}

}  // namespace
}  // namespace trophodyn

int main() {
  using namespace trophodyn;
  int failures = 0;
  for (const auto check :
       {chain_has_its_eigenvalues, profiles_match_spectra, runs_return_alike_on_any_thread}) {
    failures += check() ? 0 : 1;
  }
  return failures;
}
