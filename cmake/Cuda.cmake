# Finds the toolkit, and chooses the GPU code to build unless CMAKE_CUDA_ARCHITECTURES or the
# CUDAARCHS variable of the environment has.

# The architectures that this toolkit knows, oldest first.
function(fissura_known_architectures result)
  execute_process(COMMAND ${CMAKE_CUDA_COMPILER} --list-gpu-code OUTPUT_VARIABLE codes)
  set(known "")
  foreach(architecture 70 75 80 86 89 90 100 120)
    if(codes MATCHES "sm_${architecture}\n")
      list(APPEND known ${architecture})
    endif()
  endforeach()
  set(${result} ${known} PARENT_SCOPE)
endfunction()

# Those of this machine's GPUs, as the driver names them.
function(fissura_own_architectures result)
  execute_process(COMMAND nvidia-smi --query-gpu=compute_cap --format=csv,noheader
    OUTPUT_VARIABLE listed ERROR_QUIET RESULT_VARIABLE status)
  set(own "")
  if(status EQUAL 0)
    string(REGEX MATCHALL "[0-9]+\\.[0-9]" own "${listed}")
    string(REPLACE "." "" own "${own}")
    list(REMOVE_DUPLICATES own)
  endif()
  set(${result} ${own} PARENT_SCOPE)
endfunction()

function(fissura_choose_architectures result)
  fissura_known_architectures(known)
  list(GET known 0 oldest)
  list(GET known -1 newest)
  if(FISSURA_GPUS STREQUAL "ALL")
    # Machine code for each, and PTX from the newest for cards still to come.
    list(TRANSFORM known APPEND -real OUTPUT_VARIABLE chosen)
    list(APPEND chosen ${newest}-virtual)
  elseif(FISSURA_GPUS STREQUAL "HERE")
    fissura_own_architectures(own)
    set(chosen "")
    foreach(architecture ${own})
      if(architecture IN_LIST known)
        list(APPEND chosen ${architecture}-real)
      endif()
    endforeach()
    if(NOT chosen)
      # Probably a login node. A driver older than the toolkit refuses its PTX but takes its machine
      # code, and these two serve the usual cards of a cluster, from the A100 to the H200.
      set(chosen 80-real 90-real)
    endif()
    # The driver compiles the oldest PTX for any other GPU.
    list(PREPEND chosen ${oldest}-virtual)
  else()
    message(FATAL_ERROR "FISSURA_GPUS is \"${FISSURA_GPUS}\"; write HERE or ALL")
  endif()
  set(${result} ${chosen} PARENT_SCOPE)
endfunction()

# Why there can be no CUDA back end, or nothing.
function(fissura_cuda_obstacle result)
  if(NOT CMAKE_CUDA_COMPILER)
    set(${result} "no working nvcc was found" PARENT_SCOPE)
    return()
  endif()
  execute_process(COMMAND ${CMAKE_CUDA_COMPILER} --version OUTPUT_VARIABLE said ERROR_QUIET)
  if(said MATCHES "release ([0-9]+\\.[0-9]+)" AND CMAKE_MATCH_1 VERSION_LESS 12)
    set(${result} "${CMAKE_CUDA_COMPILER} is of CUDA ${CMAKE_MATCH_1}, and 12.0 is the oldest that will do"
        PARENT_SCOPE)
  endif()
endfunction()

# For a package that carries the runtime. Each way of installing the toolkit puts its licence
# somewhere else. The nvcc on the PATH may be a script far from the toolkit, so its place says nothing.
function(fissura_find_cuda_licence)
  set(toolkit ${CMAKE_CUDA_COMPILER_TOOLKIT_ROOT})
  foreach(pattern ${toolkit}/EULA.txt ${toolkit}/dist-info/nvidia_cuda_runtime-*/licenses/*
      /usr/share/doc/cuda-cudart-dev-*/copyright /usr/share/doc/nvidia-cuda-dev/copyright)
    file(GLOB found ${pattern})
    list(APPEND licences ${found})
  endforeach()
  list(POP_FRONT licences licence)
  set(FISSURA_CUDA_LICENCE "${licence}" CACHE INTERNAL "The licence of the CUDA runtime")
endfunction()

set(FISSURA_HAS_CUDA OFF)
if(NOT FISSURA_CUDA STREQUAL "OFF")
  if(NOT CMAKE_CUDA_COMPILER)
    unset(CMAKE_CUDA_COMPILER CACHE)
    include(CheckLanguage)
    check_language(CUDA)
  endif()
  fissura_cuda_obstacle(obstacle)
  if(obstacle)
    # Nothing of this try is remembered, so the next finds a toolkit that was loaded since.
    unset(CMAKE_CUDA_COMPILER CACHE)
    unset(CMAKE_CUDA_COMPILER)
    if(FISSURA_CUDA STREQUAL "ON")
      message(FATAL_ERROR "FISSURA_CUDA is ON but ${obstacle}; "
                          "put a CUDA toolkit on the PATH, or give -DFISSURA_CUDA=AUTO")
    endif()
    message(STATUS "Building without CUDA, as ${obstacle}")
  else()
    set(FISSURA_HAS_CUDA ON)
  endif()
endif()

if(FISSURA_HAS_CUDA)
  # Our own choice stays out of the cache, so that changing FISSURA_GPUS changes it.
  if(NOT CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
    fissura_choose_architectures(CMAKE_CUDA_ARCHITECTURES)
  endif()
  enable_language(CUDA)
  message(STATUS "GPU code: ${CMAKE_CUDA_ARCHITECTURES}")
  set(CMAKE_CUDA_STANDARD 17)
  find_package(CUDAToolkit 12 REQUIRED)
  fissura_find_cuda_licence()
endif()
