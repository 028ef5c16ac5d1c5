# The instruction sets that have a vector kernel, narrowest first. The program takes their names from
# here. Each must have fused multiply-add, since Highway's MulAdd rounds twice without it.
function(fissura_list_instruction_sets)
  set(avx2 -mavx2 -mfma -mbmi -mbmi2 -mf16c -maes -mpclmul)
  fissura_instruction_set(avx2 "x86_64|AMD64" HWY_AVX2 ${avx2} -mtune=skylake)
  fissura_instruction_set(avx512 "x86_64|AMD64" HWY_AVX3 ${avx2} -mavx512f -mavx512vl -mavx512dq
                          -mavx512bw -mtune=skylake-avx512)
  # Highway's headers ask for the cryptographic instructions. The kernel uses none of them.
  fissura_instruction_set(neon "aarch64|arm64" HWY_STATIC_TARGET -march=armv8-a+crypto)
endfunction()

# Builds a kernel for Highway's TARGET, with the flags that follow, if the processor is of a FAMILY.
function(fissura_instruction_set name family target)
  set_property(TARGET fissura_cpu APPEND_STRING PROPERTY named_sets "\"${name}\", ")
  if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES ${family})
    return()
  endif()
  set_property(TARGET fissura_cpu APPEND_STRING PROPERTY built_sets "X(${name}_kernel, ${target}) ")
  add_library(fissura_${name} OBJECT ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/vector_kernel.cpp)
  target_link_libraries(fissura_${name} PRIVATE fissura_physics hwy::hwy)
  target_include_directories(fissura_${name} PRIVATE ${PROJECT_BINARY_DIR}/include/cpu)
  target_compile_options(fissura_${name} PRIVATE -O2 ${ARGN})
  target_compile_definitions(fissura_${name} PRIVATE FISSURA_KERNEL=${name}_kernel
    FISSURA_ISA="${name}" FISSURA_HWY_TARGET=${target})
  target_sources(fissura_cpu PRIVATE $<TARGET_OBJECTS:fissura_${name}>)
endfunction()

fissura_list_instruction_sets()
get_target_property(named_sets fissura_cpu named_sets)
get_property(built_sets TARGET fissura_cpu PROPERTY built_sets)
file(CONFIGURE OUTPUT generated/instruction_sets.hpp CONTENT "#pragma once
#define FISSURA_NAMED_SETS ${named_sets}
#define FISSURA_FOR_EACH_BUILT_SET(X) ${built_sets}
")
target_include_directories(fissura_cpu PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
