// The texts that itu-describe generates from the code. Each function prints one.
#pragma once

namespace describe {

// Prints docs/systems.md.
void systems();
// Prints docs/reference.md. This and names() load the plugins, which must be on GST_PLUGIN_PATH.
void reference();
// Prints one line for each public name and default, in the form of tests/public-names.txt.
void names();

}  // namespace describe
