#pragma once

// Kernel code is compiled once per instruction set. Forcing it inline leaves the linker no copy
// that it could hand to a processor without those instructions. Only the swarms, which have no
// vector code, have functions that are called.
#if defined(__CUDACC__)
#define FISSURA_INLINE __host__ __device__ __forceinline__
#define FISSURA_CALLED __host__ __device__ __noinline__ inline
#define FISSURA_UNROLL _Pragma("unroll")
#define FISSURA_NO_UNROLL _Pragma("unroll 1")
#define FISSURA_PRAGMA(words) _Pragma(#words)
#define FISSURA_UNROLL_ON_GPU(passes) FISSURA_PRAGMA(unroll(passes))
#else
#define FISSURA_INLINE inline __attribute__((always_inline))
#define FISSURA_CALLED inline
#define FISSURA_UNROLL _Pragma("GCC unroll 16")
// GCC leaves loops alone at -O2, and takes "unroll 1" as an order to unroll one of two passes.
#define FISSURA_NO_UNROLL
#define FISSURA_UNROLL_ON_GPU(passes)
#endif

#define FISSURA_RARELY(condition) __builtin_expect(static_cast<long>(condition), 0)

/// For the lambda of a stage, which GCC would otherwise call.
#define FISSURA_STAGE __attribute__((always_inline))
