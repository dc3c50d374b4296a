#include "ui/project/project_layout.h"

#include <climits>

#include "core/job/recipe_json.h"
#include "core/psf/catalogue.h"
#include "core/terms/catalogue.h"

namespace proxlens::ui {
namespace {

class Layout {
 public:
  explicit Layout(Archive& archive) : archive_(archive) {}

  void operator()(Project& project) {
    auto& self = *this;
    Document document = reading() ? Document() : *project.subject.document;
    self(document);
    const auto shared = reading() ? std::make_shared<const Document>(std::move(document))
                                  : project.subject.document;
    subject(project.subject, shared);
    self(project.settings);
    list(project.runs, [&](Run& run) {
      subject(run.subject, shared);
      Archive::require(run.subject.data != nullptr);
      self(run);
    });
    archive_.integer(project.selected, 0, INT_MAX);
  }

 private:
  bool reading() const { return archive_.reading(); }

  template <class Item, class Each>
  void list(std::vector<Item>& items, const Each& each) {
    const std::size_t count = archive_.count(items.size());
    for (std::size_t i = 0; i < count; ++i) each(reading() ? items.emplace_back() : items[i]);
  }

  void operator()(std::vector<std::string>& texts) {
    list(texts, [this](std::string& text) { archive_(text); });
  }

  void operator()(QString& text) {
    std::string bytes = text.toStdString();
    archive_(bytes);
    if (reading()) text = QString::fromStdString(bytes);
  }

  void choice(Choice& choice, const Catalogue& catalogue) {
    std::string text = choice.toString();
    archive_(text);
    if (reading()) choice = Choice::parse(text, catalogue);
  }

  void operator()(Recipe& recipe) {
    std::string json = toJson(recipe);
    archive_(json);
    if (!reading()) return;
    recipe = recipeFromJson(json);
    Archive::require(recipe.channels.size() == 1 ||
                     std::ssize(recipe.channels) == model_->channels());
  }

  void operator()(Settings& settings) {
    (*this)(settings.recipe);
    bool simulated = settings.simulation.has_value();
    archive_(simulated);
    if (!simulated) return;
    Simulation& simulation = reading() ? settings.simulation.emplace() : *settings.simulation;
    const std::size_t count = archive_.count(simulation.psfs.size());
    Archive::require(count == 1 || static_cast<Index>(count) == model_->channels());
    simulation.psfs.resize(count, Choice(simulation.psfs[0]));
    for (Choice& psf : simulation.psfs) choice(psf, psfCatalogue());
    choice(simulation.noise, noiseCatalogue());
    choice(simulation.boundary, boundaryCatalogue());
    archive_(simulation.peak);
    archive_.integer(simulation.seed, 0, INT64_MAX);
  }

  void operator()(Image& image) {
    Metadata& metadata = image.metadata;
    archive_(image.pixels);
    archive_(image.alpha);
    archive_.integer(image.timePoints, 1, image.shape().channels);
    archive_(image.colour);
    archive_.integer(image.type, 0, static_cast<int>(SampleType::float64));
    for (double* spacing : {&metadata.spacingX, &metadata.spacingY, &metadata.spacingZ})
      archive_(*spacing);
    archive_(metadata.bottomUp);
    archive_(metadata.lossy);
    archive_(metadata.colourProfile);
    (*this)(metadata.channelNames);
    (*this)(metadata.fitsCards);
    archive_(metadata.provenance);
    const Shape& shape = image.shape();
    Archive::require(
        shape.size() > 0 && shape.channels % image.timePoints == 0 &&
        (!image.colour || image.channels() == 3) &&
        (image.alpha.empty() || image.alpha.shape() == shape.withChannels(image.timePoints)) &&
        (!model_ || shape == model_->shape()));
  }

  // Each picture is stored where it first appears, and after that by its number; 0 is none.
  void operator()(SharedImage& image) {
    std::size_t number = image ? std::ranges::find(images_, image) - images_.begin() + 1 : 0;
    archive_.integer(number, 0, std::ssize(images_) + 1);
    if (number > images_.size()) {
      if (reading()) image = std::make_shared<Image>();
      (*this)(const_cast<Image&>(*image));
      images_.push_back(image);
    } else if (number > 0) {
      image = images_[number - 1];
    }
  }

  void operator()(Document& document) {
    auto& self = *this;
    self(document.name);
    archive_(document.input);
    self(document.image);
    Archive::require(document.image != nullptr);
    model_ = document.image;
    archive_(document.truthInput);
    self(document.truth);
    std::vector<std::pair<std::string, SharedArray>> files(document.attachments.begin(),
                                                           document.attachments.end());
    list(files, [this](auto& file) {
      archive_(file.first);
      if (reading()) file.second = std::make_shared<Array<double>>();
      archive_(const_cast<Array<double>&>(*file.second));
      Archive::require(!file.second->empty());
    });
    document.attachments = {files.begin(), files.end()};
  }

  bool laidOutAlike(const Image& image) const {
    return image.colour == model_->colour && image.timePoints == model_->timePoints;
  }

  void subject(Subject& subject, const std::shared_ptr<const Document>& document) {
    subject.document = document;
    (*this)(subject.data);
    (*this)(subject.truth);
    Archive::require(!subject.data || laidOutAlike(*subject.data));
  }

  void operator()(Record& record) {
    for (int* count : {&record.iteration, &record.backtracks, &record.innerIterations}) {
      archive_.integer(*count, 0, INT_MAX);
    }
    archive_.integer(record.blurApplications, 0, INT64_MAX);
    for (double* number : {&record.seconds, &record.objective, &record.fit, &record.steplength,
                           &record.fraction, &record.inertia}) {
      archive_(*number);
    }
  }

  void operator()(Result& result) {
    auto& self = *this;
    self(result.image);
    archive_(result.psf);
    self(result.recipe);
    list(result.trace, [&](TraceRow& row) {
      self(row.record);
      archive_.integer(row.part, 0, model_->shape().channels - 1);
      for (double* number : {&row.residual, &row.psnr, &row.relativeError}) archive_(*number);
    });
    archive_.integer(result.reason, 0, static_cast<int>(StopReason::diverged));
    self(result.total);
    self(result.warnings);
    const Index kernels = result.psf.shape().channels;
    Archive::require(laidOutAlike(result.image) && (kernels == 1 || kernels == model_->channels()));
  }

  void operator()(Run& run) {
    auto& self = *this;
    archive_.integer(run.number, 1, INT_MAX);
    self(run.name);
    archive_.integer(run.colour, 0, INT_MAX);
    archive_(run.draft);
    self(run.settings);
    const auto result = reading() ? std::make_shared<Result>() : run.result;
    self(const_cast<Result&>(*result));
    if (reading()) run.take(result);
  }

  Archive& archive_;
  SharedImage model_;  // Every picture has the shape of the one that was opened.
  std::vector<SharedImage> images_;
};

}  // namespace

void transfer(Archive& archive, Project& project) {
  Layout{archive}(project);
}

}  // namespace proxlens::ui
