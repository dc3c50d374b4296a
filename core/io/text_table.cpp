#include "core/io/text_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/array/shape.h"
#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/text.h"

namespace proxlens {
namespace {

constexpr auto none = std::string::npos;
constexpr std::string_view digits = "0123456789";
// These begin a row, and must not pass for comments.
constexpr std::string_view spreadsheetErrors[] = {"#N/A",  "#DIV/0!", "#NUM!",
                                                  "#REF!", "#VALUE!", "#NAME?"};

struct Line {
  int number;
  std::string text;
};

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = 0; (at = text.find(from)) != none; text.remove_prefix(at + from.size())) {
    result.append(text.substr(0, at)).append(to);
  }
  return result.append(text);
}

// Without brackets, and without a comment at its end if it `hasComments`. Quoted text stays whole.
std::string withoutAsides(std::string_view line, bool hasComments) {
  std::string kept;
  bool quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    quoted = quoted != (line[i] == '"');
    if (!quoted && hasComments && line.substr(i, 2) == " #") break;
    if (quoted || (line[i] != '[' && line[i] != ']')) kept += line[i];
  }
  return kept;
}

// Without comments, the brackets and row ends of MATLAB and NumPy, and typographic marks.
std::vector<Line> plainLines(std::string_view original) {
  std::string whole(original);
  for (const auto& [from, to] : {std::pair{"\u2212", "-"},
                                 {"\u00a0", " "},
                                 {"\u202f", " "},
                                 {"\u200b", ""},
                                 {"\u201c", "\""},
                                 {"\u201d", "\""}}) {
    whole = replaced(whole, from, to);
  }
  std::vector<Line> lines;
  std::string_view rest = whole;
  for (int number = 1; !rest.empty(); ++number) {
    std::string_view text = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(text.size() + 1, rest.size()));
    const auto opens = [&](std::string_view mark) { return trimmed(text).starts_with(mark); };
    const bool hasComments = std::ranges::none_of(spreadsheetErrors, opens);
    const std::string kept = hasComments && opens("#") ? "" : withoutAsides(text, hasComments);
    text = kept;
    text = text.substr(0, text.find_last_not_of(" \t,;") + 1);
    const bool comment = opens("%") || opens("//");
    if (!text.empty() && !comment) lines.push_back({number, std::string(text)});
  }
  return lines;
}

// A space as the separator stands for any run of blanks.
std::vector<TableCell> splitLine(std::string_view text, char separator) {
  std::vector<TableCell> cells(1);
  bool quoted = false;
  char before = 0;
  for (const char letter : text) {
    const bool doubled = std::exchange(before, letter) == '"' && !quoted;
    if (letter == '"') {
      if (doubled) cells.back().text += letter;
      quoted = !quoted;
    } else if (quoted || (letter != separator && (separator != ' ' || letter != '\t'))) {
      cells.back().text += letter;
    } else if (separator != ' ' || !cells.back().text.empty()) {
      cells.emplace_back();
    }
  }
  for (TableCell& cell : cells) cell.text = std::string(trimmed(cell.text));
  while (!cells.empty() && cells.back().text.empty()) cells.pop_back();
  return cells;
}

bool looksNumeric(const TableCell& cell) {
  return cell.text.find_first_of(digits) != none &&
         cell.text.find_first_not_of("0123456789+-.,eE") == none && !cell.text.ends_with(',');
}

// The separator that splits the most lines into numbers; the first such on a tie. The comma comes
// last, since it may be a decimal mark.
char separatorOf(const std::vector<Line>& lines) {
  char best = ',';
  Index mostLines = 0;
  for (const char separator : {';', '\t', '|', ' ', ','}) {
    const Index parted = std::ranges::count_if(lines, [&](const Line& line) {
      std::vector<TableCell> cells = splitLine(line.text, separator);
      std::erase_if(cells, [](const TableCell& cell) { return cell.text.empty(); });
      const Index numbers = std::ranges::count_if(cells, looksNumeric);
      // A label may lead the row.
      return numbers > 1 && numbers == std::ssize(cells) - (looksNumeric(cells.front()) ? 0 : 1);
    });
    if (parted > mostLines) best = separator;
    mostLines = std::max(mostLines, parted);
  }
  return best;
}

// As in 1,234 and 12,345,678.9.
bool groupsThousands(std::string_view text, char mark) {
  text = text.substr(0, text.find(mark == ',' ? '.' : ','));
  if (text.starts_with('-')) text.remove_prefix(1);
  if (text.size() < 5 || text.size() % 4 == 0 || text.front() == '0') return false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if ((text.size() - i) % 4 == 0 ? text[i] != mark : digits.find(text[i]) == none) return false;
  }
  return true;
}

[[noreturn]] void ambiguous(int line, std::string_view text, std::string_view other) {
  throw InputError(fmt::format(
      "line {} is ambiguous: a comma in {} may be a decimal comma or {}. Save it with decimal "
      "points, or with semicolons between the cells.",
      line, quotedName(text.substr(0, 40)), other));
}

char decimalMarkOf(const std::vector<TableRow>& rows, char separator) {
  bool integers = false;
  // The first cells whose comma, and whose point, might mark thousands.
  std::optional<std::pair<int, std::string_view>> comma;
  std::optional<std::pair<int, std::string_view>> point;
  bool provenPoints = false;
  for (const TableRow& row : rows) {
    if (2 * std::ranges::count_if(row.cells, looksNumeric) <= std::ssize(row.cells)) continue;
    for (const TableCell& cell : row.cells) {
      if (!looksNumeric(cell)) continue;
      const std::string& text = cell.text;
      integers = integers || text.find_first_of(".,") == none;
      if (text.find('.') != none) {
        provenPoints = provenPoints || !groupsThousands(text, '.');
        if (!point) point = {row.line, text};
      }
      if (text.find(',') == none) continue;
      if (!groupsThousands(text, ',')) return ',';
      if (!comma) comma = {row.line, text};
    }
  }
  // Semicolons come from the places that write 1.400 for fourteen hundred.
  if (separator == ';' && point && integers && !provenPoints) {
    throw InputError(fmt::format(
        "line {} is ambiguous: the point in {} may be a decimal point or mark thousands. Save it "
        "without marks for thousands, or with commas between the cells.",
        point->first, quotedName(point->second)));
  }
  if (!comma || point) return '.';
  if (separator != ';') ambiguous(comma->first, comma->second, "mark thousands");
  return ',';
}

std::optional<double> numberOf(std::string text, char decimalMark) {
  const char groupMark = decimalMark == ',' ? '.' : ',';
  if (groupsThousands(text, groupMark)) std::erase(text, groupMark);
  if (decimalMark == ',') std::ranges::replace(text, ',', '.');
  return parseNumber(text);
}

// Rows of bare integers such as 0,25,0,5 may be decimal numbers cut in two.
void checkCommasSeparate(const std::vector<Line>& lines, const std::vector<TableRow>& rows) {
  const Line* doubtful = nullptr;
  bool pairs = true;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const std::vector<TableCell>& cells = rows[i].cells;
    if (cells.empty() || !std::ranges::all_of(cells, looksNumeric)) continue;
    if (lines[i].text.find_first_of(". \"") != none) return;
    for (std::size_t j = 0; j < cells.size(); ++j) {
      const std::string& text = cells[j].text;
      if (j > 0 && text.size() > 1 && text[0] == '0') {
        ambiguous(lines[i].number, lines[i].text, "part two cells");
      }
      pairs =
          pairs && (cells.size() <= 2 || (cells.size() % 2 == 0 && (j % 2 == 1 || text == "0")));
      if (j % 2 == 1 && text != "0" && doubtful == nullptr) doubtful = &lines[i];
    }
  }
  if (pairs && doubtful != nullptr) ambiguous(doubtful->number, doubtful->text, "part two cells");
}

}  // namespace

std::vector<TableRow> splitTable(std::string_view text) {
  const std::vector<Line> lines = plainLines(text);
  const char separator = separatorOf(lines);
  std::vector<TableRow> rows;
  rows.reserve(lines.size());
  for (const Line& line : lines) rows.push_back({line.number, splitLine(line.text, separator)});
  if (separator == ',') checkCommasSeparate(lines, rows);
  std::erase_if(rows, [](const TableRow& row) { return row.cells.empty(); });
  const char decimalMark = decimalMarkOf(rows, separator);
  for (TableRow& row : rows) {
    for (TableCell& cell : row.cells) cell.number = numberOf(cell.text, decimalMark);
  }
  return rows;
}

}  // namespace proxlens
