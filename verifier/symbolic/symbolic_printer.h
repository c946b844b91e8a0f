// Writes symbolic terms in their cham's notation.

#ifndef CHAM_VERIFIER_SYMBOLIC_SYMBOLIC_PRINTER_H_
#define CHAM_VERIFIER_SYMBOLIC_SYMBOLIC_PRINTER_H_

#include <string>

#include "absl/container/flat_hash_map.h"
#include "runtime/rules/cham.h"
#include "verifier/symbolic/symbolic_terms.h"

namespace cham {

// A variable keeps its name from one call to the next, with primes to tell it from its namesakes.
class SymbolicPrinter {
 public:
  SymbolicPrinter(const Cham& cham, const SymbolicTerms& terms) : cham_(cham), terms_(terms) {}

  std::string Print(Term term);

 private:
  std::string Operand(Term term);
  std::string List(const Terms& args);
  std::string Constructor(const SymbolicNode& node);
  std::string Operation(const SymbolicNode& node);
  const std::string& NameOf(Term variable);

  const Cham& cham_;
  const SymbolicTerms& terms_;
  absl::flat_hash_map<Term, std::string> names_;
  absl::flat_hash_map<std::string, size_t> namesakes_;
};

}  // namespace cham

#endif  // CHAM_VERIFIER_SYMBOLIC_SYMBOLIC_PRINTER_H_
