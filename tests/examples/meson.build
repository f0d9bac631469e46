# The examples are compiled here only for the compiler's warnings and for clang-tidy.
# tests/commands/install_test.py builds them against the installed files, and runs them.
static_library('itu-examples', files('playout.c', 'static_link.cpp'), dependencies: itu_dep)
