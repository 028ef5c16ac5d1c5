# The CPU back end alone, which needs no library but Highway's headers, so that it can be
# cross-compiled. test_arm.py builds it.
cmake_minimum_required(VERSION 3.22)
project(fissura_on_arm CXX)

cmake_path(SET root NORMALIZE ${PROJECT_SOURCE_DIR}/../../../..)
include(${root}/cmake/Compilers.cmake)
include(${root}/cmake/Layers.cmake)
find_package(OpenMP REQUIRED)
find_path(highway hwy/highway.h REQUIRED)
file(CREATE_LINK ${highway}/hwy ${PROJECT_BINARY_DIR}/hwy SYMBOLIC)
add_library(hwy::hwy INTERFACE IMPORTED)
target_include_directories(hwy::hwy INTERFACE ${PROJECT_BINARY_DIR})

set(cpu ${root}/kernels/cpu)
fissura_layer(physics HEADERS ${root}/kernels/physics)
fissura_layer(cpu HEADERS ${cpu} SOURCES ${cpu}/cpu_backend.cpp ${cpu}/scalar_kernel.cpp
  USES physics NEEDS hwy::hwy OpenMP::OpenMP_CXX)
include(${cpu}/InstructionSets.cmake)

add_executable(sample-plans sample_plans.cpp)
target_link_libraries(sample-plans PRIVATE fissura_cpu)
