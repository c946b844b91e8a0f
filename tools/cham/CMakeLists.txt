add_executable(cham)
cham_sources(cham)
set_source_files_properties(main.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                                               COMPILE_DEFINITIONS CHAM_VERSION="${PROJECT_VERSION}")
target_link_libraries(cham PRIVATE cham_verifier CLI11::CLI11 nlohmann_json::nlohmann_json spdlog::spdlog)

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
