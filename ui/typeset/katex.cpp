#include "ui/typeset/katex.h"

#include <duktape.h>

#include <algorithm>
#include <future>
#include <limits>
#include <memory>

#include "core/base/error.h"

namespace proxlens {

std::string_view embeddedKatex(std::string_view fileName);

namespace ui {
namespace {

// Duktape checks every 262144 instructions, and a long formula needs some ten checks.
constexpr int checksForAFormula = 40;

// What KaTeX expects of a browser, and the call that is made of it.
constexpr std::string_view katexPrelude = R"js(
var self = this, console = {log: function () {}, warn: function () {}, error: function () {}};
Object.defineProperty(Array.prototype, 'fill', {value: function (value) {
  for (var i = 0; i < this.length; ++i) this[i] = value;
  return this;
}});
function render(utf8, display) {
  var macros = {
    '\\R': '\\mathbb{R}', '\\norm': '\\lVert#1\\rVert', '\\abs': '\\lvert#1\\rvert',
    '\\inner': '\\langle#1,#2\\rangle'};
  ['prox', 'dom', 'diag', 'sign'].forEach(function (name) {
    macros['\\' + name] = '\\operatorname{' + name + '}';
  });
  var bytes = function (text) { return new TextEncoder().encode(text); };
  try {
    return bytes(katex.renderToString(new TextDecoder().decode(utf8), {
      output: 'html', displayMode: display, macros: macros, strict: false, trust: false,
      maxSize: 20, maxExpand: 1000}));
  } catch (error) {
    if (!(error instanceof katex.ParseError)) throw error;
    return bytes(error.message.replace(/^KaTeX parse error: | at (position|end of input)[^]*/g, ''));
  }
}
)js";

class KatexInterpreter {
 public:
  KatexInterpreter() {
    if (!heap_) throw std::bad_alloc();
    for (const std::string_view script : {katexPrelude, embeddedKatex("katex.min.js")}) {
      if (duk_peval_lstring(heap_.get(), script.data(), script.size()) != 0) {
        throw InputError(std::string("KaTeX cannot be loaded: ") +
                         duk_safe_to_string(heap_.get(), -1));
      }
    }
  }

  QByteArray render(const QByteArray& tex, bool display) {
    duk_context* context = heap_.get();
    checksLeft_ = checksForAFormula;
    duk_set_top(context, 0);
    duk_get_global_string(context, "render");
    std::ranges::copy(tex, static_cast<char*>(duk_push_fixed_buffer(context, tex.size())));
    duk_push_boolean(context, display);
    if (duk_pcall(context, 2) != DUK_EXEC_SUCCESS) throw InputError("It is too complex");
    duk_size_t size = 0;
    const auto* bytes = static_cast<const char*>(duk_get_buffer_data(context, -1, &size));
    QByteArray html(bytes, static_cast<qsizetype>(size));
    if (!html.startsWith("<span")) throw InputError(html.toStdString());
    return html;
  }

 private:
  int checksLeft_ = std::numeric_limits<int>::max();  // See cmake/Typesetting.cmake.
  std::unique_ptr<duk_context, decltype(&duk_destroy_heap)> heap_{
      duk_create_heap(nullptr, nullptr, nullptr, &checksLeft_, nullptr), duk_destroy_heap};
};

const auto& katexInterpreter() {
  static const auto loaded =
      std::async(std::launch::async, [] { return std::make_unique<KatexInterpreter>(); }).share();
  return loaded;
}

}  // namespace

QByteArray katexHtml(const QString& tex, bool display) {
  return katexInterpreter().get()->render(tex.toUtf8(), display);
}

bool katexLoaded() {
  return katexInterpreter().wait_for(std::chrono::seconds(0)) == std::future_status::ready;
}

QByteArray katexFont(const QString& name) {
  const std::string_view bytes = embeddedKatex("KaTeX_" + name.toStdString() + ".ttf");
  return QByteArray::fromRawData(bytes.data(), static_cast<qsizetype>(bytes.size()));
}

}  // namespace ui
}  // namespace proxlens
