function(fissura_link_headers root name folder)
  file(MAKE_DIRECTORY ${root}/fissura)
  file(CREATE_LINK ${folder} ${root}/fissura/${name} SYMBOLIC)
endfunction()

# A layer sees its own headers as <fissura/NAME/...> and those of the layers that it USES. Each has
# include folders of its own, holding one link, so an include that points the wrong way fails.
# A host layer has two: for the headers in host/include, which are installed, and for those beside
# its sources, which are not.
function(fissura_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "HEADERS;FOLDER" "SOURCES;USES;NEEDS")
  if(NOT layer_FOLDER)
    set(layer_FOLDER ${CMAKE_CURRENT_SOURCE_DIR}/${name})
  endif()
  set(root ${PROJECT_BINARY_DIR}/include/${name})
  if(layer_HEADERS)
    fissura_link_headers(${root} ${name} ${layer_HEADERS})
  else()
    fissura_link_headers(${root} ${name} ${PROJECT_SOURCE_DIR}/host/include/fissura/${name})
    fissura_link_headers(${root}/internal ${name} ${layer_FOLDER})
    list(APPEND root ${root}/internal)
  endif()
  list(TRANSFORM layer_USES PREPEND fissura_)

  if(layer_SOURCES)
    add_library(fissura_${name} STATIC ${layer_SOURCES})
    target_link_libraries(fissura_${name} PUBLIC ${layer_USES} PRIVATE ${layer_NEEDS})
    target_include_directories(fissura_${name} PUBLIC ${root})
  else()
    add_library(fissura_${name} INTERFACE)
    target_include_directories(fissura_${name} INTERFACE ${root})
  endif()
endfunction()

# Most code runs once a command, and compiles in half the time if it is only lightly optimised. This
# says so of a target, less any of its sources that are named, which get a unit of their own.
function(fissura_optimise_lightly target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-Og>)
  if(ARGN)
    get_target_property(sources ${target} SOURCES)
    list(TRANSFORM ARGN PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/ OUTPUT_VARIABLE hot)
    list(REMOVE_ITEM sources ${hot})
    set_target_properties(${target} PROPERTIES SOURCES "${sources}")
    add_library(${target}_hot OBJECT ${hot})
    target_include_directories(${target}_hot PRIVATE $<TARGET_PROPERTY:${target},INCLUDE_DIRECTORIES>)
    target_compile_definitions(${target}_hot PRIVATE $<TARGET_PROPERTY:${target},COMPILE_DEFINITIONS>)
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:${target}_hot>)
  endif()
endfunction()

# Every .cpp file of a folder, and of the folders in it that are named too.
function(fissura_sources variable folder)
  list(TRANSFORM ARGN PREPEND ${folder}/ OUTPUT_VARIABLE folders)
  list(PREPEND folders ${folder})
  list(TRANSFORM folders APPEND /*.cpp)
  file(GLOB sources CONFIGURE_DEPENDS ${folders})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()
