add_library(cham_verifier STATIC)
cham_sources(cham_verifier)
target_link_libraries(cham_verifier PUBLIC cham_runtime
                      PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> PkgConfig::z3)
