// Runs the real `cham` in a folder of its own.

#ifndef CHAM_TESTS_TOOLS_COMMAND_H_
#define CHAM_TESTS_TOOLS_COMMAND_H_

#include <gtest/gtest.h>
#include <sys/types.h>

#include <nlohmann/json.hpp>
#include <string>

#include "tests/support/scratch_folder.h"

namespace cham {

struct Reply {
  int status = -1;
  std::string out;
  std::string err;

  nlohmann::json Json() const { return nlohmann::json::parse(out); }
};

class CommandTest : public testing::Test {
 protected:
  // Writes sum.cham, count.cham, which never ends, and cell.ccs.
  CommandTest();

  const ScratchFolder& folder() const { return folder_; }

  // The shell reads `arguments`, and runs `before` first.
  Reply Cham(const std::string& arguments, const std::string& before = "") const;
  // Runs `launcher`, with the path of cham as its last argument.
  Reply Launched(const std::string& launcher) const;
  // Presses Ctrl-C as soon as the command listens for it.
  Reply Interrupted(const std::string& arguments) const;

 private:
  pid_t Start(const std::string& arguments, const std::string& before,
              const std::string& launcher = "") const;
  Reply Finish(pid_t child) const;

  ScratchFolder folder_;
};

}  // namespace cham

#endif  // CHAM_TESTS_TOOLS_COMMAND_H_
