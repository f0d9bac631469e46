# tests/commands/install_test.py builds and runs them from the installed files. This is for the
# compiler's warnings and clang-tidy.
static_library('itu-examples', files('playout.c', 'static_link.cpp'), dependencies: itu_dep)
