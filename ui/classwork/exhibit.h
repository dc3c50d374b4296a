#pragma once

#include <QColor>
#include <QString>
#include <vector>

namespace proxlens::ui {

// Pictures, plots and settings, frozen for a page to hand in. Every text is plain.
struct Exhibit {
  struct Figure {
    QString caption;
    QByteArray png;

    bool operator==(const Figure&) const = default;
  };
  // A run, or a method on a landscape.
  struct Row {
    QColor colour;
    QString name;
    QString outcome;
    QString settings;

    bool operator==(const Row&) const = default;
  };

  QString title;
  std::vector<Figure> figures;
  std::vector<Row> rows;

  bool operator==(const Exhibit&) const = default;
};

}  // namespace proxlens::ui
