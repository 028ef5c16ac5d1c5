cmake_minimum_required(VERSION 3.22)
project(fissura VERSION 0.3.0 LANGUAGES C CXX
        DESCRIPTION "Monte Carlo simulator of crack growth and arrest in brittle materials")

set(FISSURA_CUDA AUTO CACHE STRING "CUDA back end: AUTO, ON or OFF")
set(FISSURA_GPUS HERE CACHE STRING
    "GPUs to build for: HERE (this machine's, or sm_80 and sm_90 if it has none, and PTX) or ALL")
set(FISSURA_MPI AUTO CACHE STRING "MPI runs: AUTO, ON or OFF")
option(FISSURA_TESTS "Build the tests and benchmarks" OFF)
option(FISSURA_PYTHON "Build the Python module" OFF)
option(FISSURA_WARNINGS_AS_ERRORS "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/Compilers.cmake)
include(cmake/Cuda.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Layers.cmake)

add_subdirectory(kernels)
add_subdirectory(host)

if(FISSURA_PYTHON)
  add_subdirectory(host/python)
endif()
if(NOT SKBUILD)
  include(cmake/Install.cmake)
endif()

if(FISSURA_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(validation/benchmarks)
endif()
