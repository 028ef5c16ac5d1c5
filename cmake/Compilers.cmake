set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 12)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

find_program(FISSURA_CCACHE ccache)
if(FISSURA_CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${FISSURA_CCACHE})
endif()

# Contraction would fuse different operations on different processors, and change the counts.
add_compile_options(
  "$<$<COMPILE_LANGUAGE:CXX>:-ffp-contract=off;-Wall;-Wextra;-Wshadow;-Wno-missing-field-initializers>"
  "$<$<COMPILE_LANGUAGE:CUDA>:--fmad=false>")
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12")
  # GCC 12 reports impossible overlaps inside std::string's own code.
  add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-Wno-restrict>")
endif()
if(FISSURA_WARNINGS_AS_ERRORS)
  add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-Werror>"
                      "$<$<COMPILE_LANGUAGE:CUDA>:-Werror=all-warnings>")
endif()

set(FISSURA_HAS_CUDA OFF)
if(NOT FISSURA_CUDA STREQUAL "OFF")
  include(CheckLanguage)
  check_language(CUDA)
  if(CMAKE_CUDA_COMPILER OR FISSURA_CUDA STREQUAL "ON")
    set(FISSURA_HAS_CUDA ON)
  endif()
endif()

if(FISSURA_HAS_CUDA)
  execute_process(COMMAND ${CMAKE_CUDA_COMPILER} --list-gpu-code OUTPUT_VARIABLE known_codes)
  set(FISSURA_ALL_ARCHITECTURES "")
  foreach(architecture 75 80 86 89 90 100 120)
    if(known_codes MATCHES "sm_${architecture}\n")
      list(APPEND FISSURA_ALL_ARCHITECTURES ${architecture})
    endif()
  endforeach()
  if(NOT CMAKE_CUDA_ARCHITECTURES)
    # Machine code for each, and PTX from the newest for cards still to come.
    list(TRANSFORM FISSURA_ALL_ARCHITECTURES APPEND -real OUTPUT_VARIABLE architectures)
    list(GET FISSURA_ALL_ARCHITECTURES -1 newest)
    set(CMAKE_CUDA_ARCHITECTURES ${architectures} ${newest}-virtual CACHE STRING "")
  endif()
  enable_language(CUDA)
  set(CMAKE_CUDA_STANDARD 17)
  find_package(CUDAToolkit 12 REQUIRED)
endif()
