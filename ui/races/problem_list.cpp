#include "ui/races/problem_list.h"

#include "core/experiments/test_problems.h"
#include "ui/theme/group_headings.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

Choice testProblemOf(const QListWidgetItem& item) {
  return testProblemsNamed(item.data(Qt::UserRole).toString().toStdString()).at(0);
}

// "Parallel MRI: radial".
QString titleOfProblem(const Choice& problem) {
  QString title = toQString(problem.entry().title);
  if (!problem.has("problem")) return title;
  return title + ": " + toQString(problem.text("problem")).replace('-', ' ');
}

}  // namespace

ProblemList::ProblemList() {
  setObjectName("raceProblems");
  setAccessibleName(tr("Problems to race on"));
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setTextElideMode(Qt::ElideNone);
  setWordWrap(true);
  setSpacing(2);
  for (const std::string& name : testProblemNames()) {
    auto* row = new QListWidgetItem(titleOfProblem(testProblemsNamed(name).at(0)), this);
    row->setData(Qt::UserRole, toQString(name));
    row->setData(groupRole, tr("From the papers"));
    const Entry& experiment = testProblemOf(*row).entry();
    row->setToolTip(plainToolTip(toQString(experiment.summary + ' ' + experiment.citation) + '\n' +
                                 tr("On the command line: %1").arg(toQString(name))));
    row->setCheckState(name.starts_with("sfbem") ? Qt::Checked : Qt::Unchecked);
  }
  showGroupHeadings(*this);
}

void ProblemList::add(PosedProblem problem) {
  auto* row = new QListWidgetItem(toQString(problem.name));
  row->setData(groupRole, tr("Your own"));
  insertItem(static_cast<int>(own_.size()), row);
  own_.push_back(std::move(problem));
  scrollToItem(row);
  {
    // The papers' problems would rule out methods, and take long.
    const QSignalBlocker quiet(this);
    for (auto other = static_cast<int>(own_.size()); other < count(); ++other)
      item(other)->setCheckState(Qt::Unchecked);
  }
  row->setCheckState(Qt::Checked);
}

std::vector<ProblemSource> ProblemList::sources(bool quick) const {
  std::vector<ProblemSource> all;
  for (int row = 0; row < count(); ++row) {
    if (item(row)->checkState() != Qt::Checked) continue;
    if (row < std::ssize(own_)) {
      all.emplace_back([problem = own_[row]](std::uint64_t) { return problem; });
    } else {
      all.emplace_back([quick, problem = testProblemOf(*item(row))](std::uint64_t seed) {
        PosedProblem posed = poseTestProblem(problem, {.quick = quick, .seed = seed});
        posed.name = titleOfProblem(problem).toStdString() + (quick ? " (quick)" : "");
        return posed;
      });
    }
  }
  return all;
}

std::vector<Capabilities> ProblemList::offers() {
  std::vector<Capabilities> all;
  for (int row = 0; row < count(); ++row) {
    if (item(row)->checkState() != Qt::Checked) continue;
    if (row < std::ssize(own_)) {
      all.push_back(own_[row].offers);
      continue;
    }
    const auto [known, isNew] = ofPapers_.try_emplace(item(row)->text());
    if (isNew) known->second = poseTestProblem(testProblemOf(*item(row)), {.quick = true}).offers;
    all.push_back(known->second);
  }
  return all;
}

}  // namespace proxlens::ui
