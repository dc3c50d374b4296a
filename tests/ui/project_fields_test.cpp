// Projects whose archive is sound, and whose fields are not.
#include <zlib.h>

#include <QTest>
#include <cstring>
#include <random>

#include "core/base/error.h"
#include "core/io/atomic_file.h"
#include "core/io/image_file.h"
#include "tests/support/manifest_changes.h"
#include "tests/support/paths.h"
#include "tests/support/suite.h"
#include "tests/ui/support/fixtures.h"
#include "ui/project/project.h"
#include "ui/project/version_2.h"
#include "ui/workbench/file_dialogs.h"

using namespace proxlens;
using namespace proxlens::test;
using namespace proxlens::ui;

namespace {

using Json = nlohmann::json;
using Parts = std::map<std::string, std::string>;

// A cropped region, an estimated blur with its candidates, a sweep, a race and a reference.
Parts fullProject() {
  WindowDriver driver;
  Session& session = driver.session();
  driver.trigger("live");
  Image picture = softBlocks({96, 80});
  picture.type = SampleType::uint8;
  driver.openFile("blocks.png", picture);
  session.setRecipe(recipeOf("--psf auto --prior hs --iterations 8"));
  driver.trigger("sweep");
  driver.waitUntil([&] { return session.studies().sweep().has_value(); });
  driver.trigger("compare");
  driver.waitUntil([&] { return !session.studies().running(); });
  session.setRecipe(recipeOf("--psf auto --prior hs --iterations 8 --region 8,8,80,64 --crop"));
  driver.trigger("run");
  driver.waitUntilIdle();
  const Project project = session.project(true);
  require(project.estimate && project.sweep && project.race,
          "a part is missing: " + driver.warning());
  Parts parts;
  for (const ZipEntry& entry : entriesOf(project)) parts[entry.name] = entry.bytes();
  return parts;
}

std::string archiveOf(const Parts& parts, const std::string& manifest) {
  std::vector<ZipEntry> entries;
  for (const auto& part : parts)
    entries.push_back(
        {part.first, [&] { return part.first == manifestName ? manifest : part.second; }});
  MemoryBytes bytes;
  writeZip(entries, bytes);
  return bytes.bytes();
}

// Empty where it opens.
QString refusalOf(const std::string& archive) {
  MemoryBytes bytes(archive);
  try {
    readProject(bytes, "changed");
  } catch (const InputError& error) {
    return error.what();
  }
  return {};
}

// Opens it, shows each page and each run, and saves the picture and the project.
void use(WindowDriver& driver, const std::string& archive) {
  Session& session = driver.session();
  writeFile(toPath(driver.path("changed.proxlens")), archive, true);
  driver.start(driver.path("changed.proxlens"));
  driver.waitUntilIdle();
  for (const char* page : {"sweeps", "race", "frame", "photo", "picture"}) {
    if (QWidget* shown = driver.workbench().showPage(page)) shown->grab();
  }
  for (std::size_t index = 0; index < session.runs().all().size(); ++index) {
    session.selectRun(session.runs().all()[index].number);
    driver.waitUntilIdle();
  }
  driver.window().grab();
  const Run* run = session.runs().selected();
  if (run != nullptr && run->subject.truth == session.editor().subject().truth) {
    const Recipe recipe = run->result->recipe;
    const Array<double> pixels = run->result->image.pixels;
    driver.triggerWithFile("save", driver.path("saved.npy"));
    driver.waitUntilIdle();
    const Array<double> saved = readImage(toPath(driver.path("saved.npy"))).pixels;
    const Region kept = recipe.cropped ? *recipe.region : wholeRegion(pixels.shape());
    require(
        saved.shape().width == kept.width && std::abs(saved(0, 0) - pixels(kept.x, kept.y)) <= 0.5,
        "another picture was saved");
  }
  driver.triggerWithFile("saveProjectAs", driver.path("again.proxlens"));
  driver.waitUntilIdle();
  readProject(toPath(driver.path("again.proxlens")));
}

}  // namespace

class ProjectFieldsTest : public QObject {
  Q_OBJECT

  Parts parts_;

 private slots:
  void initTestCase() { parts_ = fullProject(); }

  void aValueThatDisagreesIsNamed_data() {
    QTest::addColumn<QString>("field");
    QTest::addColumn<QString>("value");
    QTest::addColumn<QString>("cause");
    const Json manifest = Json::parse(parts_[manifestName]);
    const QString run = QStringLiteral("/runs/%1").arg(manifest["runs"].size() - 1);
    const QString result =
        QStringLiteral("/results/%1").arg(manifest["runs"].back()["result"].get<int>());
    const auto row = [](const QString& field, const char* value, const char* cause) {
      QTest::newRow(qPrintable(field + ' ' + value)) << field << value << cause;
    };
    for (const char* region : {R"("4000,4000,9,9")", R"("17,8,80,64")", R"("8,17,80,64")"})
      row(result + "/recipe/region", region, "region and picture");
    row(result + "/recipe/region", R"("0,0,9,9")", "regions");
    row(run + "/settings/recipe/region", R"("90,70,9,11")", "region and picture");
    row("/results/0/recipe/crop", "true", "region and picture");
    row("/sweep/cells/0/recipe/region", R"("90,70,9,11")", "region and picture");
    row("/estimate/resolved/region", R"("90,70,9,11")", "region and picture");
    row("/race/region", "[90, 70, 0, 9, 11, 1]", "region and picture");
    row(result + "/psf", "null", "kernels");
    row(result + "/trace", "null", "runs and traces");
    row(result + "/picture/type", R"("uint16")", "pictures and results");
    row(result + "/report/missing", "[[90, 0, 0, 0, 7]]", "marked pixels");
    row(result + "/report/stars", "[[900, 0, 0, 2, 1]]", "stars");
    row(result + "/report/decisions/0/channel", "0", "decisions and channels");
    row("/runs/0/reference/0/part", "1", "minima");
    row("/runs/0/number", "0", "numbers");
    row("/trace_columns/2", R"("fit")", "other columns");
  }

  void aValueThatDisagreesIsNamed() {
    QFETCH(QString, field);
    QFETCH(QString, value);
    QFETCH(QString, cause);
    Json manifest = Json::parse(parts_[manifestName]);
    manifest[Json::json_pointer(field.toStdString())] = Json::parse(value.toStdString());
    const QString refusal = refusalOf(archiveOf(parts_, manifest.dump()));
    QVERIFY2(refusal.contains(cause), qPrintable(refusal));
  }

  void versionOneIsCheckedAlike() {
    std::string bytes = readFile(sourcePath("tests/data/projects/version-1.proxlens"), 1 << 24);
    // The last recipe is a result's. The new field takes the place of one that has its default.
    const std::string plain = R"("linear_light": false)";
    std::string region = R"("region":"90,90,9,9")";
    region.resize(plain.size(), ' ');
    bytes.replace(bytes.rfind(plain), plain.size(), region);
    const std::size_t end = bytes.size() - sizeof(std::int64_t);
    const auto sum =
        static_cast<std::int64_t>(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), end));
    std::memcpy(bytes.data() + end, &sum, sizeof sum);
    QVERIFY2(refusalOf(bytes).contains("region and picture"), qPrintable(refusalOf(bytes)));
  }

  void settingsThatNoRunHasTakenStillOpen() {
    Json manifest = Json::parse(parts_[manifestName]);
    manifest["settings"]["recipe"]["region"] = "4000,4000,9,9";
    WindowDriver driver;
    writeFile(toPath(driver.path("asked.proxlens")), archiveOf(parts_, manifest.dump()), true);
    driver.start(driver.path("asked.proxlens"));
    driver.waitUntilIdle();
    driver.triggerWithFile("save", driver.path("saved.png"));
    driver.waitUntilIdle();
    QVERIFY2(driver.warning().contains("not inside the picture"), qPrintable(driver.warning()));
    QVERIFY(!QFile::exists(driver.path("saved.png")));
  }

  // PROXLENS_FIELD_CHANGES asks for a longer search, and names each change before it is tried.
  void whateverOpensCanBeShownAndSaved() {
    const int asked = qEnvironmentVariableIntValue("PROXLENS_FIELD_CHANGES");
    WindowDriver driver;
    driver.trigger("live");
    const ManifestChanger sound(parts_[manifestName]);
    use(driver, archiveOf(parts_, sound.text()));
    int opened = 0;
    const int rounds = asked > 0 ? asked : 120;
    for (int seed = 0; seed < rounds; ++seed) {
      std::mt19937 random(seed);
      ManifestChanger changer = sound;
      std::string changes;
      for (int count = 0; count <= seed % 3; ++count) {
        const std::size_t field = random();
        changes += changer.change(field, random());
      }
      const std::string archive = archiveOf(parts_, changer.text());
      if (!refusalOf(archive).isEmpty()) continue;
      if (asked > 0) qInfo("%d: %s", seed, changes.c_str());
      ++opened;
      use(driver, archive);
    }
    QVERIFY(opened > rounds / 20 && opened < rounds * 9 / 10);
  }
};

PROXLENS_SUITE(ProjectFieldsTest)
#include "project_fields_test.moc"
