# Builds files into a target, so that the programs need nothing beside them.
#
#   proxlens_embed(TARGET FUNCTION FILE...)
#
# defines `std::string_view proxlens::FUNCTION(std::string_view fileName)`, which gives the bytes of
# the file with that name (without its folder), or nothing. The assembler copies them in, which
# takes no time.
function(proxlens_embed target function)
  if(APPLE)
    set(section "__TEXT,__const")
  elseif(WIN32)
    set(section ".rdata")
  else()
    set(section ".rodata")
  endif()
  set(data "")
  set(lookup "")
  set(number 0)
  foreach(path IN LISTS ARGN)
    math(EXPR number "${number} + 1")
    set(label proxlens_${function}${number})
    get_filename_component(name ${path} NAME)
    # The hash makes the source change with the file, so no cache can serve an old one.
    file(SHA256 ${path} hash)
    file(SIZE ${path} size)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
    string(APPEND data
      "// ${hash}\n"
      "asm(R\"asm(.section ${section}\n.balign 16\n.globl ${label}\n${label}:\n"
      ".incbin \"${path}\"\n.text)asm\");\n"
      "extern const char ${label}[] asm(\"${label}\");\n\n")
    string(APPEND lookup "  if (fileName == \"${name}\") return {${label}, ${size}};\n")
  endforeach()
  set(source ${CMAKE_CURRENT_BINARY_DIR}/embedded/${function}.cpp)
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT "#include <string_view>

@data@namespace proxlens {

std::string_view @function@(std::string_view fileName) {
@lookup@  return {};
}

}  // namespace proxlens
")
  target_sources(${target} PRIVATE ${source})
  set_source_files_properties(${source} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
endfunction()
