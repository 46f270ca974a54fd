// The one choice of vector instructions by CPU. Vector code is written with Highway, and compiled
// for the build's floor: SSE4 or NEON. A kernel that gains from wider vectors is compiled for each
// target by <hwy/foreach_target.h>, and called through KERRATA_DISPATCH.
//
// Highway's own dispatcher needs libhwy.so, which in 1.0.3 calibrates a timer as it loads. That
// takes 4 ms, and doubles the time to start the program, so only Highway's headers are used.
#pragma once

#include <hwy/detect_targets.h>

namespace kerrata {

enum class VectorTarget { kFloor, kAvx2, kAvx512 };

#if HWY_ARCH_X86_64 && HWY_STATIC_TARGET == HWY_SSE4
inline VectorTarget widest_vector_target() {
  __builtin_cpu_init();
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
                    __builtin_cpu_supports("fma");
  // Ice Lake, Zen 4 and later. Earlier AVX-512 cannot count bits.
  const bool avx512 = __builtin_cpu_supports("avx512vbmi2") &&
                      __builtin_cpu_supports("avx512bitalg") &&
                      __builtin_cpu_supports("avx512vpopcntdq");
  return !avx2 ? VectorTarget::kFloor : avx512 ? VectorTarget::kAvx512 : VectorTarget::kAvx2;
}
#define KERRATA_DISPATCH(name)                                \
  (vector_target == VectorTarget::kAvx2     ? N_AVX2::name    \
   : vector_target == VectorTarget::kAvx512 ? N_AVX3_DL::name \
                                            : N_SSE4::name)
#else
inline VectorTarget widest_vector_target() { return VectorTarget::kFloor; }
#define KERRATA_DISPATCH(name) HWY_STATIC_DISPATCH(name)
#endif

// Tests lower it, to run the kernels on each target in turn.
inline VectorTarget vector_target = widest_vector_target();

}  // namespace kerrata
