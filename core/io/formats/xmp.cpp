#include "core/io/formats/xmp.h"

#include <fmt/core.h>

#include <QXmlStreamReader>

namespace proxlens {
namespace {

constexpr const char* ownNamespace = "urn:proxlens:xmp:1";

}  // namespace

std::string xmlText(std::string_view text, bool attribute) {
  QString safe;
  for (const QChar letter : QString::fromUtf8(QByteArrayView(text))) {
    const char16_t code = letter.unicode();
    const bool blank = code == '\n' || code == '\t' || code == '\r';
    const bool markup = code == '<' || code == '>' || code == '&' || code == '\r';
    if (markup || (attribute && (blank || code == '"'))) {
      safe += QString("&#%1;").arg(int{code});
    } else {
      safe += (code < 0x20 && !blank) || code >= 0xfffe ? QChar::ReplacementCharacter : letter;
    }
  }
  return safe.toStdString();
}

std::string xmpPacket(const Metadata& metadata) {
  std::string cards;
  for (const std::string& card : metadata.fitsCards) cards += card + '\n';
  std::string fields;
  const auto add = [&](std::string_view name, std::string_view text) {
    if (text.empty()) return;
    fields += fmt::format("<proxlens:{0}>{1}</proxlens:{0}>\n", name, xmlText(text));
  };
  add("Recipe", metadata.provenance);
  add("FitsHeader", cards);
  add("RowOrder", metadata.bottomUp ? "BOTTOM-UP" : "");
  if (fields.empty()) return {};
  return fmt::format(
      "<x:xmpmeta xmlns:x=\"adobe:ns:meta/\">\n"
      "<rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\">\n"
      "<rdf:Description rdf:about=\"\" xmlns:proxlens=\"{}\">\n{}"
      "</rdf:Description>\n</rdf:RDF>\n</x:xmpmeta>",
      ownNamespace, fields);
}

void readXmpPacket(std::string_view packet, Metadata& metadata) {
  QXmlStreamReader xml(QByteArray(packet.data(), std::ssize(packet)));
  // A document type could declare entities that expand without bound.
  while (!xml.atEnd() && xml.readNext() != QXmlStreamReader::DTD) {
    if (!xml.isStartElement() || xml.namespaceUri() != QLatin1String(ownNamespace)) continue;
    const QString name = xml.name().toString();
    const QString text = xml.readElementText();
    if (name == "Recipe") metadata.provenance = text.toStdString();
    if (name == "RowOrder") metadata.bottomUp = text == "BOTTOM-UP";
    if (name != "FitsHeader") continue;
    for (const QString& card : text.split('\n', Qt::SkipEmptyParts)) {
      metadata.fitsCards.push_back(card.toStdString());
    }
  }
}

}  // namespace proxlens
