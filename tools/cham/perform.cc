#include "tools/cham/perform.h"

#include "runtime/base/status.h"
#include "tools/cham/interrupt.h"
#include "tools/cham/subject.h"

namespace cham {

absl::StatusOr<Exit> PerformOnInput(const CommonFlags& common, const InputVerb& verb) {
  CHAM_ASSIGN_OR_RETURN(Input input, LoadFile(common.file, common.load));
  LogInput(input);
  CatchInterrupt();
  absl::StatusOr<Exit> exit = verb(input);
  return exit.ok() ? exit : input.sources.Explain(exit.status());
}

absl::StatusOr<Exit> PerformOnSystems(const CommonFlags& common,
                                      const std::vector<std::string>& paths,
                                      const SystemVerb& verb) {
  Watchdog watchdog(common.limits);
  CHAM_ASSIGN_OR_RETURN(std::vector<Subject> subjects, LoadSubjects(paths, common.load, watchdog));
  CatchInterrupt();
  return verb(subjects, watchdog);
}

}  // namespace cham
