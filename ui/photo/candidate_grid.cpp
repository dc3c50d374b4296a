#include "ui/photo/candidate_grid.h"

#include <QGridLayout>
#include <QPainter>
#include <algorithm>

#include "core/blind/judge/verdict_text.h"
#include "core/blind/kernel/kernel.h"
#include "core/psf/catalogue.h"
#include "core/restore/choose/choose.h"
#include "core/restore/region.h"
#include "ui/panels/picture_page.h"
#include "ui/photo/candidate_tile.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

constexpr int columns = 3;
constexpr QSize detailSize(192, 192);
constexpr int detailIterations = 30;

bool isAsItIs(const Candidate& candidate) {
  return isNoBlur(candidate.psf) && !candidate.isLocal();
}

// The chosen one, no blur, and the best of those that look different from each other.
std::vector<const Candidate*> worthShowing(const Verdict& verdict, std::size_t most) {
  std::vector<const Candidate*> shown;
  std::size_t blurs = 0;
  for (const Candidate& candidate : verdict.candidates) {
    const auto resembles = [&](const Candidate* other) {
      return other->psf.name() == candidate.psf.name() &&
             other->variation.kind == candidate.variation.kind &&
             likeness(kernelFrom(other->blur.kernels()), kernelFrom(candidate.blur.kernels())) >
                 0.95;
    };
    if (std::ranges::any_of(shown, resembles)) continue;
    if (isAsItIs(candidate) || ++blurs < most) shown.push_back(&candidate);
  }
  return shown;
}

// The middle of the verdict's detail, moved from the region's coordinates to the whole picture's.
Region detailOf(const Verdict& verdict, const Recipe& recipe) {
  Region detail = verdict.detail;
  const Index width = std::min<Index>(detail.width, detailSize.width());
  const Index height = std::min<Index>(detail.height, detailSize.height());
  detail = {detail.x + (detail.width - width) / 2, detail.y + (detail.height - height) / 2, 0,
            width, height};
  detail.x += recipe.region.value_or(Region{}).x;
  detail.y += recipe.region.value_or(Region{}).y;
  return detail;
}

QImage drawn(const Picture& picture, const Display& display, const Region& part) {
  return render({picture}, display, QRectF(part.x, part.y, part.width, part.height),
                {static_cast<int>(part.width), static_cast<int>(part.height)});
}

QImage drawnKernel(const Array<double>& kernel) {
  const Display display{.range = {0, std::ranges::max(kernel)}, .gamma = 1.8};
  const double side = std::max<double>(std::max(kernel.shape().width, kernel.shape().height), 9);
  QRectF square(0, 0, side, side);
  square.moveCenter({kernel.shape().width / 2.0, kernel.shape().height / 2.0});
  QImage ground(detailSize / 3, QImage::Format_RGB32);
  ground.fill(Qt::black);
  QPainter(&ground).drawImage(0, 0, render({Picture(kernel)}, display, square, ground.size()));
  return ground;
}

QImage restoredDetail(const Subject& subject, const Recipe& asked, const Region& detail,
                      const Candidate& candidate, const Display& display,
                      const std::stop_token& stop) {
  const Region around = widened(detail, candidate.blur.shape(), subject.data->shape());
  Recipe recipe = withoutRegion(asked);
  recipe.iterations = recipe.iterations.value_or(detailIterations);
  recipe.stopAt.reset();
  recipe.selection.clear();
  recipe.region = around;
  const ChosenBlur blur = blurOfCandidate(candidate, asked);
  Inputs inputs = subject.inputs(asked);
  inputs.blur = &blur;
  inputs.truth = nullptr;
  Observer quiet;
  const Plan plan = choose(inputs, recipe, quiet, stop).plan.within(around, subject.data->shape());
  const auto restored = std::make_shared<const Image>(
      solve(CutInputs(inputs, recipe, around).inputs(), plan, quiet, stop).image);
  return drawn(Picture(restored), display,
               {detail.x - around.x, detail.y - around.y, 0, detail.width, detail.height});
}

}  // namespace

CandidateGrid::CandidateGrid(Session& session, const PicturePage& page)
    : session_(session),
      page_(page),
      // The run reports settings that do not work. The tile keeps the blurred detail.
      restorer_([this](const QString&) { restored_ = shown_.size(); }) {
  auto* grid = new QGridLayout(this);
  grid->setContentsMargins({});
  grid->setSpacing(2);
  for (std::size_t index = 0; index < tiles_.size(); ++index) {
    auto* tile = tiles_[index] = new CandidateTile;
    tile->setObjectName(QStringLiteral("candidate%1").arg(index + 1));
    grid->addWidget(tile, static_cast<int>(index) / columns, static_cast<int>(index) % columns);
    connect(tile, &CandidateTile::clicked, this, [this, index] { take(index); });
  }
  for (const auto signal : {&Session::settingsChanged, &Session::runsChanged,
                            &Session::stateChanged, &Session::psfChanged}) {
    connect(&session, signal, this, &CandidateGrid::follow);
  }
  showVerdict();
}

void CandidateGrid::follow() {
  if (const SharedVerdict verdict = session_.blur().verdict();
      std::exchange(verdict_, verdict) != verdict) {
    showVerdict();
  }
  if (shown_.empty()) return;
  const int taken = namedCandidate(session_.recipe()).value_or(verdict_->chosen().number);
  for (std::size_t index = 0; index < shown_.size(); ++index) {
    tiles_[index]->setChecked(shown_[index]->number == taken);
  }
  // They are small, so they are there to choose from long before a large picture is solved.
  if (!restorer_.busy()) restoreNext();
}

void CandidateGrid::showVerdict() {
  restorer_.cancel();
  restored_ = 0;
  shown_.clear();
  if (verdict_ && verdict_->candidates.size() > 1) shown_ = worthShowing(*verdict_, tiles_.size());
  setVisible(!shown_.empty());
  for (std::size_t index = 0; index < tiles_.size(); ++index) {
    CandidateTile& tile = *tiles_[index];
    tile.setVisible(index < shown_.size());
    if (index >= shown_.size()) continue;
    const Candidate& candidate = *shown_[index];
    const QString words = toQString(describe(candidate));
    // Several of one kind are told apart by their place.
    const auto alike = [&](const Candidate* other) { return title(*other) == title(candidate); };
    const auto place =
        std::count_if(shown_.begin(), shown_.begin() + std::ptrdiff_t(index) + 1, alike);
    tile.setText(toQString(title(candidate)) + (std::ranges::count_if(shown_, alike) > 1
                                                    ? QString(" %1").arg(place)
                                                    : QString()));
    tile.setAccessibleName(words);
    tile.setToolTip(plainToolTip(isAsItIs(candidate) ? tr("Leave the picture as it is.")
                                                     : tr("Undo %1.").arg(words)));
    tile.setKernel(isNoBlur(candidate.psf) ? QImage() : drawnKernel(candidate.blur.widest()));
    tile.setDetail(drawn(Picture(session_.editor().subject().data), page_.display(),
                         detailOf(*verdict_, session_.recipe())));
  }
}

void CandidateGrid::restoreNext() {
  if (restored_ < shown_.size() && isAsItIs(*shown_[restored_])) ++restored_;
  if (restored_ >= shown_.size()) return;
  restorer_.start([this, subject = session_.editor().subject(), recipe = session_.recipe(),
                   verdict = verdict_, candidate = shown_[restored_],
                   display = page_.display()](const std::stop_token& stop) {
    const Region detail = detailOf(*verdict, recipe);
    return [this, made = restoredDetail(subject, recipe, detail, *candidate, display, stop)] {
      tiles_[restored_++]->setDetail(made);
      restoreNext();
    };
  });
}

void CandidateGrid::take(std::size_t tile) {
  const Candidate& candidate = *shown_[tile];
  Recipe recipe = session_.recipe();
  Choice& psf = recipe.channels[0].psf;
  if (!isAutomatic(psf)) psf = choiceOf(automaticPsf);
  const bool judgesOwn =
      &candidate == &verdict_->chosen() && verdict_->finding != Verdict::Finding::given;
  psf.set("candidate", judgesOwn ? std::string("auto") : std::to_string(candidate.number));
  session_.setRecipe(recipe);
  follow();
}

}  // namespace proxlens::ui
