# Writes OUTPUT, a C++ file that holds the scenarios and tables under FOLDER. They go by their names
# alone, in the order of those, so no two may share one.
file(GLOB_RECURSE files ${FOLDER}/*.toml ${FOLDER}/*.csv)
set(names "")
foreach(file ${files})
  cmake_path(GET file FILENAME name)
  if(DEFINED file_of_${name})
    message(FATAL_ERROR "${file} has the name of ${file_of_${name}}; rename one")
  endif()
  set(file_of_${name} ${file})
  list(APPEND names ${name})
endforeach()
list(SORT names)
set(entries "")
foreach(name ${names})
  file(READ ${file_of_${name}} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND entries "    {\"${name}\", \"${bytes}\"sv},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"fissura/job/examples.hpp\"
using namespace std::string_view_literals;
std::vector<fissura::BundledFile> fissura::bundled_files() {
  return {
${entries}  };
}
")
