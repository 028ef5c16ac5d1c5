#pragma once

// Kernel code is compiled once per instruction set. Forcing it inline leaves the linker no copy
// that it could hand to a processor without those instructions. Only the swarms, which have no
// vector code, have functions that are called.
#if defined(__CUDACC__)
#define FISSURA_INLINE __host__ __device__ __forceinline__
#define FISSURA_CALLED __host__ __device__ __noinline__ inline
#define FISSURA_UNROLL _Pragma("unroll")
#define FISSURA_NO_UNROLL _Pragma("unroll 1")
#else
#define FISSURA_INLINE inline __attribute__((always_inline))
#define FISSURA_CALLED inline
#define FISSURA_UNROLL _Pragma("GCC unroll 16")
#define FISSURA_NO_UNROLL _Pragma("GCC unroll 1")
#endif

#define FISSURA_RARELY(condition) __builtin_expect(static_cast<long>(condition), 0)
