#pragma once

// The linker keeps one copy of each inline function, a model's and Eigen's as well as ours. If two
// files were built for different instruction sets, one could then run the other's code. So the link
// is made to fail, with a symbol whose name says why.
#if defined(__ELF__) && defined(__GNUC__) && !defined(ODELITH_ALLOW_MIXED_MARCH)

#if defined(ODELITH_PORTABLE) // whose lanes have the same names as the others, and another layout
#define ODELITH_LANES "portable"
#else
#define ODELITH_LANES "simd"
#endif

#if defined(__AVX512F__)
#define ODELITH_MARCH "avx512"
#elif defined(__AVX2__) && defined(__FMA__)
#define ODELITH_MARCH "avx2_fma"
#elif defined(__AVX2__)
#define ODELITH_MARCH "avx2"
#elif defined(__AVX__)
#define ODELITH_MARCH "avx"
#elif defined(__SSE4_1__)
#define ODELITH_MARCH "sse4"
#elif defined(__ARM_FEATURE_SVE)
#define ODELITH_MARCH "sve"
#else
#define ODELITH_MARCH "baseline"
#endif

// Each file defines a weak symbol for every choice, and only that of its own is thread-local.
// Linkers merge those that agree in this, and refuse those that do not. Strong symbols would also
// clash by mistake, since clang's link-time optimisation sees no section groups in assembly.
// Link-time optimisation also joins the files' assembly, and then the assembler compares them.
#define ODELITH_SYMBOL(name, choice, own)                                                          \
    __asm__(".ifc " choice "," own "\n"                                                            \
            ".pushsection .tbss,\"awT\",%nobits\n"                                                 \
            ".set .L" name choice ", 1\n"                                                          \
            ".else\n"                                                                              \
            ".pushsection .bss\n"                                                                  \
            ".ifdef .L" name choice "\n"                                                           \
            ".error \"" name choice "\"\n"                                                         \
            ".endif\n"                                                                             \
            ".endif\n"                                                                             \
            ".ifndef .L" name choice ".defined\n"                                                  \
            ".set .L" name choice ".defined, 1\n"                                                  \
            ".ifc " choice "," own "\n"                                                            \
            ".type " name choice ", %tls_object\n"                                                 \
            ".else\n"                                                                              \
            ".type " name choice ", %object\n"                                                     \
            ".endif\n"                                                                             \
            ".weak " name choice "\n"                                                              \
            ".hidden " name choice "\n" name choice ": .zero 1\n"                                  \
            ".endif\n"                                                                             \
            ".popsection")

ODELITH_SYMBOL("odelith_needs_one_march_in_all_files.", "baseline", ODELITH_MARCH);
ODELITH_SYMBOL("odelith_needs_one_march_in_all_files.", "sse4", ODELITH_MARCH);
ODELITH_SYMBOL("odelith_needs_one_march_in_all_files.", "avx", ODELITH_MARCH);
ODELITH_SYMBOL("odelith_needs_one_march_in_all_files.", "avx2", ODELITH_MARCH);
ODELITH_SYMBOL("odelith_needs_one_march_in_all_files.", "avx2_fma", ODELITH_MARCH);
ODELITH_SYMBOL("odelith_needs_one_march_in_all_files.", "avx512", ODELITH_MARCH);
ODELITH_SYMBOL("odelith_needs_one_march_in_all_files.", "sve", ODELITH_MARCH);
ODELITH_SYMBOL("odelith_needs_ODELITH_PORTABLE_in_all_files_or_none.", "simd", ODELITH_LANES);
ODELITH_SYMBOL("odelith_needs_ODELITH_PORTABLE_in_all_files_or_none.", "portable", ODELITH_LANES);

#undef ODELITH_SYMBOL
#undef ODELITH_MARCH
#undef ODELITH_LANES
#endif
