find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

fissura_files(sources cpp ${CMAKE_CURRENT_SOURCE_DIR})
nanobind_add_module(_core NB_SUPPRESS_WARNINGS ${sources})
target_link_libraries(_core PRIVATE fissura_report fmt::fmt)
# Only the module's entry point is exported, so nothing of ours meets h5py's copy of HDF5.
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)
target_compile_options(nanobind-static PRIVATE -w)
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD OFF)

# With this folder on PYTHONPATH, the package can be used from the build tree.
set(package ${PROJECT_BINARY_DIR}/python/fissura)
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package}/_meshes)
file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/fissura fissura/*.py)
foreach(module ${modules})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/fissura/${module} ${package}/${module} SYMBOLIC)
endforeach()

if(SKBUILD)
  target_sources(_core PRIVATE ${PROJECT_SOURCE_DIR}/cmake/older_glibc.c)
  target_sources(fissura PRIVATE ${PROJECT_SOURCE_DIR}/cmake/older_glibc.c)
  install(TARGETS _core LIBRARY DESTINATION fissura)
  install(TARGETS fissura RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})
  # nanobind is linked in, and its files are gone once pip has built the wheel.
  file(GLOB licence ${nanobind_ROOT}/../../nanobind-*.dist-info/LICENSE
                    ${nanobind_ROOT}/../../nanobind-*.dist-info/licenses/LICENSE)
  install(FILES ${licence} DESTINATION ${SKBUILD_METADATA_DIR}/licenses/nanobind)
endif()
