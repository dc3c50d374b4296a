#include "ui/typeset/math_spans.h"

namespace proxlens::ui {
namespace {

qsizetype runOf(const QString& text, qsizetype at) {
  qsizetype end = at;
  while (end < text.size() && text[end] == text[at]) ++end;
  return end - at;
}

bool endsParagraph(const QString& text, qsizetype at) {
  if (text[at] != '\n') return false;
  while (++at < text.size() && (text[at] == ' ' || text[at] == '\t')) continue;
  return at == text.size() || text[at] == '\n';
}

// The length of the code that these backticks open, or of the backticks where they open none.
qsizetype lengthOfCode(const QString& text, qsizetype start) {
  const qsizetype ticks = runOf(text, start);
  for (qsizetype at = start + ticks; at < text.size();) {
    if (ticks < 3 && endsParagraph(text, at)) break;
    const qsizetype run = text[at] == '`' ? runOf(text, at) : 0;
    if (run == ticks) return at + run - start;
    at += std::max<qsizetype>(run, 1);
  }
  return ticks;
}

// Where the dollar signs are that close a formula which begins here; -1 where it is none.
qsizetype endOfMath(const QString& text, qsizetype start, bool display) {
  if (start == text.size() || (!display && text[start].isSpace())) return -1;
  // Bounded, so that a text of many lone dollar signs is still read in a moment.
  qsizetype stop = std::min<qsizetype>(text.size(), start + 4000);
  qsizetype first = -1;  // It closes a formula whose braces never do, for KaTeX to name that fault.
  int braces = 0;
  for (qsizetype at = start; at < stop && !endsParagraph(text, at); ++at) {
    const QChar letter = text[at];
    const QChar next = at + 1 < text.size() ? text[at + 1] : QChar();
    if (letter == '\\') ++at;
    braces += letter == '{' ? 1 : letter == '}' ? -1 : 0;
    if (letter != '$' || (display && next != '$')) continue;
    const bool closes = at > start && (display || (!text[at - 1].isSpace() && !next.isDigit()));
    // Only \text{…} may hold dollar signs of its own.
    if (display || braces <= 0 || !QStringView(text).mid(start, at - start).contains(u"\\text"))
      return closes ? at : first;
    if (closes && first < 0) first = at;
    stop = std::min(stop, at + 200);
  }
  return first;
}

}  // namespace

std::vector<MathSpan> splitAtMath(const QString& text, bool markdown) {
  std::vector<MathSpan> spans(1);
  for (qsizetype at = 0; at < text.size();) {
    qsizetype length = 1;
    if (text[at] == '\\' && (markdown || text.mid(at + 1, 1) == "$")) {
      markdown ? ++length : ++at;
    } else if (text[at] == '`' && markdown) {
      length = lengthOfCode(text, at);
    } else if (text[at] == '$') {
      const bool display = text.mid(at, 2) == "$$";
      length = display ? 2 : 1;
      if (const qsizetype end = endOfMath(text, at + length, display); end >= 0) {
        spans.push_back({display ? MathSpan::Kind::displayMath : MathSpan::Kind::inlineMath,
                         text.mid(at + length, end - at - length)});
        spans.emplace_back();
        at = end + length;
        continue;
      }
    }
    spans.back().text += text.mid(at, length);
    at += length;
  }
  return spans;
}

}  // namespace proxlens::ui
