// The pages that are generated from the code. Each function prints one.
#pragma once

namespace describe {

void systems();
// These two ask the plugin itself, which must be on GStreamer's path.
void reference();
// One line for each public name and default.
void names();

}  // namespace describe
