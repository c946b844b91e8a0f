#include "runtime/syntax/cham/ground_builder.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "runtime/base/status.h"
#include "runtime/base/suggestion.h"
#include "runtime/rules/arithmetic.h"
#include "runtime/rules/refusals.h"
#include "runtime/syntax/cham/pattern_names.h"
#include "runtime/syntax/cham/sort_checker.h"
#include "runtime/term/configuration.h"
#include "runtime/term/names.h"

namespace cham {
namespace {

class GroundBuilder {
 public:
  GroundBuilder(const Declarations& declarations, Program& program)
      : declarations_(declarations),
        tree_(declarations.tree),
        program_(program),
        terms_(program.terms),
        vocabulary_(terms_.signature(), program.cham.functions),
        checker_(vocabulary_, tree_, nullptr) {
    for (size_t i = 0; i < program.definitions.size(); ++i) {
      definition_ids_[program.definitions[i].name] = i;
    }
  }

  absl::Status BuildDefinitions() {
    // A body can be unfolded twice, but a leaf belongs to one molecule. So its tags are inactive.
    tree_given_ = true;
    for (const DefinitionText& text : declarations_.definitions) {
      if (!terms_.signature().DefinitionSort()) {
        return ErrorAt(text.name.position, "definitions need a constructor that takes a `Call`");
      }
      if (!definition_ids_.try_emplace(text.name.text, definition_ids_.size()).second) {
        return ErrorAt(text.name.position, fmt::format("`{}` is defined twice", text.name.text));
      }
      Definition& definition = program_.definitions.emplace_back(
          Definition{.name = std::string(text.name.text), .position = text.name.position});
      for (const Word& name : text.parameters)
        definition.parameters.push_back(terms_.Spell(name.text));
    }
    for (size_t i = 0; i < declarations_.definitions.size(); ++i) {
      const DefinitionText& text = declarations_.definitions[i];
      std::vector<Value> parameters;
      for (const Word& name : text.parameters) {
        CHAM_ASSIGN_OR_RETURN(parameters.emplace_back(), Declare(name, 0));
      }
      CHAM_ASSIGN_OR_RETURN(const TermId body,
                            Build(text.body, terms_.signature().DefinitionSort().value_or(0)));
      if (terms_.has_solutions(body))
        return ErrorAt(text.name.position, "a definition cannot hold a solution");
      program_.definitions[i].body = Abstract(terms_, body, parameters);
      Undeclare(0);
    }
    return CheckGuarded(terms_, program_.definitions);
  }

  absl::StatusOr<TermId> BuildConfiguration(const ConfigurationText& text) {
    if (text.of_process_file) checker_.PreferNames();
    TermId tree = kNoTerm;
    if (text.tree) {
      CHAM_ASSIGN_OR_RETURN(tree, BuildTree(*text.tree));
      tree_given_ = true;
    } else if (const std::optional<Start>& start = program_.cham.start;
               start && MayBeProcess(text)) {
      const NodeId only = tree_.children(text.molecules)[0];
      absl::Status as_process = checker_.Check(only, start->process.sort).status();
      if (as_process.ok()) {
        CHAM_ASSIGN_OR_RETURN(const TermId process, Build(only, start->process.sort));
        return StartConfiguration(program_, process);
      }
      // A process was meant if the error is below the head, or if the head is no molecule's either.
      const Position head = tree_[only].word.position;
      const absl::Status as_molecules = checker_.Check(text.molecules, kSolutionSort).status();
      if (PositionOf(as_process) != head ||
          (!as_molecules.ok() && PositionOf(as_molecules) == head))
        return as_process;
    }
    CHAM_ASSIGN_OR_RETURN(const TermId solution, Build(text.molecules, kSolutionSort));
    if (!tree_given_) {
      std::vector<Value> leaves;
      for (size_t tag = 1; tag <= tags_.size(); ++tag)
        leaves.push_back(Leaf(static_cast<Value>(tag)));
      tree = terms_.Make(kParallelNodeSymbol, leaves);
    }
    return MakeConfiguration(terms_, tree, solution);
  }

 private:
  struct Frame {
    const SortedNode* node;
    size_t arity;
    size_t first_value;
    size_t first_declared;
    bool declares;  // Its arguments are the names of a binder.
  };

  // A single term may be a process, unless it is in braces and also checks as a molecule.
  bool MayBeProcess(const ConfigurationText& text) {
    return tree_[text.molecules].count == 1 &&
           !(text.braced && checker_.Check(text.molecules, kSolutionSort).ok());
  }

  absl::StatusOr<TermId> Build(NodeId term, SortId sort) {
    CHAM_ASSIGN_OR_RETURN(const std::vector<SortedNode> nodes, checker_.Check(term, sort));
    std::vector<Frame> frames;
    std::vector<Value> values;
    PatternNames patterns(terms_.signature(), nodes);
    outer_names_.clear();
    for (const SortedNode& node : nodes) {
      if (node.op == Op::kSolution && node.value != 0) {
        CHAM_ASSIGN_OR_RETURN(values.emplace_back(),
                              DeclarePattern(patterns.Of(*frames.back().node, node)));
        continue;
      }
      // A chain of one `ac` operator is made at once, since each product is sorted anew.
      if (!frames.empty() && IsProduct(node) && IsProduct(*frames.back().node) &&
          frames.back().node->value == node.value) {
        frames.back().arity += node.arity - 1;
        continue;
      }
      Frame begun{&node, node.arity, values.size(), declared_.size(), false};
      if (!frames.empty() && (frames.back().declares || AtBinder(frames.back(), values.size()))) {
        begun.first_declared = frames.back().first_declared;
        begun.declares = true;
      }
      frames.push_back(begun);
      while (!frames.empty() && values.size() - frames.back().first_value == frames.back().arity) {
        const Frame done = frames.back();
        frames.pop_back();
        CHAM_ASSIGN_OR_RETURN(const Value value,
                              Finish(done, std::span(values).subspan(done.first_value)));
        CHAM_RETURN_IF_ERROR(CheckNotRefused(*done.node, value));
        values.resize(done.first_value);
        values.push_back(value);
        if (!done.declares) Undeclare(done.first_declared);
      }
    }
    return static_cast<TermId>(values.back());
  }

  absl::StatusOr<Value> DeclarePattern(const PatternNames::Found& pattern) {
    for (const SortedNode* name : pattern.used) outer_names_[name] = NameInScope(name->word.text);
    const size_t first = declared_.size();
    std::vector<Value> names;
    for (const SortedNode* name : pattern.bound) {
      CHAM_ASSIGN_OR_RETURN(names.emplace_back(), Declare(name->word, first));
    }
    return NameSet(terms_, names);
  }

  absl::Status CheckNotRefused(const SortedNode& node, Value value) const {
    const RefusedShape* refusal =
        node.op == Op::kConstructor ? FindRefusal(program_.cham, terms_, static_cast<TermId>(value))
                                    : nullptr;
    return refusal == nullptr ? absl::OkStatus() : ErrorAt(node.word.position, refusal->reason);
  }

  bool IsProduct(const SortedNode& node) const {
    return node.op == Op::kConstructor &&
           terms_.signature().symbol(static_cast<SymbolId>(node.value)).unordered;
  }

  bool AtBinder(const Frame& frame, size_t values) const {
    return frame.node->op == Op::kConstructor &&
           terms_.signature().symbol(static_cast<SymbolId>(frame.node->value)).binder ==
               values - frame.first_value;
  }

  absl::StatusOr<Value> Finish(const Frame& frame, std::span<const Value> arguments) {
    const SortedNode& node = *frame.node;
    const auto symbol = static_cast<SymbolId>(node.value);
    if (node.op == Op::kLiteral) return node.value;
    if (node.op == Op::kSolution) return Solution(frame, arguments);
    if (node.op == Op::kEach) {
      copies_.emplace_back(frame.first_value, node.value);
      return arguments[0];
    }
    if (node.op == Op::kConstructor) {
      if (symbol == kRecursionSymbol && CallsUnguarded(terms_, static_cast<TermId>(arguments[1]),
                                                       static_cast<TermId>(arguments[0]))) {
        return ErrorAt(
            node.word.position,
            fmt::format("unguarded recursion: a call of `{}` passes no prefix", declared_.back()));
      }
      return MakeClosed(terms_, symbol, arguments);
    }
    if (node.op == Op::kVariable) {
      if (node.sort == kTagSort) return Tag(node.word);
      if (node.sort == kCallSort) return Call(node.word, arguments, node.value != 0);
      if (frame.declares) return Declare(node.word, frame.first_declared);
      const auto outer = outer_names_.find(&node);
      return outer != outer_names_.end() ? outer->second : NameInScope(node.word.text);
    }
    if (node.op < Op::kNegate || node.op > Op::kRemainder) {
      return ErrorAt(node.word.position, "outside a rule, only arithmetic is computed");
    }
    Value result = 0;
    const bool fits = node.op == Op::kNegate
                          ? Calculate(Op::kSubtract, 0, arguments[0], result)
                          : Calculate(node.op, arguments[0], arguments[1], result);
    if (!fits) return ErrorAt(node.word.position, std::string(CalculationError(arguments.back())));
    return result;
  }

  TermId Solution(const Frame& frame, std::span<const Value> written) {
    std::vector<Value> members(written.begin(), written.end());
    for (; !copies_.empty() && copies_.back().first >= frame.first_value; copies_.pop_back()) {
      const auto [position, count] = copies_.back();
      members.insert(members.end(), count - 1, written[position - frame.first_value]);
    }
    return terms_.Make(kSolutionSymbol, members);
  }

  // `first` is where the names of the same binder begin in `declared_`.
  absl::StatusOr<Value> Declare(Word word, size_t first) {
    std::vector<Binding>& bindings = scope_[word.text];
    if (!bindings.empty() && bindings.back().order >= first) {
      return ErrorAt(word.position, fmt::format("`{}` is bound twice here", word.text));
    }
    bindings.push_back({names_.Fresh(terms_, terms_.Spell(word.text)), declared_.size()});
    declared_.push_back(word.text);
    return bindings.back().name;
  }

  void Undeclare(size_t first) {
    for (; declared_.size() > first; declared_.pop_back()) scope_[declared_.back()].pop_back();
  }

  TermId NameInScope(std::string_view text) {
    const auto found = scope_.find(text);
    return found == scope_.end() || found->second.empty() ? terms_.FreeName(text)
                                                          : found->second.back().name;
  }

  // `renaming` has the new and the old names in turn. The other names stand for themselves.
  std::vector<Value> PassedNames(const Definition& definition, std::span<const Value> renaming) {
    absl::flat_hash_map<Value, Value> by_spelling;
    for (size_t i = 0; i < renaming.size(); i += 2) {
      by_spelling[terms_.arguments(renaming[i + 1]).back()] = renaming[i];
    }
    std::vector<Value> names;
    for (const SpellingId parameter : definition.parameters) {
      const auto found = by_spelling.find(parameter);
      names.push_back(found != by_spelling.end() ? found->second
                                                 : NameInScope(terms_.spelling(parameter)));
    }
    return names;
  }

  absl::StatusOr<Value> Call(Word name, std::span<const Value> arguments, bool renamed) {
    if (const TermId recursion = NameInScope(name.text); terms_.has_private_names(recursion)) {
      if (arguments.empty()) return terms_.Make(kCallSymbol, {recursion});
      return ErrorAt(name.position,
                     fmt::format("`{}` is bound by a recursion, and takes no names", name.text));
    }
    const auto found = definition_ids_.find(name.text);
    if (found == definition_ids_.end()) {
      std::vector<std::string> known;
      known.reserve(program_.definitions.size());
      for (const Definition& definition : program_.definitions) known.push_back(definition.name);
      for (const std::string_view bound : declared_) {
        if (StartsWithCapital(bound)) known.emplace_back(bound);
      }
      return ErrorAt(name.position,
                     fmt::format("`{}` is not defined{}", name.text, Suggestion(name.text, known)));
    }
    const Definition& callee = program_.definitions[found->second];
    if (callee.implicit_parameters && (renamed || arguments.empty())) {
      return MakeCall(terms_, found->second, PassedNames(callee, arguments));
    }
    const size_t wanted = callee.implicit_parameters ? 0 : callee.parameters.size();
    if (renamed || arguments.size() != wanted) {
      return ErrorAt(name.position,
                     fmt::format("`{}` takes {}, but has {}", name.text, Plural(wanted, "name"),
                                 renamed ? 0 : arguments.size()));
    }
    return MakeCall(terms_, found->second, arguments);
  }

  absl::StatusOr<Value> Tag(Word name) {
    if (tree_given_ && !tags_.contains(name.text)) return kInactiveTag;
    if (!used_tags_.insert(name.text).second) {
      return ErrorAt(name.position, fmt::format("two molecules have the tag `{}`", name.text));
    }
    return tags_.try_emplace(name.text, tags_.size() + 1).first->second;
  }

  TermId Leaf(Value tag) { return terms_.Make(kLeafSymbol, {tag}); }

  absl::StatusOr<TermId> BuildTree(NodeId root) {
    std::vector<std::pair<NodeId, bool>> order = {{root, true}};  // True at the levels of `P`.
    for (size_t i = 0; i < order.size(); ++i) {
      for (const NodeId child : tree_.children(order[i].first))
        order.emplace_back(child, !order[i].second);
    }
    absl::flat_hash_map<NodeId, Value> built;
    for (size_t i = order.size(); i-- > 0;) {
      const auto [node, parallel] = order[i];
      const Word word = tree_[node].word;
      const bool is_word = tree_[node].kind == SyntaxTree::Kind::kWord;
      if (is_word && word.text == (parallel ? "P" : "C")) {
        std::vector<Value> children;
        for (const NodeId child : tree_.children(node)) children.push_back(built[child]);
        built[node] = terms_.Make(parallel ? kParallelNodeSymbol : kChoiceNodeSymbol, children);
      } else if (!is_word || tree_[node].count > 0 || node == root ||
                 StartsWithCapital(word.text)) {
        return ErrorAt(word.position,
                       "an exclusion tree has a `P` at its root, and below it `C` and "
                       "`P` in turn, with tags as leaves");
      } else if (const auto [tag, added] = tags_.try_emplace(word.text, tags_.size() + 1); added) {
        built[node] = Leaf(tag->second);
      } else {
        return ErrorAt(word.position, fmt::format("the tree has `{}` twice", word.text));
      }
    }
    return static_cast<TermId>(built[root]);
  }

  struct Binding {
    TermId name;
    size_t order;
  };

  const Declarations& declarations_;
  const SyntaxTree& tree_;
  Program& program_;
  TermTable& terms_;
  Vocabulary vocabulary_;
  SortChecker checker_;
  NameSupply names_;
  std::vector<std::pair<size_t, size_t>> copies_;  // A position among the values, and a number.
  absl::flat_hash_map<std::string_view, size_t> definition_ids_;
  absl::flat_hash_map<std::string_view, std::vector<Binding>> scope_;
  std::vector<std::string_view> declared_;
  absl::flat_hash_map<const SortedNode*, TermId> outer_names_;  // In patterns, but not bound there.
  absl::flat_hash_map<std::string_view, Value> tags_;
  absl::flat_hash_set<std::string_view> used_tags_;
  bool tree_given_ = false;
};

}  // namespace

absl::Status BuildDefinitions(const Declarations& declarations, Program& program) {
  return GroundBuilder(declarations, program).BuildDefinitions();
}

absl::Status BuildInit(const Declarations& declarations, Program& program) {
  if (!declarations.init) return absl::OkStatus();
  CHAM_ASSIGN_OR_RETURN(
      program.initial, GroundBuilder(declarations, program).BuildConfiguration(*declarations.init));
  return absl::OkStatus();
}

}  // namespace cham
