// Writes qc.html, which needs nothing from outside itself. Its script only sorts and filters.
#pragma once

#include <ostream>

#include "qc/file_report.hpp"

namespace tool {

void write_page(const QcReport& report, std::ostream& out);

}  // namespace tool
