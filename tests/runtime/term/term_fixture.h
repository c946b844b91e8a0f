// A table of terms over a signature with a group, a semigroup and each kind of binder.

#ifndef CHAM_TESTS_RUNTIME_TERM_TERM_FIXTURE_H_
#define CHAM_TESTS_RUNTIME_TERM_TERM_FIXTURE_H_

#include <gtest/gtest.h>

#include <string_view>
#include <vector>

#include "runtime/term/names.h"
#include "tests/support/load.h"

namespace cham {

class TermFixture : public testing::Test {
 protected:
  SymbolId Id(std::string_view name) const { return terms.signature().FindSymbols(name).at(0); }
  TermId Make(std::string_view name, const std::vector<Value>& arguments = {}) {
    return terms.Make(Id(name), arguments);
  }
  TermId Solution(const std::vector<Value>& molecules) {
    return terms.Make(kSolutionSymbol, molecules);
  }
  TermId Scope(const std::vector<Value>& names, const std::vector<Value>& molecules) {
    return Make("scope", {NameSet(terms, names), Solution(molecules)});
  }
  TermId Private(Value number) { return terms.PrivateName(number, 0); }

  TermTable terms{MustLoad(R"(
    sort G = one | gen(Int) | inverse(G) | times(G, G) ac unit one inverse inverse | both(G, G) ac
    sort Proc = nil | use(Name, Proc) | par(Proc, Proc)
              | lam(binds Name, Proc) | res(binds Names, Proc)
    mol arc(Name, Name), held(Name, Tag), scope(binds Names, Solution))")
                      .program.cham.signature};
};

}  // namespace cham

#endif  // CHAM_TESTS_RUNTIME_TERM_TERM_FIXTURE_H_
