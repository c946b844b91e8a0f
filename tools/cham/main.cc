// What comes before and after any verb.

#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <cstdio>
#include <new>

#include "tools/cham/command_line.h"
#include "tools/cham/output_file.h"

namespace cham {
namespace {

Exit Main(int argc, char** argv) {
  try {
    spdlog::set_default_logger(spdlog::stderr_logger_st("cham"));
    spdlog::set_pattern("%v");
    ExpectWriteFailures();
    const Exit exit = PerformCommandLine(argc, argv);
    KeepOutputs();
    return exit;
  } catch (const std::bad_alloc&) {
    std::fputs("cham: out of memory; a lower --max-memory stops in time to report\n", stderr);
    return Exit::kUndecided;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "cham: %s\n", ExplainFailure(error).c_str());
    return Exit::kBadInput;
  }
}

}  // namespace
}  // namespace cham

int main(int argc, char** argv) { return static_cast<int>(cham::Main(argc, argv)); }
