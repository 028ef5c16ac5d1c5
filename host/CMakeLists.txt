set(version_source ${CMAKE_CURRENT_BINARY_DIR}/version.cpp)
add_custom_target(fissura_version BYPRODUCTS ${version_source}
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION}
          -DOUTPUT=${version_source} -P ${PROJECT_SOURCE_DIR}/cmake/Version.cmake)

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
fissura_layer(run SOURCES ${sources} USES model cpu cuda NEEDS fmt::fmt Threads::Threads ${mpi})

fissura_sources(sources archive)
fissura_layer(archive SOURCES ${sources} USES model NEEDS fmt::fmt hdf5::hdf5 hdf5::hdf5_hl)

file(GLOB example_files CONFIGURE_DEPENDS
  ${PROJECT_SOURCE_DIR}/scenarios/*.toml ${PROJECT_SOURCE_DIR}/scenarios/*.csv)
set(bundle ${CMAKE_CURRENT_BINARY_DIR}/bundled_files.cpp)
add_custom_command(OUTPUT ${bundle} DEPENDS ${example_files}
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${PROJECT_SOURCE_DIR}/scenarios -DOUTPUT=${bundle}
          -P ${PROJECT_SOURCE_DIR}/cmake/BundleExamples.cmake)
fissura_sources(sources job)
fissura_layer(job SOURCES ${sources} ${bundle} USES input run archive NEEDS fmt::fmt)

fissura_sources(sources ${PROJECT_SOURCE_DIR}/validation)
fissura_layer(validation SOURCES ${sources} USES model NEEDS Boost::headers Eigen3::Eigen fmt::fmt)
