#pragma once

#include <string>
#include <vector>

namespace trophodyn {

// A column of an ensemble's table. Values travel as doubles: a flag as 0 or 1, and a label as its
// position in `labels`, from 0. A flag whose name starts with a dot marks a doubt about its row. R
// turns such a flag into a warning from `measure_doubts`, and leaves it out of the table.
struct Column {
  enum Type { number, count, flag, label };

  std::string name;
  Type type = number;
  std::vector<std::string> labels = {};
};

}  // namespace trophodyn
