add_executable(cham)
cham_sources(cham)
set_source_files_properties(main.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                                               COMPILE_DEFINITIONS CHAM_VERSION="${PROJECT_VERSION}")
target_link_libraries(cham PRIVATE cham_verifier CLI11::CLI11 nlohmann_json::nlohmann_json spdlog::spdlog)
