#include "core/samples/stroke_font.h"

#include <map>

namespace proxlens {
namespace {

constexpr double glyphHeight = 8;
constexpr double letterGap = 2.6;
constexpr double spaceWidth = 3.5;
constexpr int curvePieces = 6;

// Each pair of digits is a point x, y with y from 0 at the top to 8. A space lifts the pen, and
// "~" marks the control point of a quadratic curve.
std::string_view outline(char character) {
  static const std::map<char, std::string_view> glyphs{
      {'A', "083068 1656"},
      {'B', "080030~5052~543404 34~5456~583808"},
      {'C', "61~5030~0004~0838~5867"},
      {'D', "080020~6064~682808"},
      {'E', "50000858 0444"},
      {'F', "500008 0444"},
      {'G', "61~5030~0004~0838~686535"},
      {'H', "0008 6068 0464"},
      {'I', "0008"},
      {'J', "4045~4828~0806"},
      {'K', "0008 5005 2358"},
      {'L', "000858"},
      {'M', "0800468088"},
      {'N', "08006860"},
      {'O', "30~0004~0838~6864~6030"},
      {'P', "080030~5052~543404"},
      {'Q', "30~0004~0838~6864~6030 4679"},
      {'R', "080030~5052~543404 2458"},
      {'S', "51~4020~0002~0324~5456~5838~1807"},
      {'T', "0060 3038"},
      {'U', "0005~0838~686560"},
      {'V', "003860"},
      {'W', "0028426880"},
      {'X', "0068 6008"},
      {'Y', "003460 3438"},
      {'Z', "00500858"},
      {'0', "20~0004~0828~4844~4020"},
      {'1', "022028"},
      {'2', "01~1020~4042~43240848"},
      {'3', "01~1020~4042~4424~4446~4828~1807"},
      {'4', "48400656"},
      {'5', "400003~4346~4828~1807"},
      {'6', "30~0005~0828~4846~4323~0305"},
      {'7', "005028"},
      {'8', "24~0402~0020~4042~4424~0406~0828~4846~4424"},
      {'9', "18~4843~4020~0002~0525~4543"},
      {'.', "0808"},
      {',', "1709"},
      {'-', "0434"},
  };
  const auto found = glyphs.find(character);
  return found == glyphs.end() ? std::string_view() : found->second;
}

Place takePoint(std::string_view& code) {
  const Place point(code[0] - '0', code[1] - '0');
  code.remove_prefix(2);
  return point;
}

std::vector<Place> takeStroke(std::string_view& code) {
  std::vector<Place> points;
  while (!code.empty() && code.front() != ' ') {
    if (code.front() != '~') {
      points.push_back(takePoint(code));
      continue;
    }
    code.remove_prefix(1);
    const Place from = points.back();
    const Place control = takePoint(code);
    const Place to = takePoint(code);
    for (int piece = 1; piece <= curvePieces; ++piece) {
      const double t = static_cast<double>(piece) / curvePieces;
      points.push_back((1 - t) * (1 - t) * from + 2 * t * (1 - t) * control + t * t * to);
    }
  }
  if (!code.empty()) code.remove_prefix(1);
  return points;
}

}  // namespace

Lettering letter(std::string_view text) {
  Lettering lettering;
  double left = 0;
  for (const char character : text) {
    std::string_view code = outline(character);
    double width = code.empty() ? spaceWidth : 0;
    while (!code.empty()) {
      for (Place& point : lettering.strokes.emplace_back(takeStroke(code))) {
        width = std::max(width, point.real());
        point = (point + left) / glyphHeight;
      }
    }
    lettering.width = (left + width) / glyphHeight;
    left += width + letterGap;
  }
  return lettering;
}

}  // namespace proxlens
