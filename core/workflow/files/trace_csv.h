#pragma once

#include <span>
#include <string>

#include "core/restore/observer.h"

namespace proxlens {

// A header that begins iteration,seconds,objective, and a line for each row. The columns psnr,
// relative_error, residual and ssim are there where the rows have them.
std::string traceCsv(std::span<const TraceRow> rows);

struct NamedRows {
  std::string name;
  std::span<const TraceRow> rows;
};

// Several traces, one below another, with a last column `run` for their names.
std::string traceCsv(const std::vector<NamedRows>& traces, bool named = true);

}  // namespace proxlens
