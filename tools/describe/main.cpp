// itu-describe generates the reference pages, so that they cannot disagree with the code.
#include <gst/gst.h>

#include <iostream>
#include <string_view>

#include "describe/describe.hpp"

int main(int argc, char** argv) try {
  gst_init(nullptr, nullptr);
  const std::string_view page = argc == 2 ? argv[1] : "";
  if (page == "systems") {
    describe::systems();
  } else if (page == "reference") {
    describe::reference();
  } else if (page == "names") {
    describe::names();
  } else {
    std::cerr << "Usage: itu-describe systems|reference|names\n";
    return 2;
  }
  return 0;
} catch (const std::exception& failure) {
  std::cerr << failure.what() << '\n';
  return 1;
}
