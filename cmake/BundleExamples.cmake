# Writes OUTPUT, a C++ file that holds the scenarios and tables of FOLDER.
file(GLOB names RELATIVE ${FOLDER} ${FOLDER}/*.toml ${FOLDER}/*.csv)
set(entries "")
foreach(name ${names})
  file(READ ${FOLDER}/${name} bytes HEX)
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
