# The shipped chams become string constants. Editing one configures the build again.
file(GLOB shipped_files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/chams
     ${PROJECT_SOURCE_DIR}/chams/*.cham ${PROJECT_SOURCE_DIR}/chams/printed/*.cham)
set(SHIPPED_CHAMS "")
foreach(file IN LISTS shipped_files)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/chams/${file})
  file(READ ${PROJECT_SOURCE_DIR}/chams/${file} text)
  string(REGEX REPLACE "\\.cham$" "" name ${file})
  string(APPEND SHIPPED_CHAMS "{\"${name}\", R\"cham(${text})cham\"},\n")
endforeach()
configure_file(syntax/shipped.cc.in shipped.cc @ONLY)

add_library(cham_runtime STATIC ${CMAKE_CURRENT_BINARY_DIR}/shipped.cc)
cham_sources(cham_runtime)
target_include_directories(cham_runtime PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_link_libraries(
  cham_runtime
  PUBLIC absl::algorithm_container absl::cleanup absl::cord absl::flat_hash_map absl::flat_hash_set
         absl::inlined_vector absl::node_hash_map absl::status absl::statusor absl::strings fmt::fmt
  PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> PkgConfig::nauty PkgConfig::re2
          Threads::Threads)
