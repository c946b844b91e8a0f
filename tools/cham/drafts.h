// Files that are to take the place of others. None outlasts the process, even if a signal ends it.

#ifndef CHAM_TOOLS_CHAM_DRAFTS_H_
#define CHAM_TOOLS_CHAM_DRAFTS_H_

#include <array>
#include <csignal>
#include <filesystem>
#include <system_error>
#include <vector>

namespace cham {

class Drafts {
 public:
  // There is one set, since there is one handler for each signal.
  static Drafts& OfProcess();

  bool Has(const std::filesystem::path& target) const;
  // An empty file beside `target`, with the permissions that that has or would get.
  std::filesystem::path Begin(const std::filesystem::path& target, std::error_code& error);
  // Throws std::filesystem::filesystem_error, whose second path is the target.
  void ReplaceTargets();
  void Discard();

 private:
  struct Draft {
    std::filesystem::path path;
    std::filesystem::path target;
  };

  static constexpr std::array kEndingSignals = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU};

  // Keeps the handler away while the list changes.
  class SignalsHeld;

  Drafts() = default;
  ~Drafts() { Discard(); }

  static void OnSignal(int signal);
  void WatchSignals();

  std::vector<Draft> drafts_;
  std::array<struct sigaction, NSIG> usual_actions_{};  // While there are drafts.
};

}  // namespace cham

#endif  // CHAM_TOOLS_CHAM_DRAFTS_H_
