// What holds no data: pixels under zero alpha, and regions of one value that touch the frame and
// end in a step, such as the borders that registration leaves. A dark background does not end in a
// step, since blur lets light fade into it. Partly covered pixels along such a border are outliers.
#include <fmt/format.h>

#include <array>
#include <map>
#include <span>

#include "core/estimate/flaws/flaw_kind.h"

namespace proxlens {
namespace {

// These are set by judgement, and not fitted.
constexpr Index leastRun = 12;  // Of equal pixels along the frame.
constexpr std::size_t mostFills = 3;
// Across a step the values change this many times as much as over the same distance beyond it.
constexpr double stepRatio = 3;
constexpr double leastStepShare = 0.55;  // Of a region's boundary.
// JPEG ripples in a bar by up to this many levels, on average over a line.
constexpr double lossyRipple = 6;

using Fill = std::array<double, 3>;  // The value of a region, in each colour.

// Which ends of a piece, along each axis, are those of the whole frame.
using Edges = std::array<std::array<bool, 2>, 3>;

// One slice of the channels that are restored together.
class Slice {
 public:
  Slice(const Image& image, Index first, Index z, const Edges& edges = {})
      : width(image.shape().width),
        height(image.shape().height),
        z(z),
        first(first),
        colours(image.colour ? 3 : 1),
        edges(edges),
        values_(image.pixels.row(0, z, first)),
        stride_(image.shape().voxels()) {}

  bool contains(Index x, Index y) const { return x >= 0 && y >= 0 && x < width && y < height; }
  Fill at(Index x, Index y) const {
    Fill pixel{};
    for (Index colour = 0; colour < colours; ++colour)
      pixel[colour] = values_[colour * stride_ + y * width + x];
    return pixel;
  }
  double distance(const Fill& a, const Fill& b) const {
    return (std::abs(a[0] - b[0]) + std::abs(a[1] - b[1]) + std::abs(a[2] - b[2])) / colours;
  }
  void add(Marks& marks, Span span) const {
    span.z = z;
    for (span.channel = first; span.channel < first + colours; ++span.channel)
      marks.push_back(span);
  }

  Index width, height, z, first, colours;
  Edges edges;

 private:
  const double* values_;
  Index stride_;
};

// Calls visit(x, y, place along that side) for each pixel of each side of the frame.
template <class Visit>
void alongFrame(const Slice& slice, const Visit& visit) {
  for (const int end : {0, 1}) {
    for (Index x = 0; x < slice.width && slice.edges[1][end]; ++x)
      visit(x, end * (slice.height - 1), x);
  }
  for (const int end : {0, 1}) {
    for (Index y = 0; y < slice.height && slice.edges[0][end]; ++y)
      visit(end * (slice.width - 1), y, y);
  }
}

// The values that run along the frame unchanged, the commonest first.
std::vector<Fill> fillsOf(const Slice& slice) {
  std::map<Fill, Index> lengths;
  Fill last{};
  Index run = 0;
  alongFrame(slice, [&](Index x, Index y, Index place) {
    const Fill pixel = slice.at(x, y);
    run = place > 0 && pixel == last ? run + 1 : 1;
    last = pixel;
    if (run >= leastRun && std::isfinite(pixel[0] + pixel[1] + pixel[2])) ++lengths[pixel];
  });
  std::vector<Fill> fills;
  fills.reserve(lengths.size());
  for (const auto& [fill, length] : lengths) fills.push_back(fill);
  std::ranges::stable_sort(fills, std::greater(), [&](const Fill& fill) { return lengths[fill]; });
  fills.resize(std::min(fills.size(), mostFills));
  return fills;
}

// The regions of one value in one slice.
class FilledRegions {
 public:
  FilledRegions(const Slice& slice, const Fill& fill, double leastStep)
      : slice_(slice), fill_(fill), leastStep_(leastStep), taken_(slice.width * slice.height) {}

  void findConnected(FlawMap& map) {
    alongFrame(slice_, [&](Index x, Index y, Index) {
      if (isFree(x, y)) keepIfStepped(flood(x, y), map);
    });
  }

  // Follows a border that a neighbouring piece has found into this one.
  void extend(const Span& known, FlawMap& map) {
    if (isFree(known.x, known.y)) keepIfStepped(flood(known.x, known.y), map, true);
  }

  // Compression leaves no value exact beside a step, so there only whole lines are taken.
  void findBars(FlawMap& map) {
    const auto barAt = [&](bool rows, bool fromEnd) {
      if (!slice_.edges[rows ? 1 : 0][fromEnd ? 1 : 0]) return Index{0};
      const Index lines = rows ? slice_.height : slice_.width;
      const Index length = rows ? slice_.width : slice_.height;
      for (Index count = 0; count < lines; ++count) {
        const Index line = fromEnd ? lines - 1 - count : count;
        double sum = 0;
        for (Index i = 0; i < length; ++i)
          sum += slice_.distance(rows ? slice_.at(i, line) : slice_.at(line, i), fill_);
        if (sum > lossyRipple * length) return count;
      }
      return Index{0};
    };
    const Index top = barAt(true, false), bottom = barAt(true, true);
    const Index left = barAt(false, false), right = barAt(false, true);
    Marks region;
    for (Index y = 0; y < slice_.height; ++y) {
      if (y < top || y >= slice_.height - bottom) {
        region.push_back(take(0, y, slice_.width));
        continue;
      }
      if (left > 0) region.push_back(take(0, y, left));
      if (right > 0) region.push_back(take(slice_.width - right, y, right));
    }
    keepIfStepped(region, map);
  }

 private:
  bool isTaken(Index x, Index y) const { return taken_[y * slice_.width + x] != 0; }
  bool isFree(Index x, Index y) const {
    return slice_.contains(x, y) && !isTaken(x, y) && slice_.at(x, y) == fill_;
  }
  Span take(Index x, Index y, Index length) {
    std::fill_n(&taken_[y * slice_.width + x], length, 1);
    return {.x = x, .y = y, .length = length};
  }

  Span takeRun(Index x, Index y) {
    Index end = x + 1;
    while (isFree(x - 1, y)) --x;
    while (isFree(end, y)) ++end;
    return take(x, y, end - x);
  }

  Marks flood(Index startX, Index startY) {
    Marks region{takeRun(startX, startY)};
    for (std::size_t next = 0; next < region.size(); ++next) {
      const Span span = region[next];
      for (const Index y : {span.y - 1, span.y + 1}) {
        for (Index x = span.x; x < span.x + span.length; ++x) {
          if (isFree(x, y)) region.push_back(takeRun(x, y));
        }
      }
    }
    return region;
  }

  struct Boundary {
    Index crossings = 0;
    Index steps = 0;
    Index flatBeyond = 0;
    Index partlyCovered = 0;
    Marks firstBeyond;
  };

  // Looks outwards from a pixel of the region. The first pixel beyond may be partly covered, so the
  // step is measured to the second.
  void cross(Index x, Index y, Index right, Index down, Boundary& boundary) const {
    if (!slice_.contains(x + 4 * right, y + 4 * down) || isTaken(x + right, y + down)) return;
    const auto beyond = [&](Index count) { return slice_.at(x + count * right, y + count * down); };
    const double step = slice_.distance(beyond(2), fill_);
    const double further = slice_.distance(beyond(4), beyond(2));
    if (!std::isfinite(step + further)) return;
    ++boundary.crossings;
    slice_.add(boundary.firstBeyond, {.x = x + right, .y = y + down});
    if (step <= stepRatio * further + leastStep_) return;
    ++boundary.steps;
    if (further == 0 && beyond(3) == beyond(2) && beyond(1) == beyond(2)) ++boundary.flatBeyond;
    if (slice_.distance(beyond(1), fill_) < 0.7 * step) ++boundary.partlyCovered;
  }

  void keepIfStepped(const Marks& region, FlawMap& map, bool known = false) const {
    if (!known && countOf(region) < leastRun) return;
    Boundary boundary;
    for (const Span& span : region) {
      cross(span.x, span.y, -1, 0, boundary);
      cross(span.x + span.length - 1, span.y, 1, 0, boundary);
      for (Index x = span.x; x < span.x + span.length; ++x) {
        cross(x, span.y, 0, -1, boundary);
        cross(x, span.y, 0, 1, boundary);
      }
    }
    // Where the other side is flat too, this is a drawing.
    if (!known &&
        (boundary.steps < leastRun / 2 || boundary.steps < leastStepShare * boundary.crossings ||
         boundary.flatBeyond > 0.7 * boundary.steps))
      return;
    for (const Span& span : region) slice_.add(map.missing, span);
    // An edge that was interpolated, as by a rotation, mixes the fill into the next pixels.
    if (boundary.partlyCovered > 0.2 * boundary.steps)
      map.outliers.insert(map.outliers.end(), boundary.firstBeyond.begin(),
                          boundary.firstBeyond.end());
  }

  const Slice& slice_;
  Fill fill_;
  double leastStep_;
  std::vector<char> taken_;
};

double shareOf(const Slice& slice, const Fill& fill) {
  Index count = 0;
  for (Index y = 0; y < slice.height; ++y) {
    for (Index x = 0; x < slice.width; ++x) count += slice.at(x, y) == fill ? 1 : 0;
  }
  return static_cast<double>(count) / static_cast<double>(slice.width * slice.height);
}

// Slices of one value at either end of a stack, where the next slice has that value only in a
// blank border.
void findBlankSlices(const Image& image, Index first, const Edges& edges, FlawMap& map) {
  const Index depth = image.shape().depth;
  for (const bool fromEnd : {false, true}) {
    if (!edges[2][fromEnd ? 1 : 0]) continue;
    const auto slice = [&](Index count) {
      return Slice(image, first, fromEnd ? depth - 1 - count : count);
    };
    const Fill fill = slice(0).at(0, 0);
    Index blank = 0;
    while (blank < depth && shareOf(slice(blank), fill) == 1) ++blank;
    if (blank == 0 || blank == depth) continue;
    const auto inNext = [&](const Span& span) {
      return span.z == slice(blank).z && span.channel == first;
    };
    if (shareOf(slice(blank), fill) > 0.01 && std::ranges::none_of(map.missing, inNext)) continue;
    for (Index count = 0; count < blank; ++count) {
      for (Index y = 0; y < image.shape().height; ++y)
        slice(count).add(map.missing, {.y = y, .length = image.shape().width});
    }
  }
}

FlawMap transparentIn(const Image& piece) {
  const Shape& shape = piece.alpha.shape();
  FlawMap map;
  for (Index line = 0; line < shape.height * shape.depth; ++line) {
    for (Index x = 0; x < shape.width; ++x) {
      const Index begin = x;
      while (x < shape.width && piece.alpha.row(line)[x] == 0) ++x;
      for (Index channel = 0; channel < piece.channels() && x > begin; ++channel)
        map.missing.push_back(
            {begin, line % shape.height, line / shape.height, channel, x - begin});
    }
  }
  return map;
}

// In one piece. `known` has the borders that its neighbours have found.
FlawMap bordersIn(const Image& image, const Edges& edges, const Marks& known) {
  // Rounding makes steps of a level or two out of a gentle slope.
  const double leastStep = image.metadata.lossy       ? 2 * lossyRipple
                           : integerRange(image.type) ? 2.5
                                                      : 0;
  FlawMap map;
  const Shape& shape = image.shape();
  for (Index first = 0; first < shape.channels; first += image.colour ? 3 : 1) {
    for (Index z = 0; z < shape.depth; ++z) {
      const Slice slice(image, first, z, edges);
      for (const Fill& fill : fillsOf(slice)) {
        FilledRegions regions(slice, fill, leastStep);
        image.metadata.lossy ? regions.findBars(map) : regions.findConnected(map);
      }
      std::map<Fill, FilledRegions> continued;
      for (const Span& span : known) {
        if (span.z != z || span.channel != first || image.metadata.lossy) continue;
        const Fill fill = slice.at(span.x, span.y);
        continued.try_emplace(fill, slice, fill, leastStep).first->second.extend(span, map);
      }
    }
    if (shape.depth > 1) findBlankSlices(image, first, edges, map);
  }
  return map;
}

FlawMap missingAt(PieceReader& picture, Index time) {
  const Shape& frame = picture.header().shape;
  std::vector<Region> pieces = picture.pieces();
  FlawMap borders, transparent;
  // A wide border reaches pieces that show neither the frame nor its step, so it is followed back.
  for (int pass = 0; pass < (pieces.size() > 1 && !borders.empty() ? 2 : 1); ++pass) {
    for (const Region& at : pieces) {
      const Measurements piece = picture.read(at, time);
      const Edges edges{{{at.x == 0, at.x + at.width == frame.width},
                         {at.y == 0, at.y + at.height == frame.height},
                         {at.z == 0, at.z + at.depth == frame.depth}}};
      borders.add(bordersIn(*piece.image, edges, borders.within(at, 0, frame.channels).missing),
                  at);
      if (pass == 0 && picture.header().alpha) transparent.add(transparentIn(*piece.image), at);
    }
    std::ranges::reverse(pieces);
  }
  // Some programs write a channel of zeros that they do not mean as alpha.
  if (countOf(transparent.missing) < frame.size()) borders.add(transparent);
  return borders;
}

FlawMap everyPixelOf(const Shape& frame) {
  FlawMap all;
  for (Index line = 0; line < frame.size() / frame.width; ++line) {
    const Index slice = line / frame.height;
    all.missing.push_back(
        {0, line % frame.height, slice % frame.depth, slice / frame.depth, frame.width});
  }
  return all;
}

std::optional<FoundFlaw> findMissing(const Inspection& frame) {
  const ImageHeader& header = frame.picture.header();
  FlawMap found;
  const std::span contrasts(frame.findings.contrasts);
  for (Index time = 0; time < header.timePoints; ++time) {
    const Index first = time * header.shape.channels;
    // A time point of one value, in a series whose others show something.
    const bool blank = std::ranges::max(contrasts.subspan(first, header.shape.channels)) == 0 &&
                       std::ranges::max(contrasts) > 0;
    found.add(blank ? everyPixelOf(header.shape) : missingAt(frame.picture, time), {}, first);
  }
  // A border lies around something.
  const Index marked = countOf(found.missing) + countOf(found.outliers);
  if (found.missing.empty() || marked >= header.shape.size() * header.timePoints)
    return std::nullopt;
  const double share = 100.0 * countOf(found.missing) / header.shape.size() / header.timePoints;
  return FoundFlaw{fmt::format("{:.2g} % of the picture holds no data: it is transparent, or a "
                               "border or a time point of one value.",
                               share),
                   std::move(found)};
}

}  // namespace

const FlawKind blankBorders{.key = "missing",
                            .label = "Leave out blank borders",
                            .help =
                                "Regions of one value that touch the frame and end in a step, "
                                "blank time points, and pixels under zero alpha.",
                            .remedy = "That part was left out of the fit, and kept as it is.",
                            .stage = FlawKind::Stage::beforeBlur,
                            .find = findMissing,
                            .marksPixels = true};

}  // namespace proxlens
