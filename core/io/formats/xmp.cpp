#include "core/io/formats/xmp.h"

#include <fmt/format.h>

#include <QXmlStreamReader>

#include "core/base/text.h"
#include "core/image/developer.h"

namespace proxlens {
namespace {

constexpr const char* ownNamespace = "urn:proxlens:xmp:1";

// Every number of a development, in the order that they are stored in.
std::vector<double*> numbersOf(Development& development) {
  std::vector<double*> numbers{&development.gain};
  for (double& gain : development.balance) numbers.push_back(&gain);
  for (double& entry : development.matrix) numbers.push_back(&entry);
  return numbers;
}

std::string developmentText(Development development) {
  std::string text;
  for (const double* number : numbersOf(development)) text += formatNumber(*number) + ' ';
  return text;
}

void readDevelopment(const QString& text, Metadata& metadata) {
  Development development;
  const std::vector<double*> numbers = numbersOf(development);
  const QStringList words = text.split(' ', Qt::SkipEmptyParts);
  if (words.size() != std::ssize(numbers)) return;
  for (qsizetype i = 0; i < words.size(); ++i)
    *numbers[i] = parseNumber(words[i].toStdString()).value_or(0);
  if (development.gain < 1) return;
  metadata.development = development;
  metadata.whiteLevel = sensorWhite;
}

// Whether a field of another program's holds what somebody typed or chose.
bool isAuthored(QStringView name) {
  for (const char16_t* field :
       {u"title", u"description", u"subject", u"creator", u"rights", u"Rating", u"Label"}) {
    if (name == QStringView(field)) return true;
  }
  return false;
}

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

std::string xmpPacket(const Metadata& metadata, bool turned) {
  std::string cards;
  for (const std::string& card : metadata.fitsCards) cards += card + '\n';
  std::string fields;
  const auto add = [&](std::string_view name, std::string_view text) {
    if (text.empty()) return;
    fields += fmt::format("<proxlens:{0}>{1}</proxlens:{0}>\n", name, xmlText(text));
  };
  add("Recipe", metadata.provenance);
  add("FitsHeader", cards);
  add("RowOrder", !metadata.bottomUp ? "" : turned ? "TURNED" : "BOTTOM-UP");
  add("FitsAxes", metadata.fitsAxes);
  if (metadata.development) add("Development", developmentText(*metadata.development));
  if (fields.empty()) return {};
  return fmt::format(
      "<x:xmpmeta xmlns:x=\"adobe:ns:meta/\">\n"
      "<rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\">\n"
      "<rdf:Description rdf:about=\"\" xmlns:proxlens=\"{}\">\n{}"
      "</rdf:Description>\n</rdf:RDF>\n</x:xmpmeta>",
      ownNamespace, fields);
}

bool readXmpPacket(std::string_view packet, Metadata& metadata) {
  QXmlStreamReader xml(QByteArray(packet.data(), std::ssize(packet)));
  bool turned = false;
  bool authored = false;
  // A document type could declare entities that expand without bound.
  while (!xml.atEnd() && xml.readNext() != QXmlStreamReader::DTD) {
    if (!xml.isStartElement()) continue;
    if (xml.namespaceUri() != QLatin1String(ownNamespace)) {
      authored = authored || isAuthored(xml.name());
      for (const QXmlStreamAttribute& field : xml.attributes())
        authored = authored || (isAuthored(field.name()) && field.value() != u"0");
      continue;
    }
    const QString name = xml.name().toString();
    const QString text = xml.readElementText();
    if (name == "Recipe") metadata.provenance = text.toStdString();
    if (name == "RowOrder") {
      turned = text == "TURNED";
      metadata.bottomUp = turned || text == "BOTTOM-UP";
    }
    if (name == "FitsAxes") metadata.fitsAxes = text.toStdString();
    if (name == "Development") readDevelopment(text, metadata);
    if (name != "FitsHeader") continue;
    for (const QString& card : text.split('\n', Qt::SkipEmptyParts)) {
      metadata.fitsCards.push_back(card.toStdString());
    }
  }
  if (authored) metadata.uncarried.emplace_back("the captions, keywords and credits in its XMP");
  return turned;
}

void readCopiedXmpPacket(std::string_view packet, Metadata& metadata) {
  if (!readXmpPacket(packet, metadata)) return;
  // The header's coordinates count the rows in the other order.
  metadata.bottomUp = false;
  metadata.fitsCards.clear();
}

}  // namespace proxlens
