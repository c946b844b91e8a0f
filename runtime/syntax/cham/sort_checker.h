// Checks the sorts of a parsed term, resolves overloading, and inserts injections (the implicit
// coercions between sorts).
//
// It works top down and never backtracks: the sort that a position expects selects one meaning of
// the symbol there, and that meaning gives the sorts expected of the arguments.

#ifndef CHAM_RUNTIME_SYNTAX_CHAM_SORT_CHECKER_H_
#define CHAM_RUNTIME_SYNTAX_CHAM_SORT_CHECKER_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "runtime/syntax/cham/resolver.h"

namespace cham {

// One node of a checked term. The nodes come in prefix order, so that a deep term is a flat list.
// In a ground term, kVariable stands for a name, a tag or a call, as its sort says. The value
// of a call tells whether it is written `P{new/old}`, and that of a set of names whether it was
// omitted. A kEach stands there for `value` copies of a molecule.
struct SortedNode {
  Op op = Op::kLiteral;
  SortId sort = kIntSort;
  int64_t value = 0;
  size_t arity = 0;
  Word word;
};

// How many symbols a term with `×` in it may come to.
inline constexpr size_t kMaxCopiedSymbols = 10'000'000;

class SortChecker {
 public:
  // Without a scope the terms are ground.
  SortChecker(const Vocabulary& vocabulary, const SyntaxTree& tree, VariableScope* scope)
      : vocabulary_(vocabulary),
        signature_(vocabulary.signature()),
        tree_(tree),
        scope_(scope),
        resolver_(vocabulary, tree, scope) {}

  // Gives each variable of a pattern the narrowest sort that its places expect.
  absl::Status Infer(NodeId pattern, SortId sort);
  // `sort` may be kAnySort.
  absl::StatusOr<std::vector<SortedNode>> Check(NodeId term, SortId sort);
  // From now on a word such as `one` is read as a name, if the constant so called has a different
  // notation.
  void PreferNames() { prefers_names_ = true; }
  const Resolver& resolver() const { return resolver_; }

 private:
  struct Task {
    NodeId node = 0;
    SortId sort = kIntSort;
    std::optional<SortId> member_of;  // The sort of the braces directly around it.
    bool folds = false;               // Whether `...` may stand here, as an operand.
    bool omitted = false;             // The binder of the pattern `node`, which is not written.
    uint32_t copies = 1;
  };

  absl::Status Visit(Task task);
  absl::Status VisitSpread(const Task& task);
  absl::Status VisitBraces(const Task& task);
  absl::Status PushCopies(const Task& task);
  absl::Status TooManyCopies() const;
  absl::Status VisitNumber(const Task& task, Word digits, bool negated);
  absl::Status VisitVariable(const Task& task, const std::string& name);
  absl::Status VisitOmittedBinder(const Task& task);
  absl::Status VisitSubstitution(const Task& task);
  absl::Status VisitRecursion(const Task& task, const Meaning& meaning);
  absl::Status VisitGroundWord(const Task& task);
  absl::Status VisitApplication(const Task& task, const Meaning& meaning);
  absl::StatusOr<std::vector<SortId>> ArgumentSorts(NodeId node, const Meaning& meaning) const;
  bool IsShadowedByName(const Task& task, const Meaning& meaning) const;
  std::vector<NodeId> Members(NodeId node) const;
  absl::Status Inject(const Task& task, SortId from);
  void Emit(Op op, SortId sort, int64_t value, size_t arity, NodeId node);

  const Vocabulary& vocabulary_;
  const Signature& signature_;
  const SyntaxTree& tree_;
  VariableScope* scope_;
  Resolver resolver_;
  bool inferring_ = false;
  bool prefers_names_ = false;
  std::optional<Position> last_copies_;
  std::vector<Task> tasks_;
  std::vector<SortedNode> sorted_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_SYNTAX_CHAM_SORT_CHECKER_H_
