fissura_layer(physics HEADERS ${CMAKE_CURRENT_SOURCE_DIR}/physics)

fissura_layer(cpu HEADERS ${CMAKE_CURRENT_SOURCE_DIR}/cpu
  SOURCES cpu/cpu_backend.cpp cpu/scalar_kernel.cpp
  USES physics NEEDS hwy::hwy OpenMP::OpenMP_CXX)

# Only instruction sets with fused multiply-add are built: Highway's MulAdd rounds twice elsewhere.
function(fissura_vector_kernel name target)
  add_library(fissura_${name} OBJECT cpu/vector_kernel.cpp)
  target_link_libraries(fissura_${name} PRIVATE fissura_physics hwy::hwy)
  target_include_directories(fissura_${name} PRIVATE ${PROJECT_BINARY_DIR}/include/cpu)
  target_compile_options(fissura_${name} PRIVATE -O2 ${ARGN})
  target_compile_definitions(fissura_${name} PRIVATE FISSURA_KERNEL=${name}_kernel
    FISSURA_ISA="${name}" FISSURA_HWY_TARGET=${target})
  target_sources(fissura_cpu PRIVATE $<TARGET_OBJECTS:fissura_${name}>)
endfunction()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(avx2 -mavx2 -mfma -mbmi -mbmi2 -mf16c -maes -mpclmul)
  fissura_vector_kernel(avx2 HWY_AVX2 ${avx2} -mtune=skylake)
  fissura_vector_kernel(avx512 HWY_AVX3 ${avx2} -mavx512f -mavx512vl -mavx512dq -mavx512bw
                        -mtune=skylake-avx512)
endif()

if(FISSURA_HAS_CUDA)
  fissura_layer(cuda HEADERS ${CMAKE_CURRENT_SOURCE_DIR}/cuda
    SOURCES cuda/cuda_backend.cu cuda/devices.cu USES physics NEEDS CUDA::cudart_static)
else()
  fissura_layer(cuda HEADERS ${CMAKE_CURRENT_SOURCE_DIR}/cuda SOURCES cuda/no_cuda.cpp USES physics)
endif()
