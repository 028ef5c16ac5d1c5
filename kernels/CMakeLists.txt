fissura_layer(physics HEADERS ${CMAKE_CURRENT_SOURCE_DIR}/physics)

fissura_layer(cpu HEADERS ${CMAKE_CURRENT_SOURCE_DIR}/cpu
  SOURCES cpu/cpu_backend.cpp cpu/cpu_swarms.cpp cpu/scalar_kernel.cpp
  USES physics NEEDS hwy::hwy OpenMP::OpenMP_CXX)
include(cpu/InstructionSets.cmake)

# Most of the time that Thrust takes to compile goes on reading its headers, which nvcc does again
# for each architecture. This reads them once, and makes every GPU's code from the oldest one's PTX.
function(fissura_compile_from_one_ptx target)
  if(NOT CMAKE_CUDA_ARCHITECTURES MATCHES "^([0-9]+(-real|-virtual)?;?)+$")
    return() # Such as `native` or `all`, which only nvcc can spell out.
  endif()
  string(REGEX MATCHALL "[0-9]+" numbers "${CMAKE_CUDA_ARCHITECTURES}")
  list(SORT numbers COMPARE NATURAL)
  list(GET numbers 0 oldest)
  set(codes ${CMAKE_CUDA_ARCHITECTURES})
  list(FILTER codes EXCLUDE REGEX "-virtual")
  list(TRANSFORM codes REPLACE "^([0-9]+).*" "sm_\\1")
  list(APPEND codes compute_${oldest})
  list(JOIN codes "," codes)
  set_target_properties(${target} PROPERTIES CUDA_ARCHITECTURES OFF)
  target_compile_options(${target} PRIVATE --gpu-architecture=compute_${oldest} --gpu-code=${codes})
endfunction()

if(FISSURA_HAS_CUDA)
  fissura_layer(cuda HEADERS ${CMAKE_CURRENT_SOURCE_DIR}/cuda
    SOURCES cuda/cuda_backend.cu cuda/cuda_group.cu cuda/cuda_swarms.cu cuda/devices.cu
    USES physics NEEDS CUDA::cudart_static)

  # Thrust's unit is a target of its own, which is not shown the physics.
  add_library(fissura_device_memory OBJECT cuda/device_memory.cu)
  target_include_directories(fissura_device_memory PRIVATE ${PROJECT_BINARY_DIR}/include/cuda)
  # Without this, each reduction is compiled for 32-bit indices as well.
  target_compile_definitions(fissura_device_memory PRIVATE THRUST_FORCE_64_BIT_OFFSET_TYPE)
  fissura_compile_from_one_ptx(fissura_device_memory)
  target_sources(fissura_cuda PRIVATE $<TARGET_OBJECTS:fissura_device_memory>)
else()
  fissura_layer(cuda HEADERS ${CMAKE_CURRENT_SOURCE_DIR}/cuda SOURCES cuda/no_cuda.cpp USES physics)
endif()
