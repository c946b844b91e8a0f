#include "tests/tools/command.h"

#include <fmt/core.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <fstream>
#include <stdexcept>
#include <thread>

namespace cham {
namespace {

// True also once the child has ended, so that waiting for this ends too.
bool ListensForInterrupt(pid_t child) {
  std::ifstream status(fmt::format("/proc/{}/status", child));
  bool is_cham = false;
  for (std::string line; std::getline(status, line);) {
    is_cham |= line == "Name:\tcham";
    if (line.starts_with("State:\tZ")) return true;
    if (line.starts_with("SigCgt:")) {
      return is_cham &&
             (std::stoull(line.substr(line.find('\t')), nullptr, 16) >> (SIGINT - 1) & 1) != 0;
    }
  }
  return true;
}

}  // namespace

CommandTest::CommandTest() {
  folder_.Write("sum.cham",
                "mol upto(Int), num(Int)\n"
                "heat spawn: upto(N) -> num(N), upto(N - 1) if N > 0\n"
                "clean done: upto(0) -> {}\n"
                "react add: num(I), num(J) -> num(I + J)\n"
                "init upto(3)\n");
  folder_.Write("count.cham", "mol n(Int)\nreact up: n(X) -> n(X + 1)\ninit n(0)\n");
  folder_.Write("cell.ccs", "Cell = put.'get.Cell;\nMain = (Cell[m/get] | Cell[m/put]) \\ {m};\n");
}

Reply CommandTest::Cham(const std::string& arguments, const std::string& before) const {
  return Finish(Start(arguments, before));
}

Reply CommandTest::Launched(const std::string& launcher) const {
  return Finish(Start("", "", launcher));
}

Reply CommandTest::Interrupted(const std::string& arguments) const {
  const pid_t child = Start(arguments, "");
  while (!ListensForInterrupt(child)) std::this_thread::sleep_for(std::chrono::milliseconds(5));
  kill(child, SIGINT);
  return Finish(child);
}

pid_t CommandTest::Start(const std::string& arguments, const std::string& before,
                         const std::string& launcher) const {
  const std::string script = fmt::format("cd '{}'\n{}\nexec {} '{}' </dev/null >.out 2>.err {}",
                                         folder_.path(), before, launcher, CHAM_COMMAND, arguments);
  const pid_t child = fork();
  if (child < 0) throw std::runtime_error("cannot start a process");
  if (child == 0) _exit(execl("/bin/sh", "sh", "-c", script.c_str(), nullptr));
  return child;
}

Reply CommandTest::Finish(pid_t child) const {
  int status = 0;
  waitpid(child, &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, folder_.Read(".out"), folder_.Read(".err")};
}

}  // namespace cham
