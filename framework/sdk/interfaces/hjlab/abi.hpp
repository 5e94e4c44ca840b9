// The stamp that the host checks before any C++ object crosses into or out of a plugin.
#pragma once

#include <cstddef>
#include <cstdint>

/// Raised whenever a type in these headers changes its layout or a virtual table its order.
#define HJLAB_ABI_VERSION 4

#if defined(_LIBCPP_VERSION)
#define HJLAB_STANDARD_LIBRARY 1
#elif defined(_GLIBCXX_DEBUG)
#define HJLAB_STANDARD_LIBRARY 2
#elif defined(_GLIBCXX_USE_CXX11_ABI) && _GLIBCXX_USE_CXX11_ABI == 0
#define HJLAB_STANDARD_LIBRARY 3
#else
#define HJLAB_STANDARD_LIBRARY 0
#endif

// Each row: the compiler's macro, the name that __builtin_cpu_supports knows, a bit of the stamp.
#define HJLAB_CPU_FEATURES(ROW)           \
  ROW(__SSE4_2__, "sse4.2", 0)            \
  ROW(__AVX__, "avx", 1)                  \
  ROW(__AVX2__, "avx2", 2)                \
  ROW(__FMA__, "fma", 3)                  \
  ROW(__BMI2__, "bmi2", 4)                \
  ROW(__AVX512F__, "avx512f", 5)          \
  ROW(__AVX512VL__, "avx512vl", 6)        \
  ROW(__AVX512DQ__, "avx512dq", 7)        \
  ROW(__AVX512BW__, "avx512bw", 8)        \
  ROW(__AVX512VBMI__, "avx512vbmi", 9)    \
  ROW(__AVX512VBMI2__, "avx512vbmi2", 10) \
  ROW(__AVX512VPOPCNTDQ__, "avx512vpopcntdq", 11)

// A feature macro that is defined expands to 1; one that is not keeps its own name.
#define HJLAB_TEXT_OF(token) #token
#define HJLAB_FEATURE_BIT(macro, name, bit) | (HJLAB_TEXT_OF(macro)[0] == '1' ? 1U << (bit) : 0U)

namespace hjlab {

class Catalog;

/// The instruction sets that this translation unit was compiled for.
constexpr std::uint32_t compiled_cpu_features = 0U HJLAB_CPU_FEATURES(HJLAB_FEATURE_BIT);

/// Plain C data. `abi_version` stays first in every release.
struct LibraryStamp {
  std::uint32_t abi_version;
  std::uint32_t standard_library;
  std::uint32_t cpu_features;
  void (*fill)(Catalog&);
};

}  // namespace hjlab

/// A library's one entry point:
///
///     HJLAB_PLUGIN(catalog) { catalog.add<MyScheme>("my-scheme", "What it is, in one line"); }
// NOLINTBEGIN(bugprone-macro-parentheses)
#define HJLAB_PLUGIN(catalog)                                                               \
  static void hjlab_fill_catalog(::hjlab::Catalog&);                                        \
  extern "C" [[gnu::visibility("default")]] const ::hjlab::LibraryStamp* hjlab_plugin() {   \
    static constexpr ::hjlab::LibraryStamp stamp{HJLAB_ABI_VERSION, HJLAB_STANDARD_LIBRARY, \
                                                 ::hjlab::compiled_cpu_features,            \
                                                 &hjlab_fill_catalog};                      \
    return &stamp;                                                                          \
  }                                                                                         \
  static void hjlab_fill_catalog(::hjlab::Catalog& catalog)
// NOLINTEND(bugprone-macro-parentheses)
