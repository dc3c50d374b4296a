#include "ui/typeset/katex_boxes.h"

#include <QHash>
#include <QPen>
#include <QXmlStreamReader>
#include <algorithm>
#include <array>
#include <optional>

#include "core/base/error.h"
#include "ui/typeset/katex_glyphs.h"
#include "ui/typeset/svg_path.h"

namespace proxlens::ui {
namespace {

constexpr double outlineUnits = MathBox::Shape::unitsPerEm;

// An element of KaTeX's HTML.
struct Element {
  QString tag;
  QStringList classes;
  QHash<QString, QString> values;  // Its attributes and its style.
  QString text;
  std::vector<Element> children;

  bool is(const char* name) const { return classes.contains(QLatin1String(name)); }
  bool isAny(std::initializer_list<const char*> names) const {
    return std::ranges::any_of(names, [this](const char* name) { return is(name); });
  }
  // In its own ems.
  double length(const char* key) const {
    return std::clamp(values.value(key).remove("em").toDouble(), -1e3, 1e3);
  }
  const Element& child(std::size_t index) const {
    static const Element none;
    return index < children.size() ? children[index] : none;
  }
};

Element readElement(QXmlStreamReader& xml, int depth) {
  if (depth > 150) throw InputError("It is nested too deeply");
  Element element{xml.name().toString()};
  for (const QXmlStreamAttribute& attribute : xml.attributes())
    element.values[attribute.name().toString()] = attribute.value().toString();
  element.classes = element.values.take("class").split(' ');
  if (element.tag == "svg") element.values.remove("width");  // The style sheet overrides it.
  for (const QString& rule : element.values.take("style").split(';', Qt::SkipEmptyParts))
    element.values[rule.section(':', 0, 0)] = rule.section(':', 1);
  while (xml.readNext() != QXmlStreamReader::EndElement) {
    if (xml.hasError()) throw InputError("It has a character that cannot be shown");
    if (xml.isStartElement()) element.children.push_back(readElement(xml, depth + 1));
    if (xml.isCharacters()) element.text += xml.text();
  }
  return element;
}

// What an element hands down to those inside it.
struct Inherited {
  KatexFace face;
  QColor colour;
  double alignment = 0;  // Of the rows of a stack: 0 is left, and 1 is right.
  double room = 0;       // The width that 100% stands for.

  Inherited inside(const Element& element) const {
    Inherited style = *this;
    for (const QString& name : element.classes) {
      style.face.apply(name);
      if (element.is("delimsizing") && name.startsWith("size"))
        style.face.family = 'S' + name.mid(1);
    }
    if (element.values.contains("color")) style.colour = QColor(element.values["color"]);
    if (element.isAny({"msupsub", "svg-align", "col-align-l"})) style.alignment = 0;
    if (element.isAny(
            {"mfrac", "op-limits", "accent", "col-align-c", "mover", "munder", "x-arrow"}))
      style.alignment = 0.5;
    if (element.is("col-align-r")) style.alignment = 1;
    return style;
  }
};

// From classes such as "sizing reset-size6 size3".
double magnificationOf(const Element& element) {
  constexpr std::array sizes{0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.2, 1.44, 1.728, 2.074, 2.488};
  double factor = 1;
  for (const QString& name : element.classes) {
    const int size = name.section("size", 1).toInt();
    if (!element.is("sizing") || size < 1 || size > std::ssize(sizes)) continue;
    factor *= name.startsWith("reset") ? 1 / sizes[size - 1] : sizes[size - 1];
  }
  return factor;
}

void addOutline(MathBox& box, const QPainterPath& outline, const QColor& colour) {
  const QRectF ink = outline.controlPointRect();
  if (outline.isEmpty()) return;
  box.shapes.push_back({outline, {}, 1, colour});
  box.height = std::max(box.height, -ink.top() / outlineUnits);
  box.depth = std::max(box.depth, ink.bottom() / outlineUnits);
}

// Standing on the baseline, or `lift` above it.
void addRule(MathBox& box, double x, double width, double height, const QColor& colour,
             double lift = 0) {
  QPainterPath outline;
  outline.addRect(
      QRectF(QPointF(x, -lift - height) * outlineUnits, QSizeF(width, height) * outlineUnits));
  addOutline(box, outline, colour);
}

// Roots, braces, arrows and wide accents: a very wide drawing, of which one end shows.
MathBox layOutDrawing(const Element& svg, const Inherited& style) {
  const double width = outlineUnits * (svg.length("width") > 0 ? svg.length("width") : style.room);
  const double height = outlineUnits * svg.length("height");
  const QStringList view = svg.values["viewBox"].split(' ');
  const QString fit = svg.values["preserveAspectRatio"];
  const double viewWidth = std::max(1.0, view.value(2).toDouble());
  double scaleX = width / viewWidth;
  double scaleY = height / std::max(1.0, view.value(3).toDouble());
  const bool sliced = fit.endsWith("slice");
  if (fit != "none") scaleX = scaleY = sliced ? std::max(scaleX, scaleY) : std::min(scaleX, scaleY);
  const double anchor = fit.startsWith("xMax") ? 1 : fit.startsWith("xMid") ? 0.5 : 0;
  const QTransform toBox(scaleX, 0, 0, scaleY, anchor * (width - scaleX * viewWidth), -height);
  QPainterPath frame;
  frame.addRect(0, -height, width, height);

  MathBox box;
  if (width <= 0) return box;
  for (const Element& part : svg.children) {
    QPainterPath outline = toBox.map(pathFromSvg(part.values["d"]));
    if (part.tag == "line") {  // From corner to corner, as \cancel draws it.
      const bool rises = part.values["y1"] != "0";
      QPainterPath line({0, rises ? 0 : -height});
      line.lineTo(width, rises ? -height : 0);
      outline = QPainterPathStroker(QPen(Qt::black, outlineUnits * part.length("stroke-width")))
                    .createStroke(line);
    }
    addOutline(box, sliced ? outline.intersected(frame) : outline, style.colour);
  }
  return box;
}

void addBorders(MathBox& box, const Element& element, const Inherited& style) {
  const QColor& colour = style.colour;
  const double height = element.length("height");
  if (element.isAny({"frac-line", "overline-line", "underline-line", "hline", "hdashline"})) {
    addRule(box, 0, style.room, element.length("border-bottom-width"), colour);
  } else if (element.is("sout")) {
    addRule(box, 0, style.room, 0.08, colour);
  } else if (element.is("rule")) {
    box.width = element.length("border-right-width");
    addRule(box, 0, box.width, element.length("border-top-width"), colour);
  } else if (element.is("vertical-separator")) {
    addRule(box, -0.02, 0.04, height, colour);
  } else if (element.isAny({"fbox", "fcolorbox"})) {
    constexpr double line = 0.04;
    for (const double x : {0.0, style.room - line}) addRule(box, x, line, height, colour);
    for (const double y : {0.0, height - line}) addRule(box, 0, style.room, line, colour, y);
  }
}

// Whether it draws something as wide as the stack that it is in.
bool stretches(const Element& element) {
  if (element.is("vlist-t")) return false;
  return element.tag == "svg" || element.is("stretchy") ||
         element.values.contains("border-bottom-width") ||
         std::ranges::any_of(element.children, stretches);
}

MathBox layOutElement(const Element& element, const Inherited& outer);

// Fractions, scripts, accents and the columns of arrays are all stacks of rows. Each row has a
// strut and its content, and is shifted down from where that strut would put it.
MathBox layOutStack(const Element& table, const Inherited& style) {
  const std::vector<Element>& rows = table.child(0).child(0).children;
  const auto margins = [](const Element& row) {
    return row.length("margin-left") + row.length("margin-right");
  };
  const auto content = [&](const Element& row, double room) {
    Inherited inner = style.inside(row);
    inner.room = room;
    return layOutElement(row.child(1), inner);
  };
  MathBox stack;
  std::vector<MathBox> boxes;
  for (const Element& row : rows) {
    stack.width = std::max(stack.width, boxes.emplace_back(content(row, 0)).width + margins(row));
  }
  for (std::size_t index = 0; index < rows.size(); ++index) {
    const Element& row = rows[index];
    const double room = stack.width - margins(row);
    // A narrow accent is a drawing too, but has a width of its own.
    const bool fills = stretches(row) && !row.child(1).is("accent-body") &&
                       !row.child(1).isAny({"mord", "sizing", "boxpad"});
    const double slack = fills ? 0 : room - boxes[index].width;
    stack.place(fills ? content(row, room) : boxes[index],
                {row.length("margin-left") + style.inside(row).alignment * slack,
                 row.length("top") + row.child(0).length("height")});
  }
  return stack;
}

// The space on each side that the style sheet gives to a class.
std::pair<double, double> paddingOf(const Element& element) {
  if (element.is("nulldelimiter")) return {0.12, 0};
  if (element.is("root")) return {0.2778, -0.5556};
  if (element.is("x-arrow-pad")) return {0.5, 0.5};
  if (element.is("boxpad")) return {0.3, 0.3};
  if (element.is("cancel-pad")) return {0.2, 0.2};
  if (element.is("cancel-lap")) return {-0.2, -0.2};
  return {};
}

MathBox layOutElement(const Element& element, const Inherited& outer) {
  Inherited style = outer.inside(element);
  if (element.tag == "svg") return layOutDrawing(element, style);
  if (element.is("vlist-t")) return layOutStack(element, style);

  // The parts of a stretched brace or arrow each take a share of the room.
  const double share = element.isAny({"halfarrow-left", "halfarrow-right", "brace-center"}) ? 0.502
                       : element.isAny({"brace-left", "brace-right"})                       ? 0.251
                                                                                            : 1;
  double shift = element.isAny({"halfarrow-right", "brace-right"}) ? (1 - share) * style.room
                 : element.is("brace-center")                      ? 0.25 * style.room
                                                                   : 0;
  style.room = element.length("width") > 0 ? element.length("width") : share * style.room;

  MathBox inner = katexText(element.text, style.face, style.colour);
  for (const Element& child : element.children) inner.append(layOutElement(child, style));
  addBorders(inner, element, style);
  if (element.is("strut")) inner.height = element.length("height");
  if (element.values.contains("width")) inner.width = element.length("width");
  inner.width = element.values.contains("min-width") ? element.length("min-width") : inner.width;
  shift -= element.is("llap") ? inner.width : element.is("clap") ? inner.width / 2 : 0;
  if (element.isAny({"llap", "clap", "rlap", "thinbox"}) ||
      (element.is("accent-body") && !element.is("accent-full"))) {
    inner.width = 0;
  }

  auto [left, right] = paddingOf(element);
  left += element.length("margin-left") + element.length("padding-left");
  right += element.length("margin-right");
  const QPointF origin(
      left + shift + element.length("left"),
      element.length("top") - element.length("bottom") - element.length("vertical-align"));
  const double scale = magnificationOf(element);
  MathBox box{.width = scale * (left + inner.width + right)};
  box.place(inner, scale * origin, scale);
  return box;
}

// Gathers the outermost atoms of a formula into pieces. No piece ends inside brackets or bars.
class PieceCutter {
 public:
  void add(const Element& atom) {
    using Break = Typeset::Break;
    const MathBox box = layOutElement(atom, {});
    if (atom.isAny({"newline", "tag"})) {
      open_ = 0;
      inBars_ = false;
      pending_ = atom.is("tag") ? Break::space : Break::forced;
      gap_ = 1;
      if (atom.is("newline")) return;
    } else if (atom.is("mspace") && !pieces_.empty()) {
      gap_ += box.width;
      if (box.width >= 1) pending_ = Break::space;
      return;
    } else if (atom.is("strut")) {
      return;
    }
    const bool sum = atom.is("mbin") && (atom.text == "+" || atom.text == u"−");
    if (!pending_ && gap_ > 0 && (atom.is("mrel") || sum))
      pending_ = sum ? Break::term : Break::relation;
    if (pieces_.empty() || (pending_ && open_ == 0 && !inBars_)) {
      pieces_.push_back({.before = pending_.value_or(Break::term), .gap = gap_});
    } else {
      pieces_.back().box.width += gap_;
    }
    pieces_.back().box.append(box);
    pending_.reset();
    gap_ = 0;
    open_ = std::max(0, open_ + (atom.is("mopen") ? 1 : atom.is("mclose") ? -1 : 0));
    // A bar that bears a script is the first thing inside its atom.
    const QString& sign = atom.text.isEmpty() ? atom.child(0).text : atom.text;
    if (atom.is("mord") && (sign.count(u'∥') + sign.count(u'∣')) % 2 == 1) inBars_ = !inBars_;
  }

  const std::vector<Typeset::Piece>& pieces() const { return pieces_; }

 private:
  std::vector<Typeset::Piece> pieces_;
  std::optional<Typeset::Break> pending_;
  double gap_ = 0;
  int open_ = 0;
  bool inBars_ = false;
};

}  // namespace

std::vector<Typeset::Piece> layOutKatex(const QByteArray& html) {
  if (html.size() > 1 << 20) throw InputError("It is too large");
  QXmlStreamReader xml(html);
  xml.readNextStartElement();
  const Element root = readElement(xml, 0);
  PieceCutter cutter;
  for (const Element& part : (root.is("katex") ? root : root.child(0)).child(0).children) {
    if (!part.is("base")) {
      cutter.add(part);
      continue;
    }
    for (const Element& atom : part.children) cutter.add(atom);
  }
  return cutter.pieces();
}

}  // namespace proxlens::ui
