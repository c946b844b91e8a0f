// Writes a process as a process file would, whatever notation its cham declares.

#ifndef CHAM_RUNTIME_SYNTAX_PROCESS_PROCESS_PRINTER_H_
#define CHAM_RUNTIME_SYNTAX_PROCESS_PROCESS_PRINTER_H_

#include <string>

#include "runtime/rules/program.h"
#include "runtime/syntax/process/process_file.h"

namespace cham {

std::string PrintProcess(const Program& program, Dialect dialect, TermId process);

}  // namespace cham

#endif  // CHAM_RUNTIME_SYNTAX_PROCESS_PROCESS_PRINTER_H_
