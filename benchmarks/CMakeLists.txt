find_package(benchmark REQUIRED)

add_executable(cham_benchmarks)
cham_sources(cham_benchmarks)
target_link_libraries(cham_benchmarks PRIVATE cham_verifier benchmark::benchmark_main PkgConfig::re2)
target_compile_definitions(cham_benchmarks PRIVATE CHAM_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                   CHAM_COMMAND="$<TARGET_FILE:cham>")
add_dependencies(cham_benchmarks cham)
