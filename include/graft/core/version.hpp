// graft's version, what it needs of a compiler, and how it is built.
#pragma once

#define GRAFT_VERSION_MAJOR 0
#define GRAFT_VERSION_MINOR 2
#define GRAFT_VERSION_PATCH 0
/// For comparisons: version 1.2.3 is 10203.
#define GRAFT_VERSION_NUMBER (GRAFT_VERSION_MAJOR * 10000 + GRAFT_VERSION_MINOR * 100 + GRAFT_VERSION_PATCH)

// After #error a compiler goes on for pages. After a missing file it stops.
#if __cplusplus < 202002L
#include <graft needs C++20: compile with -std=c++20>
#elif (defined(__clang__) && __clang_major__ < 16) || \
    (!defined(__clang__) && defined(__GNUC__) && __GNUC__ < 12)
#include <graft needs GCC 12 or Clang 16, or a later one>
#endif

// The CMake target graft::compiled defines GRAFT_COMPILED, and then holds all that the headers named
// detail/*_definitions.hpp define. Otherwise those are included, and their functions are inline, though
// never expanded: one copy of each is quicker to compile.
#ifdef GRAFT_COMPILED
#define GRAFT_DEFINITION
#else
#define GRAFT_DEFINITION [[gnu::noinline]] inline
#endif
