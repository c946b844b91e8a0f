#include "verifier/games/instances.h"

#include <fmt/core.h>

#include <utility>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_set.h"
#include "runtime/rules/arithmetic.h"
#include "runtime/rules/refusals.h"
#include "runtime/term/binding_pattern.h"
#include "runtime/term/traversal.h"
#include "verifier/caps.h"

namespace cham {
namespace {

constexpr Value kSmallNumbers = 10;

template <typename T>
void AddChoice(std::vector<T>& choices, T choice) {
  if (!absl::c_linear_search(choices, choice) && !caps::kChoices.ReachedBy(choices.size())) {
    choices.push_back(choice);
  }
}

}  // namespace

Instances::Instances(ReactiveSystem& system)
    : system_(system),
      terms_(system.terms()),
      name_(terms_.Parameter(kNameSort, 0)),
      simplest_(terms_.signature().sorts().size()),
      small_(simplest_.size()) {
  FindSimplest();
  const auto note_numbers = [&](const Expr& expr) {
    ForEachPart(expr, [&](const Expr& part) {
      if (part.op == Op::kLiteral && part.sort == kIntSort) AddChoice(numbers_, part.value);
    });
  };
  const Cham& cham = terms_.program().cham;
  for (const std::vector<Rule>* rules : {&cham.rules, &cham.barbs}) {
    for (const Rule& rule : *rules) {
      note_numbers(rule.left);
      absl::c_for_each(rule.guards, note_numbers);
    }
  }
}

std::vector<ContextualStep> Instances::Of(const ContextualStep& step, StatePair players) {
  terms_.AvoidNamesOf(terms_.Tuple({step.target, step.context}));
  const std::vector<TermIds> choices = Choices(
      step, VocabularyOf(terms_.Tuple({terms_.Tuple(step.conditions), players[0], players[1]})));
  Bindings plain;
  if (!MeetConditions(step, choices, plain)) return {};

  std::vector<ContextualStep> instances;
  const auto add = [&](const Bindings& values) {
    if (Undecided(terms_, step.conditions, values) != TermIds()) return;
    ContextualStep instance{.rule = step.rule,
                            .context = terms_.Substitute(step.context, values),
                            .target = terms_.Substitute(step.target, values)};
    if (step.label != kNoTerm) instance.label = terms_.Substitute(step.label, values);
    if (terms_.Role(instance.target) != SymbolRole::kFault && IsWritable(instance.context, step))
      instances.push_back(std::move(instance));
  };
  add(plain);
  for (size_t i = 0; i < choices.size(); ++i) {
    Bindings varied = plain;
    for (const TermId choice : choices[i]) {
      varied[step.supplied[i]] = choice;
      if (choice != plain.at(step.supplied[i])) add(varied);
    }
  }
  return instances;
}

void Instances::FindSimplest() {
  simplest_[kIntSort] = terms_.Literal(kIntSort, 0);
  simplest_[kBoolSort] = terms_.Truth(false);
  simplest_[kNameSort] = name_;
  simplest_[kNamesSort] = simplest_[kSolutionSort] = terms_.Solution({});
  if (const ProcessSyntax* processes = system_.rules().processes()) {
    simplest_[processes->sort] = processes->empty;
  }
  // Each round finds the terms that are one deeper.
  for (bool grew = true; std::exchange(grew, false);) {
    TermIds deeper = simplest_;
    for (SymbolId id = kFirstDeclaredSymbol; id < terms_.signature().symbols().size(); ++id) {
      TermId& known = deeper[terms_.signature().symbol(id).sort];
      if (known != kNoTerm) continue;
      known = SimplestOf(id);
      grew |= known != kNoTerm;
    }
    simplest_ = std::move(deeper);
  }
}

TermId Instances::SimplestOf(SymbolId constructor) {
  const Symbol& symbol = terms_.signature().symbol(constructor);
  if (terms_.symbols()[constructor].original != constructor || symbol.sort == kInternalSort ||
      (symbol.binder && symbol.is_molecule())) {
    return kNoTerm;
  }
  TermIds arguments;
  for (const Parameter& parameter : symbol.parameters) {
    const bool binds_one = parameter.binds && parameter.sort == kNameSort;
    arguments.push_back(binds_one ? terms_.table().PrivateName(0, 0) : simplest_[parameter.sort]);
  }
  return absl::c_linear_search(arguments, kNoTerm) ? kNoTerm : terms_.Build(constructor, arguments);
}

// Each constructor over the simplest arguments, and with one of another sort varied.
TermIds Instances::SmallTerms(SortId sort, int levels) {
  TermIds small;
  if (simplest_[sort] != kNoTerm) small.push_back(simplest_[sort]);
  if (levels == 0) return small;
  if (sort == kBoolSort) small.push_back(terms_.Truth(true));
  if (sort == kIntSort) small.push_back(terms_.Literal(kIntSort, 1));
  if (sort == kSolutionSort) {
    for (const TermId molecule : SmallTerms(kMoleculeSort, levels)) {
      AddChoice(small, terms_.Solution({molecule}));
    }
  }
  TermIds heads;
  for (SymbolId id = kFirstDeclaredSymbol; id < terms_.signature().symbols().size(); ++id) {
    const TermId plain = terms_.signature().symbol(id).sort == sort ? SimplestOf(id) : kNoTerm;
    if (plain == kNoTerm) continue;
    AddChoice(small, plain);
    if (terms_.Head(plain) == id && terms_.IsRigid(plain)) AddChoice(heads, plain);
  }
  for (const TermId plain : heads) {
    const Symbol& symbol = terms_.table().symbol(plain);
    for (size_t i = 0; i < symbol.parameters.size() && !caps::kChoices.ReachedBy(small.size());
         ++i) {
      const Parameter& parameter = symbol.parameters[i];
      if (parameter.sort == sort || parameter.binds || IsMultiset(parameter.sort)) continue;
      for (const TermId varied : SmallTerms(parameter.sort, levels - 1)) {
        AddChoice(small, terms_.Replace({{plain, i}}, varied));
      }
    }
  }
  return small;
}

Instances::Vocabulary Instances::VocabularyOf(TermId term) {
  Vocabulary known;
  absl::flat_hash_set<TermId> seen;
  const TermTable& table = terms_.table();
  VisitSubterms(table, term, [&](TermId part) {
    const SymbolId head = table.head(part);
    if (head == kFreeNameSymbol && seen.insert(part).second) known.names.push_back(part);
    const bool has_numbers = head >= kFirstDeclaredSymbol && !terms_.IsVariable(part);
    for (size_t i = 0; has_numbers && i < table.arity(part); ++i) {
      if (terms_.signature().ArgumentSort(head, i) == kIntSort) {
        AddChoice(known.numbers, table.argument(part, i));
      }
    }
    return true;
  });
  return known;
}

// For each variable of the step, the simplest first.
std::vector<TermIds> Instances::Choices(const ContextualStep& step, const Vocabulary& known) {
  Bindings bound;
  TermIds bound_names;
  terms_.Walk(step.context, [&](TermId part, const SubtermPath& path) {
    if (terms_.IsVariable(part) && terms_.SortOf(part) == kNameSort &&
        absl::c_any_of(path, [&](const std::pair<TermId, size_t>& above) {
          return terms_.signature().symbol(terms_.Head(above.first)).binder == above.second;
        })) {
      bound[part] = bound_names.emplace_back(terms_.NewName(0));
    }
    return terms_.IsOpen(part);
  });

  std::vector<TermIds> choices;
  size_t number = 0;
  for (const TermId variable : step.supplied) {
    TermIds names = bound_names;
    names.insert(names.begin(), kNoTerm);
    do {
      names[0] = terms_.table().FreeName(system_.printer().Unused(fmt::format("n{}", ++number)));
    } while (absl::c_linear_search(known.names, names[0]));

    const SortId sort = terms_.SortOf(variable);
    TermIds& own = choices.emplace_back();
    if (bound.contains(variable)) {
      own = {bound.at(variable)};
    } else if (sort == kIntSort) {
      own = NumberChoices(known);
    } else {
      if (small_[sort].empty()) small_[sort] = SmallTerms(sort, 3);
      if (!system_.rules().HoldsHoles(sort)) absl::c_copy(known.names, std::back_inserter(names));
      for (const TermId small : small_[sort]) {
        for (const TermId name : names) AddChoice(own, terms_.Substitute(small, {{name_, name}}));
      }
      // Only a name that the context shows has been spent.
      if (!own.empty() && !terms_.IsOpen(small_[sort][0])) --number;
    }
  }
  return choices;
}

TermIds Instances::NumberChoices(const Vocabulary& known) {
  TermIds choices;
  const auto add = [&](Op op, Value a, Value b) {
    if (Value n = 0; Calculate(op, a, b, n)) AddChoice(choices, terms_.Literal(kIntSort, n));
  };
  add(Op::kAdd, 0, 0);
  add(Op::kAdd, 0, 1);
  for (const std::vector<Value>* numbers : {&known.numbers, &std::as_const(numbers_)}) {
    for (const Value number : *numbers) {
      for (const Value step : {0, 1, -1}) add(Op::kAdd, number, step);
      add(Op::kSubtract, 0, number);
    }
  }
  for (Value number = 1; number <= kSmallNumbers; ++number) {
    add(Op::kAdd, 0, number);
    add(Op::kSubtract, 0, number);
  }
  return choices;
}

// Counts through the choices of the variables that the conditions test.
bool Instances::MeetConditions(const ContextualStep& step, const std::vector<TermIds>& choices,
                               Bindings& values) {
  const TermId conditions = terms_.Tuple(step.conditions);
  for (size_t attempt = 0; !caps::kAssignments.ReachedBy(attempt); ++attempt) {
    size_t digits = attempt;
    for (size_t i = 0; i < choices.size(); ++i) {
      if (choices[i].empty()) return false;
      const size_t base = terms_.Contains(conditions, step.supplied[i]) ? choices[i].size() : 1;
      values[step.supplied[i]] = choices[i][digits % base];
      digits /= base;
    }
    if (digits > 0) return false;
    if (Undecided(terms_, step.conditions, values) == TermIds()) return true;
  }
  return false;
}

// Whether a user could write it: no name has left its binder, and the cham refuses no part.
bool Instances::IsWritable(TermId context, const ContextualStep& step) {
  const TermTable& table = terms_.table();
  bool writable = terms_.Role(context) != SymbolRole::kFault &&
                  table.has_private_names(context) == table.has_private_names(step.context);
  VisitSubterms(table, context, [&](TermId part) {
    writable &= !table.symbol(part).marker || BindsItsPattern(table, part);
    writable &= FindRefusal(terms_.program().cham, table, part) == nullptr;
    return writable;
  });
  return writable;
}

}  // namespace cham
