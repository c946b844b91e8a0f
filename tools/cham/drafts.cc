#include "tools/cham/drafts.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <string>

#include "absl/cleanup/cleanup.h"

namespace cham {
namespace {

mode_t PermissionsFor(const std::filesystem::path& target) {
  if (struct stat old{}; stat(target.c_str(), &old) == 0) return old.st_mode & 0777;
  const mode_t mask = umask(0);
  umask(mask);
  return 0666 & ~mask;
}

}  // namespace

class Drafts::SignalsHeld {
 public:
  SignalsHeld() {
    sigset_t held;
    sigemptyset(&held);
    for (const int signal : kEndingSignals) sigaddset(&held, signal);
    pthread_sigmask(SIG_BLOCK, &held, &before_);
  }
  ~SignalsHeld() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

Drafts& Drafts::OfProcess() {
  static Drafts drafts;
  return drafts;
}

bool Drafts::Has(const std::filesystem::path& target) const {
  return std::ranges::count(drafts_, target, &Draft::target) > 0;
}

std::filesystem::path Drafts::Begin(const std::filesystem::path& target, std::error_code& error) {
  const SignalsHeld held;
  std::string path = target.parent_path() / ".cham-draft-XXXXXX";
  const int descriptor = mkstemp(path.data());
  if (descriptor < 0) {
    error.assign(errno, std::generic_category());
    return {};
  }
  fchmod(descriptor, PermissionsFor(target));
  close(descriptor);
  if (drafts_.empty()) WatchSignals();
  return drafts_.emplace_back(Draft{path, target}).path;
}

void Drafts::ReplaceTargets() {
  const SignalsHeld held;
  const absl::Cleanup forget = [this] { Discard(); };
  for (const Draft& draft : drafts_) std::filesystem::rename(draft.path, draft.target);
}

void Drafts::Discard() {
  if (drafts_.empty()) return;
  const SignalsHeld held;
  for (const Draft& draft : drafts_) unlink(draft.path.c_str());
  drafts_.clear();
  for (const int signal : kEndingSignals) sigaction(signal, &usual_actions_[signal], nullptr);
}

void Drafts::WatchSignals() {
  struct sigaction action{};
  action.sa_handler = OnSignal;
  action.sa_flags = SA_RESTART;
  for (const int signal : kEndingSignals) sigaction(signal, &action, &usual_actions_[signal]);
}

// Does what would have been done without drafts, but removes them if that ends the process.
void Drafts::OnSignal(int signal) {
  struct sigaction& usual = OfProcess().usual_actions_[signal];
  const auto handler = usual.sa_handler;
  if (handler == SIG_IGN) return;
  if (handler != SIG_DFL) {
    if ((usual.sa_flags & SA_RESETHAND) != 0) usual.sa_handler = SIG_DFL;
    return handler(signal);
  }
  for (const Draft& draft : OfProcess().drafts_) unlink(draft.path.c_str());
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace cham
