#include <QFile>
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QTest>

#include "core/io/image_file.h"
#include "tests/support/checks.h"
#include "tests/support/paths.h"
#include "tests/support/solving.h"
#include "tests/support/suite.h"

using namespace proxlens;
using namespace proxlens::test;

namespace {

Case load(const QJsonObject& description) {
  const std::string stem = "tests/data/reference/" + description["name"].toString().toStdString();
  const QStringList words = description["options"].toString().split(' ');
  const auto option = [&](const char* name) {
    return words[words.indexOf(name) + 1].toStdString();
  };
  Array<double> psf = readImage(sourcePath(stem + ".psf.npy")).pixels;
  const double sum = std::accumulate(psf.begin(), psf.end(), 0.0);
  for (double& value : psf) value /= sum;
  return {
      readImage(sourcePath(stem + ".data.npy")).pixels, psf,
      modelOf(option("--noise"), option("--prior"), option("--constraint"), option("--boundary"))};
}

}  // namespace

// Eleven problems with the values of an independent NumPy implementation.
class ReferenceTest : public QObject {
  Q_OBJECT

 private slots:
  void initTestCase_data() {
    QTest::addColumn<QJsonObject>("description");
    QTest::addColumn<QJsonObject>("expected");
    QFile file(sourcePath("tests/data/reference/cases.json"));
    QVERIFY(file.open(QIODevice::ReadOnly));
    for (const auto description : QJsonDocument::fromJson(file.readAll()).array()) {
      QJsonArray methods = description.toObject()["methods"].toArray();
      methods.append(QJsonObject{{"method", "auto"}});
      for (const auto expected : methods) {
        QTest::addRow("%s/%s", qPrintable(description.toObject()["name"].toString()),
                      qPrintable(expected.toObject()["method"].toString()))
            << description.toObject() << expected.toObject();
      }
    }
  }

  void holds() {
    QFETCH_GLOBAL(QJsonObject, description);
    QFETCH_GLOBAL(QJsonObject, expected);
    const Case problem = load(description);
    const std::string method = expected["method"].toString().toStdString();
    const double optimum = description["optimum"].toDouble();
    const bool convex = problem.model.noise.offers(Capability::convex);
    const auto within = [&](double gap) {
      return optimum + (convex ? gap : 1e-3) * std::abs(optimum);
    };

    const QJsonArray first = expected["first_objectives"].toArray();
    forEachVectorTarget([&] {
      const Solved solved = solve<double>(problem, method, 8);
      for (int iteration = 0; iteration < first.size(); ++iteration) {
        const double error = solved.objectives.at(iteration) / first[iteration].toDouble() - 1;
        QVERIFY2(std::abs(error) < 1e-8,
                 qPrintable(QString("off by %1 at %2").arg(error).arg(iteration)));
      }
      QVERIFY(solve<float>(problem, method, 20000, within(1e-4)).least() <= within(1e-4));
    });

    const Solved solved = solve<double>(problem, method, 30000, within(1e-6));
    QVERIFY2(solved.least() <= within(1e-6), name(solved.outcome.reason).data());
    if (convex) QVERIFY(solved.least() >= within(-1e-6));
    if (const int guide = expected["iterations_to_1e-5"].toInt(); guide > 0) {
      const double target = optimum + 1e-5 * std::abs(optimum);
      const int iterations = solve<double>(problem, method, 30000, target).outcome.last.iteration;
      QVERIFY2(iterations <= 2 * guide, qPrintable(QString::number(iterations)));
    }
  }
};

PROXLENS_SUITE(ReferenceTest)
#include "reference_test.moc"
