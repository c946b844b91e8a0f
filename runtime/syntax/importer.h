// Finds the chams that a name or a path stands for: shipped ones, and files.

#ifndef CHAM_RUNTIME_SYNTAX_IMPORTER_H_
#define CHAM_RUNTIME_SYNTAX_IMPORTER_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "runtime/syntax/cham/declarations.h"
#include "runtime/syntax/shipped.h"
#include "runtime/syntax/text/source.h"

namespace cham {

// The shipped cham of this name, unless there is such a file. Otherwise null.
const ShippedCham* ShippedInPlaceOf(const std::string& path);
// The error for a file that is missing, with the shipped cham that may have been meant.
absl::Status WithShippedHint(const absl::Status& unreadable, const std::string& path);

// Adds the shipped cham of this name, or else the file.
absl::StatusOr<const Source*> AddChamCalled(const std::string& name, SourceSet& sources);

// Adds each import to `sources`. If files are `given`, every import is one of them, and the disk is
// never asked.
absl::Status ParseWithImports(const Source& source, const std::vector<Source>* given,
                              SourceSet& sources, Declarations& declarations);

}  // namespace cham

#endif  // CHAM_RUNTIME_SYNTAX_IMPORTER_H_
