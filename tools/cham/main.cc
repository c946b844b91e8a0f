// What comes before and after any verb.

#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <csignal>
#include <cstdio>
#include <new>
#include <system_error>

#include "tools/cham/command_line.h"

namespace cham {
namespace {

Exit Main(int argc, char** argv) {
  try {
    spdlog::set_default_logger(spdlog::stderr_logger_st("cham"));
    spdlog::set_pattern("%v");
    // A write beyond the limit on file sizes then fails like any other, and is cleaned up.
    std::signal(SIGXFSZ, SIG_IGN);
    const Exit exit = PerformCommandLine(argc, argv);
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
      throw std::system_error(errno, std::generic_category(), "cannot write the output");
    return exit;
  } catch (const std::bad_alloc&) {
    std::fputs("cham: out of memory; a lower --max-memory stops in time to report\n", stderr);
    return Exit::kUndecided;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "cham: %s\n", error.what());
    return Exit::kBadInput;
  }
}

}  // namespace
}  // namespace cham

int main(int argc, char** argv) { return static_cast<int>(cham::Main(argc, argv)); }
