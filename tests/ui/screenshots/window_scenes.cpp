#include "core/psf/shapes.h"
#include "core/samples/samples.h"
#include "tests/support/frames.h"
#include "tests/support/photographs.h"
#include "tests/support/planets.h"
#include "tests/support/varying_blurs.h"
#include "tests/ui/screenshots/scene.h"
#include "ui/viewer/picture_view.h"
#include "ui/window/workspace.h"

namespace proxlens::test {
namespace {

void openSample(WindowDriver& driver, const QString& name) {
  driver.trigger("sample:" + name);
  driver.waitUntilIdle();
}

// A second run that differs from the first in its method alone.
void runAlso(WindowDriver& driver, const QString& method) {
  driver.click("keepRun");
  driver.trigger("live");
  driver.click("prior/adjust");
  driver.choose("method/entries", method);
  driver.trigger("run");
  driver.waitUntilIdle();
  driver.trigger("live");
}

const Scene start("start", [](WindowDriver& driver) { driver.start(); });

const Scene manual("manual", [](WindowDriver& driver) {
  driver.trigger("showManual");
  QWidget* pages = driver.find("manual");
  pages->setWindowFlag(Qt::Window, false);
  pages->setAutoFillBackground(true);
  pages->setGeometry(driver.window().rect());
  pages->show();
});

const Scene settings("settings", [](WindowDriver& driver) {
  driver.start();
  driver.click("compareSample");
  driver.waitUntilIdle();
});

const Scene photo("photo", [](WindowDriver& driver) {
  driver.start();
  driver.click("sharpenSample");
  driver.waitUntilIdle();
  driver.find<ui::PictureView>("mainView")->setWipe(0.43);
});

const Scene blurMap("map", [](WindowDriver& driver) {
  driver.openFile("depth.png", layeredPhotograph(loadSample("astronaut"), {0, 0, 0, 340, 512},
                                                 diskPsf(3.5), Array<double>(Shape{1}, 1)));
  driver.click("blurMap");
});

const Scene roll("roll", [](WindowDriver& driver) {
  driver.openFile("rolled.png", rolledPhotograph(loadSample("astronaut"), 1.2));
});

const Scene field("field", [](WindowDriver& driver) {
  driver.openFile("field.fits", DrawnOutField(384, 2.5, 1).frame);
  driver.choose("psfGrid", "May vary");
  driver.waitUntilIdle();
  driver.click("showKernels");
});

const Scene checks("checks", [](WindowDriver& driver) {
  driver.openFile("bars.fits", fitsFrame(starsBesideSharpBars({480, 320}).pixels));
  driver.click("checks");
});

const Scene stack("stack", [](WindowDriver& driver) {
  openSample(driver, "stack");
  driver.choose("colourMap", "Inferno");
  driver.click("projection");
});

const Scene frame("frame", [](WindowDriver& driver) {
  Image sky = wholeFrame(
      exposed(blurredBy(SkyScene(1, 6e5).light, "moffat:fwhm=4,size=31"), 300, 0, 1), 16383);
  sky.metadata.bottomUp = true;
  for (Index y = 0; y < 192; ++y) std::fill_n(sky.pixels.row(y), 3 + y / 20, 0);
  for (Index i = 1; i < 8; ++i) sky.pixels(23 * i + 13, 67 * i % 190) += 5000;
  driver.openFile("sky.fits", sky);
  driver.trigger("showFrame");
  driver.click("levels");
});

const Scene planet("planet", [](WindowDriver& driver) {
  const Array<double> light =
      lightOf({.side = 240, .radius = 42, .flattening = 1.1, .ringOpening = 0.4, .peak = 45000}, 1);
  driver.start();
  ui::saveWorkspace(ui::Workspace::sharpen);
  driver.openFile("saturn.tif", wholeFrame(exposed(blurredBy(light, "moffat:fwhm=5"), 200, 0, 1)));
});

const Scene psf("psf", [](WindowDriver& driver) {
  openSample(driver, "stack");
  driver.trigger("live");  // The PSF is shown without a run, which would take minutes.
  driver.choose("psf/entries", "gibson-lanni");
  driver.waitUntilIdle();
  driver.trigger("showPsf");
});

const Scene presentation("presentation", [](WindowDriver& driver) {
  openSample(driver, "text");
  runAlso(driver, "fista");
  driver.click("upperPlot/guides");
  driver.trigger("presentation");
});

const Scene dark("dark", [](WindowDriver& driver) {
  driver.trigger("dark");
  openSample(driver, "chelsea");
});

const Scene runs("runs", [](WindowDriver& driver) {
  openSample(driver, "camera");
  const QString first = driver.session().runs().selected()->name;
  driver.click("keepRun");
  driver.click("prior/adjust");
  driver.type("prior/weight/number", "0.002");
  driver.waitUntilIdle();
  driver.choose("rival", first);
});

const Scene experiments("experiments", [](WindowDriver& driver) {
  driver.trigger("experiment-sfbem-deblur");
  driver.click("experimentQuick");
  driver.waitUntil([&] { return driver.find("experimentSave")->isEnabled(); });
  driver.choose("experimentProblem", "micro");
});

const Scene profile("profile", [](WindowDriver& driver) {
  openSample(driver, "phantom");
  driver.choose("view", "Line profile");
});

}  // namespace
}  // namespace proxlens::test
