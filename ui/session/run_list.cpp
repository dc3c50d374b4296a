#include "ui/session/run_list.h"

#include <ranges>
#include <utility>

#include "core/recipe/origin.h"
#include "ui/plots/method_colours.h"
#include "ui/session/run_text.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

const Choice& methodOfRun(const Run& run) {
  return run.resolved ? run.resolved->method : run.settings.recipe.method;
}

}  // namespace

RunList::RunList(SessionSignals& announce) : announce_(announce) {
  const auto refresh = [this] {
    if (!runs_.empty()) emit dataChanged(index(0, 0), index(rowCount() - 1, columns - 1));
  };
  connect(&announce, &SessionSignals::runsChanged, this, refresh);
  // The name is left out, so that its editor is not reset while the user types.
  connect(&announce, &SessionSignals::progressed, this, [this] {
    if (!runs_.empty())
      emit dataChanged(index(0, qualityColumn), index(rowCount() - 1, timeColumn));
  });
}

const Run* RunList::find(int number) const {
  const auto found = std::ranges::find(runs_, number, &Run::number);
  return found == runs_.end() ? nullptr : &*found;
}

Run* RunList::edit(int number) {
  return const_cast<Run*>(find(number));
}

const Run* RunList::rival() const {
  const Run* run = find(rival_);
  return run != nullptr && run->result && run != selected() ? run : nullptr;
}

void RunList::setRival(std::optional<int> number) {
  rival_ = number.value_or(0);
  emit announce_.runsChanged();
  emit announce_.pictureChanged();
}

const Recipe* RunList::resolved() const {
  const Run* run = selected();
  const auto& recipe = run != nullptr && run->resolved ? run->resolved : lastResolved_;
  return recipe ? &*recipe : nullptr;
}

const std::vector<Decision>& RunList::decisions() const {
  const Run* run = selected();
  return run != nullptr && run->resolved ? run->decisions : lastDecisions_;
}

void RunList::noteResolved(const Run& run) {
  lastResolved_ = run.resolved;
  lastDecisions_ = run.decisions;
}

void RunList::setCursor(std::optional<int> row) {
  const Run* run = selected();
  const Frame* frame = run && row ? run->timeline.nearest(*row) : nullptr;
  const int last = run != nullptr ? static_cast<int>(run->trace.size()) - 1 : 0;
  const bool earlier = frame != nullptr && std::abs(frame->row - *row) < last - *row;
  row = earlier ? std::optional(frame->row) : std::nullopt;
  if (std::exchange(cursor_, row) == row) return;
  emit announce_.cursorChanged();
  emit announce_.pictureChanged();
}

void RunList::setTimelineCap(std::size_t bytes) {
  timelineCap_ = bytes;
  emit announce_.viewRequestChanged();
  thinTimelines();
  setCursor(cursor_);
  emit announce_.progressed();
}

// The oldest runs give up their iterates first, and the one in view last.
void RunList::thinTimelines() {
  std::size_t left = timelineCap_;
  const auto fit = [&](Run& run) {
    run.timeline.thinTo(left, run.bestRow);
    left -= run.timeline.bytes();
  };
  if (Run* shown = edit(selected_)) fit(*shown);
  for (Run& run : std::views::reverse(runs_)) {
    if (run.number != selected_) fit(run);
  }
}

QString RunList::freeName(const QString& name, int number) const {
  for (int count = 1;; ++count) {
    QString candidate = count == 1 ? name : name + ' ' + QString::number(count);
    const auto taken = [&](const Run& run) {
      return run.number != number && run.name == candidate;
    };
    if (std::ranges::none_of(runs_, taken)) return candidate;
  }
}

QString RunList::nameByDifference(const Run& run) const {
  const Choice& method = methodOfRun(run);
  const auto first = std::ranges::find_if(runs_, [&](const Run& other) {
    return other.number != run.number && methodOfRun(other).name() == method.name();
  });
  const QString apart = first != runs_.end() ? whatSetsApart(run, *first) : QString();
  // No method is at work without a kernel.
  const Recipe& used = run.resolved ? *run.resolved : run.settings.recipe;
  const QString title = leavesAsItWas(used) ? tr("As it is")
                        : onlyFuses(used)   ? tr("By place")
                                            : toQString(method.entry().title);
  return freeName(apart.isEmpty() ? title : title + " (" + apart + ')', run.number);
}

int RunList::freeColour(const Run& run) const {
  const auto taken = [&](int colour) {
    return std::ranges::any_of(runs_, [&](const Run& other) {
      return other.number != run.number && other.colour == colour;
    });
  };
  int colour = methodColour(methodOfRun(run).name()).value_or(0);
  for (int next = 0; taken(colour); ++next) colour = next;
  return colour;
}

void RunList::claimColour(int number, int colour) {
  Run& claimant = *edit(number);
  claimant.colour = colour;
  for (Run& run : runs_) {
    if (run.colour == colour && methodOfRun(run) != methodOfRun(claimant))
      run.colour = freeColour(run);
  }
}

Run& RunList::append(Run run) {
  run.number = ++lastNumber_;
  run.colour = freeColour(run);
  insert(std::move(run));
  return runs_.back();
}

void RunList::insert(Run run) {
  run.name = freeName(run.name, run.number);
  if (std::ranges::count(runs_, run.colour, &Run::colour) > 0) run.colour = freeColour(run);
  const auto place = std::ranges::lower_bound(runs_, run.number, {}, &Run::number);
  const int row = static_cast<int>(place - runs_.begin());
  beginInsertRows({}, row, row);
  runs_.insert(place, std::move(run));
  endInsertRows();
}

Run RunList::take(int number) {
  const int row = static_cast<int>(find(number) - runs_.data());
  beginRemoveRows({}, row, row);
  Run run = std::move(runs_[row]);
  runs_.erase(runs_.begin() + row);
  endRemoveRows();
  return run;
}

// Workers that are still stopping know their runs by number, so none is used twice.
std::map<int, int> RunList::replaceAll(std::vector<Run> runs) {
  std::map<int, int> renumbered;
  beginResetModel();
  runs_ = std::move(runs);
  for (Run& run : runs_) {
    renumbered[run.number] = ++lastNumber_;
    run.number = lastNumber_;
  }
  endResetModel();
  lastResolved_.reset();
  lastDecisions_.clear();
  return renumbered;
}

void RunList::select(int number) {
  selected_ = number;
  setCursor({});
  emit announce_.runsChanged();
  emit announce_.pictureChanged();
}

int RunList::rowCount(const QModelIndex& parent) const {
  return parent.isValid() ? 0 : static_cast<int>(runs_.size());
}

int RunList::columnCount(const QModelIndex& parent) const {
  return parent.isValid() ? 0 : columns;
}

QVariant RunList::data(const QModelIndex& index, int role) const {
  if (!index.isValid()) return {};
  const Run& run = runs_[index.row()];
  if (role == Qt::ToolTipRole) {
    return plainToolTip(run.name + '\n' + outcomeOf(run) + '\n' + settingsOf(run).join('\n'));
  }
  if (role != Qt::DisplayRole && role != Qt::EditRole) return {};
  if (index.column() == nameColumn) return run.name.simplified();
  if (run.trace.empty()) return QString();
  const Record& total = run.result ? run.result->total : run.trace.back().record;
  if (index.column() == timeColumn) return shortDuration(total.seconds);
  const QString psnr = psnrOf(run, 1);
  return psnr.isEmpty() ? tr("%1 it.").arg(total.iteration) : psnr;
}

}  // namespace proxlens::ui
