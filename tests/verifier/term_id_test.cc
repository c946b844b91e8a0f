// An id means something only in its own table, so the compiler must refuse it in any other.

#include <type_traits>

#include "runtime/term/term_table.h"
#include "verifier/rewriting/terms.h"
#include "verifier/symbolic/symbolic_terms.h"

namespace cham {
namespace {

template <typename A, typename B>
constexpr bool kIdsMix =
    std::is_convertible_v<A, B> || std::is_convertible_v<B, A> || requires(A a, B b) { a == b; };

static_assert(kIdsMix<Term, Term> && kIdsMix<TermId, Value>);
static_assert(!kIdsMix<Term, trs::Term>);
static_assert(!kIdsMix<Term, TermId> && !kIdsMix<Term, Value>);
static_assert(!kIdsMix<trs::Term, TermId> && !kIdsMix<trs::Term, Value>);

}  // namespace
}  // namespace cham
