set(version_source ${CMAKE_CURRENT_BINARY_DIR}/version.cpp)
add_custom_target(fissura_version BYPRODUCTS ${version_source}
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
          -DOUTPUT=${version_source} -P ${PROJECT_SOURCE_DIR}/cmake/Version.cmake)

# Apart from the rest, so that a new commit recompiles only itself.
set_source_files_properties(${version_source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
fissura_sources(sources model)
fissura_layer(model SOURCES ${sources} ${version_source} USES physics
  NEEDS Boost::headers fmt::fmt nlohmann_json::nlohmann_json OpenMP::OpenMP_CXX)

fissura_sources(sources input)
fissura_layer(input SOURCES ${sources} USES model
  NEEDS fmt::fmt tomlplusplus::tomlplusplus Iconv::Iconv)

fissura_sources(sources run)
if(MPI_CXX_FOUND)
  list(FILTER sources EXCLUDE REGEX "/no_mpi.cpp$")
  set(mpi MPI::MPI_CXX)
else()
  list(FILTER sources EXCLUDE REGEX "/mpi_[a-z]+.cpp$")
endif()
set_source_files_properties(run/mpi_crew.cpp run/mpi_world.cpp run/no_mpi.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
fissura_layer(run SOURCES ${sources} USES model cpu cuda NEEDS fmt::fmt Threads::Threads ${mpi})

fissura_sources(sources archive)
fissura_layer(archive SOURCES ${sources} USES model NEEDS fmt::fmt hdf5::hdf5 hdf5::hdf5_hl)

file(GLOB example_files CONFIGURE_DEPENDS
  ${PROJECT_SOURCE_DIR}/scenarios/*.toml ${PROJECT_SOURCE_DIR}/scenarios/*.csv)
set(bundle ${CMAKE_CURRENT_BINARY_DIR}/bundled_files.cpp)
add_custom_command(OUTPUT ${bundle} DEPENDS ${example_files}
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${PROJECT_SOURCE_DIR}/scenarios -DOUTPUT=${bundle}
          -P ${PROJECT_SOURCE_DIR}/cmake/BundleExamples.cmake)
set_source_files_properties(${bundle} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
fissura_sources(sources job)
fissura_layer(job SOURCES ${sources} ${bundle} USES input run archive NEEDS fmt::fmt)

fissura_sources(sources ${PROJECT_SOURCE_DIR}/validation)
fissura_layer(validation SOURCES ${sources} USES model NEEDS Boost::headers Eigen3::Eigen fmt::fmt)

fissura_sources(sources field)
fissura_layer(field SOURCES ${sources} USES input
  NEEDS fmt::fmt Eigen3::Eigen pugixml::pugixml ZLIB::ZLIB)

fissura_sources(sources composite)
fissura_layer(composite SOURCES ${sources} USES input validation NEEDS fmt::fmt)

fissura_sources(sources fit)
fissura_layer(fit SOURCES ${sources} USES field validation NEEDS fmt::fmt ${NLOPT_LIBRARY})
target_include_directories(fissura_fit SYSTEM PRIVATE ${NLOPT_INCLUDE_DIR})

fissura_sources(sources report)
fissura_layer(report SOURCES ${sources} USES job fit composite
  NEEDS fmt::fmt nlohmann_json::nlohmann_json)

fissura_sources(sources cli)
add_library(fissura_cli OBJECT ${sources})
target_link_libraries(fissura_cli PUBLIC fissura_report fmt::fmt PRIVATE CLI11::CLI11)
add_executable(fissura)
target_link_libraries(fissura PRIVATE fissura_cli)
set_target_properties(fissura PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# Parsing a command line needs no speed, and optimising the parser takes a minute.
set_source_files_properties(cli/arguments.cpp PROPERTIES COMPILE_OPTIONS -O0)
