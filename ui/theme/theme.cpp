#include "ui/theme/theme.h"

#include <QApplication>
#include <QFontInfo>
#include <QPalette>
#include <array>
#include <utility>

namespace proxlens::ui {
namespace {

// Names after a $ stand for the theme's colours and sizes.
constexpr const char* styleSheet = R"(
QToolBar { background: $surface; border: 0; border-bottom: 1px solid $line; padding: 3px 6px;
           spacing: 2px; }
QToolBar::separator { background: $line; width: 1px; margin: 5px 6px; }
QMenuBar { background: $surface; padding: 2px 2px 0; }
QMenuBar::item { padding: 3px 9px; }
QMenuBar::item:selected { background: $hover; color: $text; }
QStatusBar { background: $surface; border-top: 1px solid $line; min-height: 22px; }
QStatusBar::item { border: 0; }
QSplitter::handle { background: $line; }
QToolTip { background: $surface; color: $text; border: 1px solid $line; padding: 4px; }
QToolButton { border: 1px solid transparent; border-radius: 5px; padding: 3px 5px; }
QToolButton:hover { background: $hover; }
QToolButton:checked, QToolButton:pressed { background: $tint; }
QToolButton:focus { border-color: $accent; }
QToolBarExtension { padding: 0; border: 0; background: $hover; }
QToolButton::menu-indicator { image: none; }
QToolButton[link=true] { padding: 0 3px; color: $accent; }
QToolButton[workspace=true] { padding: 1px 6px; }
QToolButton[compact=true] { padding: 0; }
QToolButton[disclosure=true] { padding: 0; background: transparent; color: $muted; }
QPushButton { background: $surface; border: 1px solid $edge; border-radius: 5px;
              padding: 4px 12px; }
QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }
QPushButton:hover { background: $hover; }
QPushButton:pressed, QPushButton:checked { background: $tint; }
QPushButton:disabled { border-color: $line; }
QComboBox, QLineEdit { background: $surface; border: 1px solid $edge; border-radius: 5px;
                       padding: 2px 4px; }
QComboBox { padding: 3px 4px 3px 7px; combobox-popup: 0; }
QPushButton:focus, QPushButton:default, QComboBox:focus, QLineEdit:focus { border-color: $accent; }
QAbstractSpinBox QLineEdit { border: 0; padding: 0; }
QComboBox QAbstractItemView { border: 1px solid $edge; outline: 0; }
QComboBox QAbstractItemView::item { padding: 3px 5px; }
QComboBox QAbstractItemView::item:selected { background: $tint; color: $text; }
QComboBox::drop-down { border: 0; width: 20px; }
QComboBox::down-arrow { image: url(:/icons/down.svg); width: 14px; height: 14px; }
QCheckBox::indicator, QAbstractItemView::indicator {
  width: $boxSize; height: $boxSize; border: 1px solid $edge; border-radius: 3px;
  background: $surface; }
QCheckBox::indicator:checked, QAbstractItemView::indicator:checked {
  background: $accent; border-color: $accent; image: url(:/icons/tick.svg); }
QAbstractItemView::indicator { width: 13px; height: 13px; } /* A row leaves it no more room. */
QCheckBox::indicator:focus { border-color: $text; }
QCheckBox::indicator:disabled, QAbstractItemView::indicator:disabled {
  background: $line; border-color: $line; }
QSlider:horizontal { min-height: 18px; }
QSlider::groove:horizontal { height: 4px; border-radius: 2px; background: $line; }
QSlider::sub-page:horizontal { border-radius: 2px; background: $accent; }
QSlider::handle:horizontal { width: 10px; margin: -5px 0; border-radius: 7px;
                             border: 2px solid $accent; background: $surface; }
QSlider::handle:horizontal:focus, QSlider::handle:horizontal:hover { background: $accent; }
QSlider::sub-page:horizontal:disabled { background: $line; }
QSlider::handle:horizontal:disabled { border-color: $edge; }
QTabWidget::pane { border: 0; border-top: 1px solid $line; }
QTabBar { font-size: $fontSize; }
QTabBar::tab { padding: 5px 10px; border: 0; border-bottom: 2px solid transparent; color: $muted; }
QTabBar::tab:selected { color: $text; border-bottom-color: $accent; }
QTabBar::tab:hover, QTabBar::tab:selected:focus { background: $hover; }
QProgressBar { background: $line; border: 0; border-radius: 3px; text-align: center; }
QProgressBar::chunk { background: $accent; border-radius: 3px; }
QScrollBar { background: transparent; border: 0; }
QScrollBar:vertical { width: 10px; }
QScrollBar:horizontal { height: 10px; }
QScrollBar::handle { background: $edge; border-radius: 3px; margin: 2px; min-height: 24px;
                     min-width: 6px; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: transparent; }
QLabel[role=heading] { font-weight: bold; }
QLabel[role=title] { font-size: $titleSize; }
QLabel[role=muted] { color: $muted; }
QLabel[role=error] { color: $bad; }
QLabel[role=badge] { background: $tint; color: $text; border-radius: 4px; font-weight: bold;
                     padding: 1px 4px; }
QFrame[card=true] { background: $surface; border: 1px solid $line; border-radius: 10px; }
QFrame[notice=true] { background: $warning; }
#simulation { border: 0; border-left: 2px solid $line; }
#canvas { background: $canvas; }
#sidebar { background: $surface; }
)";

QColor mixed(const QColor& from, const QColor& to, float share) {
  const auto mix = [share](float a, float b) { return a + (b - a) * share; };
  return QColor::fromRgbF(mix(from.redF(), to.redF()), mix(from.greenF(), to.greenF()),
                          mix(from.blueF(), to.blueF()));
}

QPalette paletteOf(const Theme::Colours& colours) {
  QPalette palette(colours.surface, colours.window);
  palette.setColor(QPalette::Base, colours.surface);
  palette.setColor(QPalette::AlternateBase, colours.window);
  palette.setColor(QPalette::Highlight, mixed(colours.surface, colours.accent, 0.22F));
  palette.setColor(QPalette::Link, colours.accent);
  palette.setColor(QPalette::PlaceholderText, colours.muted);
  palette.setColor(QPalette::Mid, colours.line);
  for (const auto role :
       {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::HighlightedText}) {
    palette.setColor(role, colours.text);
    palette.setColor(QPalette::Disabled, role, mixed(colours.window, colours.text, 0.38F));
  }
  return palette;
}

QString styleSheetOf(const Theme::Colours& colours, double scale, const QFont& font) {
  const std::pair<const char*, QString> values[] = {
      {"$surface", colours.surface.name()},
      {"$canvas", colours.canvas.name()},
      {"$text", colours.text.name()},
      {"$muted", colours.muted.name()},
      {"$line", colours.line.name()},
      {"$accent", colours.accent.name()},
      {"$bad", colours.bad.name()},
      {"$warning", colours.warning.name()},
      {"$edge", mixed(colours.line, colours.muted, 0.3F).name()},
      {"$hover", mixed(colours.surface, colours.text, 0.08F).name()},
      {"$tint", mixed(colours.surface, colours.accent, 0.18F).name()},
      {"$boxSize", QString::number(qRound(13 * scale)) + "px"},
      {"$titleSize", QString::number(1.5 * font.pointSizeF()) + "pt"},
      {"$fontSize", QString::number(font.pointSizeF()) + "pt"}};
  QString sheet = QString::fromLatin1(styleSheet);
  for (const auto& [name, value] : values) sheet.replace(QLatin1String(name), value);
  return sheet;
}

}  // namespace

void Theme::setDark(bool on) {
  if (std::exchange(dark_, on) != on) apply();
}

void Theme::setPresentation(bool on) {
  if (std::exchange(presentation_, on) != on) apply();
}

void Theme::apply() {
  static const QFont usualFont = [] {
    QApplication::setStyle(QStringLiteral("Fusion"));
    return QApplication::font();
  }();
  // A font that the desktop gives in pixels has no point size of its own.
  const double usualSize =
      usualFont.pointSizeF() > 0 ? usualFont.pointSizeF() : QFontInfo(usualFont).pointSizeF();
  QFont font = usualFont;
  font.setPointSizeF(usualSize * scale());
  // Styled widgets take a new font and palette only along with a new sheet.
  qApp->setStyleSheet({});
  QApplication::setFont(font);
  QApplication::setPalette(paletteOf(colours()));
  qApp->setStyleSheet(styleSheetOf(colours(), scale(), font));
  emit changed();
}

const Theme::Colours& Theme::colours() const {
  static const Colours light{.window = 0xf4f5f7,
                             .surface = 0xffffff,
                             .canvas = 0xdfe2e7,
                             .text = 0x1c2128,
                             .muted = 0x5b6470,
                             .line = 0xdcdfe4,
                             .accent = 0x0b6fc2,
                             .good = 0x00805d,
                             .bad = 0xc2410c,
                             .warning = 0xfff1c2};
  static const Colours dark{.window = 0x202329,
                            .surface = 0x292d34,
                            .canvas = 0x141619,
                            .text = 0xe7eaee,
                            .muted = 0xa0a8b4,
                            .line = 0x3c424b,
                            .accent = 0x3d9be9,
                            .good = 0x3ecf9f,
                            .bad = 0xff8f5a,
                            .warning = 0x574616};
  static const Colours paper = [] {
    Colours black = light;
    black.text = black.muted = Qt::black;
    return black;
  }();
  return onPaper_ ? paper : dark_ ? dark : light;
}

Theme::OnPaper::OnPaper()
    : dark_(std::exchange(theme().dark_, false)),
      presentation_(std::exchange(theme().presentation_, false)) {
  theme().onPaper_ = true;
}

Theme::OnPaper::~OnPaper() {
  theme().dark_ = dark_;
  theme().presentation_ = presentation_;
  theme().onPaper_ = false;
}

// After Okabe and Ito, "Color Universal Design" (2008), with a darker yellow for the light theme.
QColor Theme::series(int index) const {
  static constexpr std::array<QRgb, seriesColours> onLight{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7,
                                                           0xe69f00, 0x56b4e9, 0x30343a, 0x8a7a00};
  static constexpr std::array<QRgb, seriesColours> onDark{0x56b4e9, 0xf0803c, 0x22c497, 0xe08fbd,
                                                          0xf0e442, 0x4f86e8, 0xe7eaee, 0xe69f00};
  return (dark_ ? onDark : onLight)[static_cast<unsigned>(index) % onLight.size()];
}

Theme& theme() {
  static Theme instance;
  return instance;
}

}  // namespace proxlens::ui
