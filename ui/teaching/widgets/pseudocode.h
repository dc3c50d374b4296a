#pragma once

#include <QCoreApplication>
#include <QString>
#include <optional>
#include <vector>

#include "core/solvers/method.h"
#include "core/solvers/record.h"

namespace proxlens::ui {

// One line of an algorithm box. The formula is in Unicode, with scripts as in TeX. Where it has
// words, its mathematics stands between dollar signs. The value is rich text.
struct CodeLine {
  QString role;  // "Metric", "Steplength".
  QString formula;
  QString value;  // What it came to in this iteration; empty where there is nothing to say.
};

// What one iteration did, as far as the pseudocode shows it.
struct StepFacts {
  Record record;
  std::optional<double> objectiveBefore;
  std::vector<Trial> trials;
  std::optional<std::pair<double, double>> metricRange;
};

// The test of a search, which accepts when left ≤ right. Its sides are formulas without words.
struct SearchTest {
  QString step;  // What the search shrinks: α or λ.
  QString left;
  QString right;
};

// Writes out any method from its loop and rules, so a method built from parts has a box too.
class Pseudocode {
  Q_DECLARE_TR_FUNCTIONS(Pseudocode)

 public:
  // Without facts the lines have no values.
  explicit Pseudocode(const Method& method, std::optional<StepFacts> facts = {});

  const std::vector<CodeLine>& lines() const { return lines_; }
  // Nothing where every step is taken untested.
  const std::optional<SearchTest>& test() const { return test_; }

 private:
  void writeDirection();
  void writeExtrapolation();
  void writeQuasiNewton();
  void writeChambollePock();
  void writePidSplit();
  void writeWiener();
  void writeFourierConjugate();
  void writeHeavyBall();
  void writeConjugateGradients();
  void writeCgls();
  void writeNewton();
  void writeSubgradient();
  void writeAdmm();
  void writeTruncatedSvd();

  void writeInertia();
  void writeMetric(const QString& at);
  void writeSteplength();
  void writeForwardBackward(const QString& at);
  void writeSearch(const QString& from);
  void writeUpdate(const QString& formula);

  void add(const QString& role, const QString& formula, const QString& value = {});
  QString innerWork() const;
  QString metricRange(const QString& prefix = {}) const;
  bool searchesAlongDirection() const;
  bool scaled() const { return method_.metric.kind != MetricRule::Kind::identity; }

  Method method_;
  bool known_;
  StepFacts facts_;
  std::vector<CodeLine> lines_;
  std::optional<SearchTest> test_;
};

}  // namespace proxlens::ui
