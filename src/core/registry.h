#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "core/settings.h"

namespace trophodyn {

// The kinds of term, of recipe or of measure, by name. It is filled as the library loads.
template <typename Base>
class Registry {
 public:
  template <typename Derived>
  static bool add(const char* kind) {
    makers()[kind] = [](const Settings& settings) -> std::unique_ptr<Base> {
      return std::make_unique<Derived>(settings);
    };
    return true;
  }

  static std::unique_ptr<Base> make(const std::string& kind, const Settings& settings) {
    const auto found = makers().find(kind);
    Settings::check(found != makers().end(), "kind");
    return found->second(settings);
  }

  static std::vector<std::string> kinds() {
    std::vector<std::string> names;
    names.reserve(makers().size());
    for (const auto& [kind, maker] : makers()) names.push_back(kind);
    return names;
  }

 private:
  using Maker = std::unique_ptr<Base> (*)(const Settings&);

  static std::map<std::string, Maker>& makers() {
    static std::map<std::string, Maker> known;
    return known;
  }
};

}  // namespace trophodyn
