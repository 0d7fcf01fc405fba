// The ages of one stock, in continuous time. Ecosim follows each month of age; here a stanza has a
// few wide classes instead. Within a class, numbers change exponentially with age, at a rate that
// is called its tilt. The numbers and the mean age of each class obey exact equations, so every
// steady state is exact, and nothing turns negative. The oldest fish form a last class without a
// tilt.
//
// A fish's weight is in two parts: what it gained in its present stanza, and what it has kept of
// the weight that it came with. Each part is its usual value at that age, times a factor for the
// whole stanza.
//
// Every variable is relative to its stanza's biomass. So mortality, which is the same at all ages
// of a stanza, changes none of them, and other terms need know nothing of ages.
#pragma once

#include <array>
#include <vector>

#include "core/dual.h"
#include "core/vector.h"

namespace trophodyn {

// Ages are in years, and rates per year.
struct LifeHistory {
  double growth, exponent;  // von Bertalanffy's K, and the power of weight that feeding follows
  double maturity;          // the weight at which spawning starts, as a share of the largest
  double increase;          // the rate at which the stock grows in the balance
  double recruitment_power;
  // By stanza. `end` is the age at which its last class with a tilt ends.
  Vector end, mortality;
  Vector spawning;  // the share of the mature fish that spawn
  std::vector<int> classes;
};

class Stock {
 public:
  // The templates below take doubles, or this type where slopes are wanted.
  using Slope = Dual<8>;

  explicit Stock(const LifeHistory& life);

  int stanzas() const { return static_cast<int>(stanzas_.size()); }
  // A stanza's variables are, in order: the log of each class's numbers; each tilt; and the log
  // odds of the weight that was kept, unless it is the youngest. All are 0 in the balance.
  int first_variable(int stanza) const { return stanzas_[stanza].first_variable; }
  int variables(int stanza) const { return stanzas_[stanza].variables; }
  int variables() const { return stanzas_.back().first_variable + stanzas_.back().variables; }

  // What a stanza's variables imply, per unit of its biomass.
  template <class T>
  struct Census {
    struct Class {
      T numbers, at_start, at_end;  // the last two are flows: numbers per year of age
      T steering;                   // the change of tilt per unit of flow too few at the start
    };
    std::vector<Class> classes;
    std::vector<T> fish;  // the numbers at each node of each class
    T gained, kept;       // the two parts of the biomass
    // Sums over its fish of the usual values of those parts, and of the growth on a usual ration.
    T usual_gained, usual_kept, usual_growth;
    T lose_gained, lose_kept;  // the rates at which those parts leave with the fish that grow up
    T appetite;                // how much it can eat; 1 in the balance
    T spawning;                // as a share of the whole stock's in the balance
  };

  // `variables` are the whole stock's.
  template <class T>
  void count(int stanza, const T* variables, Census<T>& out) const;

  // Gives each stanza's growth per unit of biomass before mortality, and the variables' rates.
  // `size` and `ration` are by stanza, and like `recruitment` they are 1 in the balance.
  template <class T>
  void move(const std::vector<Census<T>>& census, const T* size, const T* ration,
            const T& recruitment, T* growth, T* rates) const;

  // The stock while it is rare, so that its mortality and ration by stanza are constant.
  struct Invader {
    double rate;
    Vector size, variables;
  };
  Invader invader(const Vector& mortality, const Vector& ration, double recruitment) const;

 private:
  static constexpr int kNodes = 9;

  // The usual fish of one age. The first two are the parts of its weight.
  struct Fish {
    double gained, kept, growth;
    double appetite_gained, appetite_kept;  // its appetite, divided as its weight is
    double blur;                            // half the range of weights that it stands for
  };
  struct AgeClass {
    double width;  // 0 for the oldest fish
    double tilt;   // in the balance: the log of the numbers at its end over those at its start
    std::array<Fish, kNodes> fish{};  // at equal steps of age
    // In the balance, where there is one recruit a year.
    double numbers = 1, arrivals = 1;
  };
  struct Stanza {
    std::vector<AgeClass> classes;
    int tilts, first_variable, variables;
    double spawning;
    // The rest are its values in the balance.
    double gained = 1, kept = 0, appetite = 1, arriving_weight = 0;
  };

  void lay_out(int stanza);
  template <class T>
  static void count_numbers(const Stanza& stanza, const T* own, Census<T>& out);
  template <class T>
  void weigh(const Stanza& stanza, Census<T>& out) const;
  // Finds the steady ages in which numbers fall at these rates by stanza, and gives the spawning
  // of one recruit a year.
  double settle(const Vector& decline, const Vector& ration, Invader& out,
                std::vector<Census<double>>& census) const;

  LifeHistory life_;
  double wasting_;  // the rate at which weight is lost
  std::vector<Stanza> stanzas_;
  double spawning_ = 1;
};

}  // namespace trophodyn
