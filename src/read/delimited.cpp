#include "read/delimited.h"

#include <algorithm>
#include <cstddef>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/interrupt.h"

namespace trophodyn {
namespace {

constexpr std::string_view no_break_space = "\xC2\xA0";

std::string_view trimmed(std::string_view cell) {
  const auto blank = [](char c) { return c == ' ' || c == '\t'; };
  while (!cell.empty()) {
    if (blank(cell.front())) {
      cell.remove_prefix(1);
    } else if (blank(cell.back())) {
      cell.remove_suffix(1);
    } else if (cell.substr(0, 2) == no_break_space) {
      cell.remove_prefix(2);
    } else if (cell.size() > 2 && cell.substr(cell.size() - 2) == no_break_space) {
      cell.remove_suffix(2);
    } else {
      break;
    }
  }
  return cell;
}

class Scanner {
 public:
  Scanner(std::string_view text, char separator) : text_(text), separator_(separator) {}

  bool finished() const { return at_ >= text_.size(); }
  int line() const { return line_; }

  void read_row(std::vector<std::string_view>& cells) {
    cells.clear();
    unescaped_.clear();
    while (true) {
      at_ = after_blanks(at_);
      if (separator_ == ' ' && ends_line(at_)) break;
      const std::optional<std::string_view> quoted = read_quoted();
      cells.push_back(quoted ? *quoted : read_bare());
      if (ends_line(at_)) break;
      ++at_;
    }
    at_ += text_.substr(at_, 2) == "\r\n" ? 2 : 1;
    ++line_;
  }

 private:
  bool ends_line(std::size_t at) const {
    return at >= text_.size() || text_[at] == '\n' || text_[at] == '\r';
  }

  bool ends_cell(std::size_t at) const {
    return ends_line(at) || text_[at] == separator_ || (separator_ == ' ' && text_[at] == '\t');
  }

  std::size_t after_blanks(std::size_t at) const {
    while (at < text_.size()) {
      if (text_[at] == ' ' || (text_[at] == '\t' && separator_ != '\t')) {
        ++at;
      } else if (text_[at] == no_break_space[0] && text_.substr(at, 2) == no_break_space) {
        at += 2;
      } else {
        break;
      }
    }
    return at;
  }

  std::string_view read_bare() {
    const std::size_t start = at_;
    while (!ends_cell(at_)) ++at_;
    return trimmed(text_.substr(start, at_ - start));
  }

  std::optional<std::string_view> read_quoted() {
    if (finished() || text_[at_] != '"') return std::nullopt;
    std::size_t close = text_.find('"', at_ + 1);
    bool escapes = false;
    while (close != std::string_view::npos && text_.substr(close, 2) == "\"\"") {
      escapes = true;
      close = text_.find('"', close + 2);
    }
    if (close == std::string_view::npos) return std::nullopt;
    const std::size_t end = separator_ == ' ' ? close + 1 : after_blanks(close + 1);
    if (!ends_cell(end)) return std::nullopt;
    const std::string_view cell = text_.substr(at_ + 1, close - at_ - 1);
    line_ += static_cast<int>(std::count(cell.begin(), cell.end(), '\n'));
    at_ = end;
    if (!escapes) return trimmed(cell).empty() ? std::string_view() : cell;
    std::string& plain = unescaped_.emplace_back();
    for (std::size_t i = 0; i < cell.size(); i += cell[i] == '"' ? 2 : 1) plain += cell[i];
    return plain;
  }

  std::string_view text_;
  char separator_;
  std::size_t at_ = 0;
  int line_ = 1;
  std::deque<std::string> unescaped_;
};

}  // namespace

void scan_delimited(std::string_view text, char separator, const RowVisitor& visit,
                    const Interrupt& interrupt) {
  Scanner scanner(text, separator);
  std::vector<std::string_view> cells;
  while (!scanner.finished()) {
    const int line = scanner.line();
    if (line % 1024 == 0) interrupt();
    scanner.read_row(cells);
    const auto filled = [](std::string_view cell) { return !cell.empty(); };
    if (std::any_of(cells.begin(), cells.end(), filled)) visit(cells, line);
  }
}

}  // namespace trophodyn
