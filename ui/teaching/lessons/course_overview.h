#pragma once

#include <QWidget>
#include <functional>

#include "ui/classwork/course.h"

namespace proxlens::ui {

// The lessons by week, each with how far the student has come. `open` gets the index of one.
QWidget* makeCourseOverview(const std::vector<CourseEntry>& entries, int current,
                            const std::function<void(int)>& open);

}  // namespace proxlens::ui
