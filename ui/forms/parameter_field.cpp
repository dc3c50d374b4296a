#include "ui/forms/parameter_field.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QPointer>
#include <QSlider>
#include <QToolButton>
#include <cmath>

#include "core/base/error.h"
#include "core/base/text.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/workbench/file_dialogs.h"

namespace proxlens::ui {
namespace {

// Between a parameter's values and the positions of its slider.
class Scale {
 public:
  explicit Scale(const Parameter& parameter) : parameter_(parameter), ends_(parameter.slider) {
    if (ends_.low == 0 && ends_.high == 0) {
      ends_.low = parameter.minimum;
      ends_.high = parameter.maximum;
    }
    ends_.logarithmic = ends_.logarithmic && ends_.low > 0;
  }

  int steps() const {
    constexpr double most = 360;  // An angle then moves by whole or half degrees.
    const bool counted = parameter_.kind == Parameter::Kind::integer && !ends_.logarithmic;
    return static_cast<int>(std::clamp(counted ? ends_.high - ends_.low : most, 1.0, most));
  }

  int position(double value) const {
    value = std::clamp(value, ends_.low, ends_.high);
    const double share = (warp(value) - warp(ends_.low)) / (warp(ends_.high) - warp(ends_.low));
    return std::isfinite(share) ? qRound(share * steps()) : 0;
  }

  // Rounded to what a person would type.
  double value(int position) const {
    const double along = std::lerp(warp(ends_.low), warp(ends_.high), 1.0 * position / steps());
    const double exact = ends_.logarithmic ? std::exp(along) : along;
    const double rounded = parameter_.kind == Parameter::Kind::integer
                               ? std::round(exact)
                               : QString::number(exact, 'g', 3).toDouble();
    return std::clamp(rounded, std::max(parameter_.minimum, ends_.low),
                      std::min(parameter_.maximum, ends_.high));
  }

 private:
  double warp(double value) const { return ends_.logarithmic ? std::log(value) : value; }

  const Parameter& parameter_;
  Parameter::Slider ends_;
};

// A slider's ends are a guess, which a picture in other units can prove wrong by decades.
void stretchTo(Parameter& parameter, double value) {
  Parameter::Slider& ends = parameter.slider;
  if (ends.low == ends.high || value <= 0) return;
  const double reach = ends.logarithmic ? 10 : 1.5;
  if (value > ends.high) ends.high = std::min(value * reach, parameter.maximum);
  if (value < ends.low) ends.low = std::max(value / reach, parameter.minimum);
}

bool spansManyDecades(const Parameter& parameter) {
  const Parameter::Slider& ends = parameter.slider;
  return ends.logarithmic && parameter.kind != Parameter::Kind::integer &&
         ends.high > 1e4 * ends.low;
}

// A slider of many decades is too coarse to set by eye. It shows a few of them around the value,
// and moves on when the value reaches an end.
void centreOn(Parameter& parameter, double value) {
  constexpr double reach = 32, lastStep = 1.1;
  Parameter::Slider& ends = parameter.slider;
  const bool inside = value > ends.low * lastStep && value < ends.high / lastStep;
  if (value <= 0 || (inside && !spansManyDecades(parameter))) return;
  ends.low = std::max(value / reach, parameter.minimum);
  ends.high = std::min(value * reach, parameter.maximum);
}

}  // namespace

ParameterField::ParameterField(Parameter parameter, QWidget* parent)
    : QWidget(parent), parameter_(std::move(parameter)), text_(parameter_.defaultValue) {
  setObjectName(toQString(parameter_.key));
  QString heading = toQString(parameter_.label);
  if (!parameter_.symbol.empty()) heading += ' ' + toQString(parameter_.symbol);
  setToolTip(plainToolTip(tr("%1\n%2\nOn the command line: %3")
                              .arg(heading, toQString(parameter_.help), objectName())));

  auto* rows = new QVBoxLayout(this);
  auto* top = new QHBoxLayout;
  auto* bottom = new QHBoxLayout;
  rows->setContentsMargins({});
  rows->setSpacing(1);
  rows->addLayout(top);
  rows->addLayout(bottom);
  top->setSpacing(4);
  bottom->setSpacing(8);
  if (!parameter_.unit.empty()) heading += " (" + toQString(parameter_.unit) + ')';
  QLabel* label = plainLabel(heading);
  label->setWordWrap(true);
  top->addWidget(label, 1);

  reset_ = makeIconButton("reset", "reset", tr("Reset %1").arg(toQString(parameter_.label)));
  QSizePolicy policy = reset_->sizePolicy();
  policy.setRetainSizeWhenHidden(true);
  reset_->setSizePolicy(policy);
  connect(reset_, &QToolButton::clicked, this, [this] { commit(parameter_.defaultValue); });
  top->addWidget(reset_);

  if (parameter_.kind == Parameter::Kind::word) {
    buildWords(top);
  } else if (parameter_.kind == Parameter::Kind::path) {
    buildPath(bottom);
  } else if (parameter_.kind == Parameter::Kind::formula) {
    buildFormula(bottom);
  } else {
    buildNumber(top, bottom);
  }
  error_ = plainLabel({}, LabelRole::muted);
  error_->setObjectName("error");
  error_->setProperty("role", "error");
  rows->addWidget(error_);
  error_->hide();
  display();
}

void ParameterField::buildNumber(QHBoxLayout* top, QHBoxLayout* bottom) {
  edit_ = new QLineEdit;
  edit_->setObjectName("number");
  edit_->setAccessibleName(toQString(parameter_.label));
  edit_->setAlignment(Qt::AlignRight);
  edit_->setFixedWidth(fontMetrics().horizontalAdvance("0.0000000") + 12);
  connect(edit_, &QLineEdit::editingFinished, this, &ParameterField::typed);
  top->addWidget(edit_);

  slider_ = makeSlider("slider", toQString(parameter_.label));
  slider_->setRange(0, Scale(parameter_).steps());
  slider_->setSingleStep(slider_->maximum() / 180 + 1);
  slider_->setPageStep(slider_->maximum() / 12 + 1);
  connect(slider_, &QSlider::valueChanged, this,
          [this](int position) { commit(formatNumber(Scale(parameter_).value(position))); });
  travels_ = spansManyDecades(parameter_);
  connect(slider_, &QSlider::sliderReleased, this, &ParameterField::display);
  bottom->addWidget(slider_, 1);

  for (const std::string& word : parameter_.words) {
    auto* box = new QCheckBox(toQString(word));
    box->setObjectName(toQString(word));
    box->setAccessibleName(toQString(parameter_.label + ' ' + word));
    // Unticking keeps the number that the word stood for.
    connect(box, &QCheckBox::clicked, this, [this, word](bool on) {
      const double number = chosen_.value_or(Scale(parameter_).value(slider_->value()));
      commit(on ? word : formatNumber(std::clamp(number, parameter_.minimum, parameter_.maximum)));
    });
    bottom->addWidget(standIns_.emplace_back(box));
  }
}

void ParameterField::buildWords(QHBoxLayout* top) {
  words_ = makeComboBox("words", toQString(parameter_.label));
  for (const std::string& word : parameter_.words) words_->addItem(toQString(word));
  connect(words_, &QComboBox::currentIndexChanged, this,
          [this](int index) { commit(parameter_.words.at(index)); });
  top->addWidget(words_);
}

void ParameterField::buildPath(QHBoxLayout* bottom) {
  edit_ = new QLineEdit;
  edit_->setObjectName("path");
  edit_->setAccessibleName(toQString(parameter_.label));
  edit_->setPlaceholderText(tr("None"));
  connect(edit_, &QLineEdit::editingFinished, this, &ParameterField::typed);
  QToolButton* button = makeIconButton("browse", "open", tr("Choose a file"));
  connect(button, &QToolButton::clicked, this, &ParameterField::browse);
  bottom->addWidget(edit_, 1);
  bottom->addWidget(button);
}

void ParameterField::buildFormula(QHBoxLayout* bottom) {
  edit_ = new QLineEdit;
  edit_->setObjectName("formula");
  edit_->setAccessibleName(toQString(parameter_.label));
  connect(edit_, &QLineEdit::editingFinished, this, &ParameterField::typed);
  bottom->addWidget(edit_);
}

void ParameterField::browse() {
  // Events go on behind the dialog, and new settings may delete this field with its children.
  const QPointer<ParameterField> alive(this);
  const std::filesystem::path path =
      askOpenPath(window(), toQString(parameter_.label),
                  tr("All files (*);;Pictures (%1)").arg(picturePatterns()));
  if (alive && !path.empty()) commit(fromPath(path).toStdString());
}

void ParameterField::setText(const std::string& text) {
  if (std::exchange(text_, text) != text) display();
}

void ParameterField::setChosen(std::optional<double> chosen, const QString& reason) {
  const bool otherReason = std::exchange(reason_, reason) != reason;
  if ((std::exchange(chosen_, chosen) != chosen || otherReason) && !(edit_ && edit_->isModified()))
    display();
}

void ParameterField::typed() {
  if (!edit_->isModified()) return;
  QString text = edit_->text();
  if (parameter_.kind != Parameter::Kind::path) {
    if (slider_ != nullptr) text.replace(',', '.').replace("−", "-");
    if (text.trimmed().isEmpty()) text = toQString(parameter_.defaultValue);
  }
  commit(text.toStdString());
}

void ParameterField::commit(const std::string& text) {
  const std::string before = text_;
  try {
    text_ = parameter_.checked(text, {});
  } catch (const InputError& error) {
    // A formula stays as it was typed, so that it can be mended.
    const bool formula = parameter_.kind == Parameter::Kind::formula;
    if (!formula) display();
    error_->setText(formula
                        ? toQString(error.what()).section(": ", 1)
                        : tr("%1 must be %2.")
                              .arg(toQString(parameter_.label), toQString(parameter_.allowed())));
    error_->show();
    return;
  }
  display();
  if (text_ != before) emit edited();
}

std::optional<double> ParameterField::shownNumber() const {
  const std::optional<double> given = parseNumber(text_);
  return given ? given : chosen_;
}

void ParameterField::display() {
  error_->hide();
  reset_->setVisible(text_ != parameter_.defaultValue);
  if (words_ != nullptr) {
    const QSignalBlocker quiet(words_);
    words_->setCurrentText(toQString(text_));
  } else if (slider_ == nullptr) {
    edit_->setText(toQString(text_));
  } else {
    // What a word stands for appears in grey, where the number would be.
    const std::optional<double> given = parseNumber(text_);
    edit_->setText(given ? shortNumber(*given, parameter_.kind == Parameter::Kind::integer ? 15 : 5)
                         : QString());
    edit_->setPlaceholderText(chosen_ ? shortNumber(*chosen_) : toQString(given ? "" : text_));
    const bool explained = !given && chosen_ && !reason_.isEmpty();
    edit_->setToolTip(explained ? plainToolTip(reason_) : QString());
    edit_->setAccessibleDescription(explained ? reason_ : QString());
    const QSignalBlocker quiet(slider_);
    const std::optional<double> number = shownNumber();
    if (number && !slider_->isSliderDown()) (travels_ ? centreOn : stretchTo)(parameter_, *number);
    const Scale scale(parameter_);
    slider_->setMaximum(scale.steps());
    if (!slider_->isSliderDown() && !(number && scale.value(slider_->value()) == *number)) {
      slider_->setValue(number ? scale.position(*number) : scale.steps() / 2);
    }
    for (std::size_t i = 0; i < standIns_.size(); ++i) {
      standIns_[i]->setChecked(text_ == parameter_.words[i]);
    }
  }
}

}  // namespace proxlens::ui
