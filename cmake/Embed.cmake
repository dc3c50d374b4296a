# Builds files into a target, so that the programs need nothing beside them.
#
#   proxlens_embed(TARGET FUNCTION FILE...)
#
# defines `std::string_view proxlens::FUNCTION(std::string_view fileName)`, which gives the bytes of
# the file with that name (without its folder), or nothing. The build runs this same file as a
# script to write the source.
if(NOT CMAKE_SCRIPT_MODE_FILE)
  function(proxlens_embed target function)
    set(source ${CMAKE_CURRENT_BINARY_DIR}/embedded/${function}.cpp)
    add_custom_command(OUTPUT ${source}
      COMMAND ${CMAKE_COMMAND} -DSOURCE=${source} -DFUNCTION=${function} "-DFILES=${ARGN}"
              -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      DEPENDS ${ARGN} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      COMMENT "Embedding the files of ${function}" VERBATIM)
    target_sources(${target} PRIVATE ${source})
  endfunction()
  return()
endif()

set(code "#include <string_view>\n\nnamespace proxlens {\n\n")
string(APPEND code "std::string_view ${FUNCTION}(std::string_view fileName) {\n")
foreach(path IN LISTS FILES)
  get_filename_component(name ${path} NAME)
  file(READ ${path} digits HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${digits}")
  string(APPEND code "  if (fileName == \"${name}\") {\n"
                     "    static const unsigned char bytes[] = {\n${bytes}0};\n"
                     "    return {reinterpret_cast<const char*>(bytes), sizeof bytes - 1};\n  }\n")
endforeach()
file(WRITE ${SOURCE} "${code}  return {};\n}\n\n}  // namespace proxlens\n")
