find_package(CLI11 REQUIRED)
find_package(spdlog REQUIRED)

add_executable(cham)
target_link_libraries(cham PRIVATE ${CMAKE_DL_LIBS})
cham_sources(cham <nlohmann/json.hpp> <spdlog/spdlog.h>)
set_source_files_properties(
  command_line/command_line.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                                          COMPILE_DEFINITIONS CHAM_VERSION="${PROJECT_VERSION}")
target_link_libraries(cham PRIVATE cham_verifier CLI11::CLI11 nlohmann_json::nlohmann_json spdlog::spdlog
                                   PkgConfig::re2)

# The pictures' styles and scripts become string constants. Editing one configures the build again.
file(GLOB web_files CONFIGURE_DEPENDS pictures/web/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${web_files})
set(WEB_FILES "")
foreach(file IN LISTS web_files)
  file(READ ${file} text)
  get_filename_component(name ${file} NAME)
  string(APPEND WEB_FILES "{\"${name}\", R\"web(${text})web\"},\n")
endforeach()
configure_file(pictures/web_files.cc.in web_files.cc @ONLY)
target_sources(cham PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/web_files.cc)

# Line editing for `cham step`. Its archives are preferred, since every verb would wait for four
# more shared libraries to load.
if(CHAM_LINE_EDITING)
  pkg_check_modules(libedit IMPORTED_TARGET libedit)
endif()
if(CHAM_LINE_EDITING AND libedit_FOUND)
  foreach(name IN ITEMS edit tinfo bsd md)
    find_library(CHAM_${name}_ARCHIVE lib${name}.a)
    list(APPEND editing_libraries ${CHAM_${name}_ARCHIVE})
  endforeach()
  if(editing_libraries MATCHES NOTFOUND)
    set(editing_libraries PkgConfig::libedit)
  endif()
  target_link_libraries(cham PRIVATE ${editing_libraries})
  target_compile_definitions(cham PRIVATE CHAM_HAS_LIBEDIT)
endif()

# The command writes its own manual page and completions, laid out as they are installed.
function(cham_writes file)
  get_filename_component(folder ${PROJECT_BINARY_DIR}/share/${file} DIRECTORY)
  add_custom_command(
    TARGET cham POST_BUILD
    COMMAND ${CMAKE_COMMAND} -E make_directory ${folder}
    COMMAND cham ${ARGN} > ${PROJECT_BINARY_DIR}/share/${file})
endfunction()
if(NOT CMAKE_CROSSCOMPILING)
  cham_writes(man/man1/cham.1 --manual)
  cham_writes(bash-completion/completions/cham --completion bash)
  cham_writes(zsh/vendor-completions/_cham --completion zsh)
  cham_writes(fish/vendor_completions.d/cham.fish --completion fish)
endif()
