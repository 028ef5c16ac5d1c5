# One shared library holds every layer, so its users need none of our dependencies' headers.
get_property(targets GLOBAL PROPERTY fissura_layers)
list(TRANSFORM targets REPLACE "(.+)" "$<TARGET_FILE:\\1>" OUTPUT_VARIABLE archives)
file(CONFIGURE OUTPUT library.cpp CONTENT "")
add_library(fissura_library SHARED ${PROJECT_BINARY_DIR}/library.cpp)
target_link_libraries(fissura_library PRIVATE
  -Wl,--whole-archive ${archives} -Wl,--no-whole-archive $<BUILD_INTERFACE:fissura_forwarders>)
target_compile_features(fissura_library INTERFACE cxx_std_20)
target_include_directories(fissura_library INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
# Source written against a release builds against all later ones of its major version, which is what
# both the package and the library's name promise. Structs grow from one minor version to the next,
# so symbols carry that version, and the loader asks for a rebuild of a program that has gone stale.
set(compatible_version ${PROJECT_VERSION_MAJOR})
file(CONFIGURE OUTPUT library.map
  CONTENT "FISSURA_${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR} { global: *; };\n")
target_link_options(fissura_library PRIVATE LINKER:--version-script=${PROJECT_BINARY_DIR}/library.map)
set_target_properties(fissura_library PROPERTIES OUTPUT_NAME fissura EXPORT_NAME fissura
  VERSION ${PROJECT_VERSION} SOVERSION ${compatible_version})

install(TARGETS fissura)
install(TARGETS fissura_library EXPORT fissura)
# The forwarders keep the names under which headers were released.
install(DIRECTORY host/include/fissura host/forwarders/fissura TYPE INCLUDE)
install(DIRECTORY kernels/physics DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/fissura)
install(DIRECTORY docs/ TYPE DOC)
install(FILES host/cli/completion.bash RENAME fissura
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/fissura)
write_basic_package_version_file(fissuraConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT fissura NAMESPACE fissura:: FILE fissuraConfig.cmake DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/fissuraConfigVersion.cmake DESTINATION ${package_folder})

if(FISSURA_HAS_CUDA AND NOT FISSURA_GPUS STREQUAL "ALL")
  file(CONFIGURE OUTPUT PackageWarning.cmake CONTENT
    "message(WARNING \"This build is for this machine's GPU; the preset `package` has them all\")")
  set(CPACK_PROJECT_CONFIG_FILE ${PROJECT_BINARY_DIR}/PackageWarning.cmake)
endif()
set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Fissura project" CACHE STRING "The .deb's maintainer")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
if(MPI_CXX_FOUND)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS openmpi-bin)
endif()
include(CPack)
