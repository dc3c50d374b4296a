#pragma once

#include "core/restore/plan.h"
#include "core/restore/report.h"

namespace proxlens {

// Settles the method and the limits that the plan leaves open. Throws InputError where its method
// does not suit its models.
void chooseMethod(Plan& plan, const ImageHeader& header, Report& report);

}  // namespace proxlens
