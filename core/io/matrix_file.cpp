#include "core/io/matrix_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/text.h"
#include "core/io/formats/format.h"
#include "core/io/gzip.h"
#include "core/io/image_file.h"
#include "core/io/text_file.h"
#include "core/io/text_table.h"

namespace proxlens {
namespace {

using Rows = std::vector<TableRow>;

constexpr Index tableLimit = Index{16} << 20;

bool isNumber(const TableCell& cell) {
  return cell.number.has_value();
}

// Digits beside a sign or a space of another encoding. That is an error, and no label or note.
bool isGarbledNumber(const TableCell& cell) {
  const std::string& text = cell.text;
  return text.find("\ufffd") != std::string::npos &&
         text.find_first_of("0123456789") != std::string::npos &&
         text.find_first_not_of("0123456789.,+-eE \ufffd") == std::string::npos;
}

bool isMeantAsNumber(const TableCell& cell) {
  return isNumber(cell) || isGarbledNumber(cell);
}

bool isInteger(const TableCell& cell) {
  return isNumber(cell) && cell.text.find_first_not_of("0123456789") == std::string::npos;
}

// Whether the cells count up from 0 or 1, as the labels of pandas, R and ImageJ do.
bool countUp(std::span<const TableCell> cells) {
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (!isInteger(cells[i]) || *cells[i].number != std::min(*cells[0].number, 1.0) + i) {
      return false;
    }
  }
  return cells.size() > 1;
}

// Drops titles and notes, and returns the row just above the table. A row as wide as the table and
// mostly numbers stays, so that a slip in the first or the last is reported and not skipped.
TableRow keepTable(Rows& rows) {
  const auto numbers = [](const TableRow& row) {
    return std::ranges::count_if(row.cells, isMeantAsNumber);
  };
  if (rows.empty() || numbers(*std::ranges::max_element(rows, {}, numbers)) == 0) {
    throw InputError("it holds no table of numbers, and is not a picture in a known format.");
  }
  const TableRow fullest = *std::ranges::max_element(rows, {}, numbers);
  const auto belongs = [&](const TableRow& row) {
    const auto words = std::ranges::count_if(row.cells, [](const TableCell& cell) {
      return !cell.text.empty() && !isMeantAsNumber(cell);
    });
    return words == 0 ||
           (row.cells.size() == fullest.cells.size() && 2 * numbers(row) > numbers(fullest));
  };
  if (std::ranges::none_of(rows, belongs)) return {};
  while (!belongs(rows.back())) rows.pop_back();
  const auto first = std::ranges::find_if(rows, belongs);
  TableRow heading = first == rows.begin() ? TableRow{} : *(first - 1);
  rows.erase(rows.begin(), first);
  return heading;
}

void dropLabels(Rows& rows, TableRow heading, std::vector<std::string>& warnings) {
  const std::span<const TableCell> top = rows.front().cells;
  const bool fractions = std::ranges::any_of(
      rows, [](const TableRow& row) { return !std::ranges::all_of(row.cells, isInteger); });
  if (rows.size() > 1) {
    const bool corner = top[0].text.empty() && !rows[1].cells[0].text.empty();
    if ((corner && countUp(top.subspan(1))) || (fractions && countUp(top))) {
      heading = rows.front();
      warnings.push_back(fmt::format("Line {} was taken for column numbers.", heading.line));
      rows.erase(rows.begin());
    } else if (top.size() > 3 && countUp(top)) {
      warnings.push_back(fmt::format(
          "Line {} counts up and was read as values. Remove it if it is a heading.", rows[0].line));
    }
  }
  // Empty or worded columns on the left, and row numbers under an empty corner.
  std::size_t labels = 0;
  for (;; ++labels) {
    std::vector<TableCell> column;
    for (const TableRow& row : rows) {
      if (labels + 1 < row.cells.size()) column.push_back(row.cells[labels]);
    }
    const bool corner =
        heading.cells.size() == rows[0].cells.size() && heading.cells[0].text.empty();
    if (column.size() < rows.size()) break;
    if (std::ranges::any_of(column, isMeantAsNumber) && !(labels == 0 && corner && countUp(column)))
      break;
  }
  for (TableRow& row : rows) row.cells.erase(row.cells.begin(), row.cells.begin() + labels);
}

// Square blocks with empty lines or comments between them are the slices of a stack.
Index sliceCount(const Rows& rows) {
  const std::size_t side = rows.front().cells.size();
  if (side < 2 || rows.size() % side != 0) return 1;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if ((rows[i].line > rows[i - 1].line + 1) != (i % side == 0)) return 1;
  }
  return static_cast<Index>(rows.size() / side);
}

void checkRow(const TableRow& row, const TableRow& first) {
  for (const TableCell& cell : row.cells) {
    if (isNumber(cell)) continue;
    if (isGarbledNumber(cell)) {
      throw InputError(fmt::format(
          "line {} has a number that is not UTF-8 text. Save it with the encoding UTF-8.",
          row.line));
    }
    throw InputError(fmt::format(
        "line {} has {} where a number belongs. Correct it, or begin the line with # to skip it.",
        row.line, cell.text.empty() ? "an empty cell" : quotedName(cell.text.substr(0, 40))));
  }
  if (row.cells.size() != first.cells.size()) {
    throw InputError(
        fmt::format("line {} has {} numbers, but line {} has {}. Every row needs the same count.",
                    row.line, row.cells.size(), first.line, first.cells.size()));
  }
}

bool isText(ByteSource& bytes) {
  const std::string start = bytes.text(0, 32);
  return !start.empty() && !isGzip(start) && formatOfContent(bytes) == nullptr &&
         decodeText(bytes.text(0, 1024)).find('\0') == std::string::npos;
}

}  // namespace

Array<double> parseMatrix(std::string_view text, std::vector<std::string>* warnings) {
  std::vector<std::string> unheard;
  Rows rows = splitTable(text);
  const TableRow heading = keepTable(rows);
  dropLabels(rows, heading, warnings != nullptr ? *warnings : unheard);
  for (const TableRow& row : rows) checkRow(row, rows.front());
  const Index depth = sliceCount(rows);
  Array<double> matrix(Shape{std::ssize(rows.front().cells), std::ssize(rows) / depth, depth});
  double* value = matrix.data();
  for (const TableRow& row : rows) {
    for (const TableCell& cell : row.cells) *value++ = *cell.number;
  }
  return matrix;
}

Image readImageOrMatrix(const std::filesystem::path& path, std::vector<std::string>* warnings) {
  std::unique_ptr<ByteSource> bytes = openBytes(path);
  if (!isText(*bytes)) {
    // A table in UTF-16 without a byte-order mark is refused as text, and not as a picture.
    const std::string extension = lowerCase(path.extension().string());
    if ((extension == ".csv" || extension == ".tsv" || extension == ".txt") &&
        !isGzip(bytes->text(0, 3)) && formatOfContent(*bytes) == nullptr) {
      decodeWholeText(bytes->text(0, signatureBytes), quotedPath(path));
    }
    if (!bytes->path().empty()) return readImage(path, warnings);
    return decodeImage(bytes->text(0, bytes->size()), path.string());
  }
  try {
    if (bytes->size() > tableLimit) {
      throw InputError(fmt::format("it is too large: the limit for a table is {}. Save it as NPY.",
                                   describeBytes(tableLimit)));
    }
    return {.pixels = parseMatrix(decodeText(bytes->text(0, tableLimit)), warnings),
            .type = SampleType::float64};
  } catch (const InputError& error) {
    cannotRead(path.string(), error.what());
  }
}

bool isTable(const std::filesystem::path& path) {
  return isText(*openBytes(path));
}

}  // namespace proxlens
