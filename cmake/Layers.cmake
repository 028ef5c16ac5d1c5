# A layer sees its own headers as <fissura/NAME/...> and those of the layers that it USES. Each has
# an include folder of its own, holding one link, so an include that points the wrong way fails.
function(fissura_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "HEADERS" "SOURCES;USES;NEEDS")
  if(NOT layer_HEADERS)
    set(layer_HEADERS ${PROJECT_SOURCE_DIR}/host/include/fissura/${name})
  endif()
  set(root ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${root}/fissura)
  file(CREATE_LINK ${layer_HEADERS} ${root}/fissura/${name} SYMBOLIC)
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

# Every .cpp file of a folder.
function(fissura_sources variable folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()
