#include "verifier/agreement/near_misses.h"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <set>
#include <string>
#include <utility>

#include "absl/algorithm/container.h"
#include "runtime/term/binding_pattern.h"
#include "runtime/term/traversal.h"

namespace cham {
namespace {

constexpr size_t kDistinctNames = 60;
constexpr size_t kFreeLetters = 20;  // The later ones spell bound names.
constexpr int kDrawsForShapes = 300;
constexpr size_t kRarityOfNameless = 12;
constexpr size_t kQuantiles = 1'000;
constexpr size_t kMostSymbolsInShape = 10;
constexpr size_t kSymbolsForEdits = 24;
constexpr size_t kRoundsWithoutEdits = 4;
constexpr size_t kEditCounts[] = {0, 1, 1, 1, 1, 2, 2, 3};

// Counts no further than just beyond `most`.
size_t CountSymbols(const TermTable& terms, Value term, size_t most) {
  size_t symbols = 0;
  for (std::vector<Value> open = {term}; !open.empty() && symbols <= most; ++symbols) {
    const Value part = open.back();
    open.pop_back();
    for (size_t i = 0; i < terms.arity(part); ++i) {
      if (terms.symbol(part).is_term(i)) open.push_back(terms.argument(part, i));
    }
  }
  return symbols;
}

// The integers in conditions, and their neighbours.
std::vector<Value> BoundaryValues(const Cham& cham) {
  std::set<Value> values;
  const auto add = [&](const std::vector<Expr>& conditions) {
    for (const Expr& condition : conditions) {
      ForEachPart(condition, [&](const Expr& part) {
        if (part.op == Op::kLiteral && part.sort == kIntSort &&
            part.value <= kLargestTestedInteger && part.value >= -kLargestTestedInteger) {
          values.insert({part.value - 1, part.value, part.value + 1});
        }
      });
    }
  };
  for (const auto* rules : {&cham.rules, &cham.barbs}) {
    for (const Rule& rule : *rules) {
      add(rule.guards);
      for (const Inhibitor& inhibitor : rule.inhibitors) add(inhibitor.guards);
      for (const Comprehension& each : rule.comprehensions) add(each.guards);
    }
  }
  for (const Inference& rule : cham.inferences) add(rule.guards);
  for (const Function& function : cham.functions) {
    for (const auto& [variables, parameters, conditions, result] : function.equations) {
      add(parameters);
      add(conditions);
      if (result.sort == kBoolSort) add({result});
    }
  }
  return {values.begin(), values.end()};
}

}  // namespace

NearMisses::NearMisses(const Plans& plans, Program& program, Watchdog& watchdog,
                       RandomGenerator& rng)
    : workspace_(plans, program, watchdog),
      terms_(program.terms),
      rng_(rng),
      generator_(program, rng, [] { return kInactiveTag; }),
      sketcher_(program.cham, rng),
      redexes_(program.cham, sketcher_, rng),
      editor_(sketcher_, redexes_, rng),
      boundary_values_(BoundaryValues(program.cham)) {
  assert(!program.cham.inferences.empty());
  for (size_t i = 0; names_.size() < kDistinctNames; ++i) {
    std::string name(1, static_cast<char>('a' + i % kFreeLetters));
    if (i >= kFreeLetters) name += std::to_string(i / kFreeLetters);
    if (terms_.signature().FindSymbols(name).empty()) names_.push_back(terms_.FreeName(name));
  }
}

std::optional<TermId> NearMisses::Next() {
  const bool is_early = turn_ < kRoundsWithoutEdits * redexes_.size();
  Expr sketch = redexes_.Draw(turn_++);
  const size_t edits = is_early ? 0 : kEditCounts[rng_.Below(std::size(kEditCounts))];
  return Process(std::move(sketch), edits, {});
}

std::optional<TermId> NearMisses::NextDirected() {
  if (!redexes_.has_guards()) return std::nullopt;
  std::vector<AtomGoal> goals;
  Expr sketch = redexes_.DrawWithGoals(turn_++, goals);
  return Process(std::move(sketch), rng_.OneIn(3) ? 1 : 0, std::move(goals));
}

std::optional<TermId> NearMisses::Process(Expr sketch, size_t edits, std::vector<AtomGoal> goals) {
  // The work grows steeply with the size, and a small process shows as much.
  size_t most = kSymbolsForEdits;
  ForEachPart(sketch, [&](const Expr&) { most += 2; });
  for (; edits > 0; --edits) editor_.Edit(sketch);
  filling_ = {.few_names = rng_.OneIn(3) ? 2 + rng_.Below(2) : 0,
              .data_on_channels = rng_.OneIn(2),
              .plain = rng_.OneIn(6)};
  if (!rng_.OneIn(4)) filling_.shape = LowQuantile();
  if (!goals.empty()) Direct(sketch, std::move(goals));
  const Value process = Instance(sketch, {});
  if (filling_.failed || CountSymbols(terms_, process, most) > most) return std::nullopt;
  return process;
}

// Gives the variables their usual values, and then changes those that the goals depend on.
void NearMisses::Direct(const Expr& sketch, std::vector<AtomGoal> goals) {
  Instance(sketch, {});
  if (filling_.failed) return;
  std::vector<SortedVariable> variables;
  for (AtomGoal& goal : std::exchange(goals, {})) {
    if (Number(sketch, goal.atom, variables)) goals.push_back(std::move(goal));
  }
  std::vector<Value> values;
  values.reserve(variables.size());
  for (const SortedVariable& variable : variables) {
    // A set of names is represented by one name that its binder captures.
    values.push_back(variable.second == kNamesSort ? NextName() : filling_.values.at(variable));
  }
  filling_.data_on_channels = true;
  filling_.plain = false;
  MeetAtomGoals(goals, values, workspace_, rng_, [&](SortId sort, const Scope& names) {
    filling_.channels = names;
    return ValueOf(sort, names);
  });
  for (size_t i = 0; i < variables.size(); ++i) filling_.values[variables[i]] = values[i];
}

// Numbers the atom's variables by their places in `variables`. One that the sketch lacks, such as a
// context that only heating makes, becomes the smallest term of its sort. False if there is none.
bool NearMisses::Number(const Expr& sketch, Expr& atom, std::vector<SortedVariable>& variables) {
  const Expr* variable = atom.op == Op::kVariable ? &atom : WholeSolutionVariable(atom);
  if (variable == nullptr)
    return std::ranges::all_of(atom.args,
                               [&](Expr& arg) { return Number(sketch, arg, variables); });
  const Expr* own = FindPart(sketch, [&](const Expr& part) {
    return part.op == Op::kVariable && part.variable() == variable->variable();
  });
  if (own == nullptr) {
    if (IsMultiset(atom.sort) || ShapesOf(atom.sort).empty()) return false;
    atom = {.op = Op::kLiteral, .sort = atom.sort, .value = ShapesOf(atom.sort)[0]};
    return true;
  }
  const SortedVariable key = {own->variable(), own->sort};
  const auto place = static_cast<VariableId>(absl::c_find(variables, key) - variables.begin());
  if (place == variables.size()) variables.push_back(key);
  atom = BareVariable(place, own->sort == kNamesSort ? kNameSort : own->sort);
  return true;
}

// A position in a list that is sorted by size, out of kQuantiles. It is mostly near the front.
size_t NearMisses::LowQuantile() { return rng_.Below(1 + rng_.Below(kQuantiles)); }

// Variables get terms on free names, and a binder then captures some of those. `scope` has the
// names that binders around `sketch` may capture.
Value NearMisses::Instance(const Expr& sketch, Scope scope) {
  if (sketch.op == Op::kLiteral) return sketch.value;
  if (sketch.op == Op::kVariable) {
    const auto known = filling_.values.find(std::pair(sketch.variable(), sketch.sort));
    if (known != filling_.values.end()) return known->second;
    const Value value = ValueOf(sketch.sort, scope);
    return filling_.values[{sketch.variable(), sketch.sort}] = value;
  }
  const Symbol& symbol = terms_.signature().symbol(sketch.symbol());
  const size_t binder = symbol.binder.value_or(sketch.args.size());
  std::vector<Value> arguments;
  std::vector<Value> capturable;
  for (size_t i = 0; i < sketch.args.size(); ++i) {
    const SortId sort = sketch.args[i].sort;
    arguments.push_back(sort == kNamesSort ? kNoTerm : Instance(sketch.args[i], scope));
    if (filling_.failed) return kNoTerm;
    if (i < binder || sort == kNamesSort || IsUnboxed(sort)) continue;
    const bool is_bound = i == binder + (symbol.marker ? 1 : 0);
    AddFreeNames(terms_, arguments.back(), is_bound ? scope : capturable);
  }
  if (!symbol.binder) return terms_.Make(sketch.symbol(), arguments);
  // The names of the redex itself come first, and hiding one of those shows the most.
  if (sketch.args[binder].sort == kNamesSort && !symbol.marker) {
    const auto directed =
        filling_.values.find(std::pair(sketch.args[binder].variable(), kNamesSort));
    arguments[binder] = directed != filling_.values.end() ? directed->second
                        : capturable.empty()              ? NextName()
                        : rng_.OneIn(2)                   ? capturable[0]
                                                          : PickOne(rng_, capturable);
  }
  return CloseByCapture(terms_, sketch.symbol(), arguments, [&] { return generator_.NewName(); });
}

Value NearMisses::ValueOf(SortId sort, const Scope& scope) {
  if (sort == kNameSort) return filling_.channels.emplace_back(NextName());
  if (sort == kIntSort && !boundary_values_.empty() && rng_.OneIn(2))
    return PickOne(rng_, boundary_values_);
  const std::vector<Value>& shapes = ShapesOf(sort);
  filling_.failed |= shapes.empty();
  if (filling_.failed) return kNoTerm;
  if (IsUnboxed(sort)) return PickOne(rng_, shapes);
  const bool is_process = sketcher_.HoldsProcesses(sort);
  const bool is_plain = is_process && (filling_.plain || rng_.OneIn(8));
  const size_t quantile = is_plain                        ? 0
                          : !is_process && filling_.shape ? *filling_.shape
                                                          : LowQuantile();
  const Value shape = shapes[quantile * shapes.size() / kQuantiles];
  return Transform(
      terms_, static_cast<TermId>(shape), 0, Sharing::kSeparate,
      [&](TermId part, uint32_t) -> std::optional<TermId> {
        if (terms_.head(part) != kFreeNameSymbol) return std::nullopt;
        const Scope& known = is_process ? scope : filling_.channels;
        const bool reuses = (is_process || filling_.data_on_channels) && !known.empty();
        return reuses && !rng_.OneIn(4) ? PickOne(rng_, known) : NextName();
      },
      [](TermId, size_t, uint32_t) { return 0U; });
}

TermId NearMisses::NextName() {
  return names_[filling_.few_names > 0 ? rng_.Below(filling_.few_names)
                                       : filling_.names_used++ % names_.size()];
}

// Small terms of `sort`, the smallest first. Most have a name by which to tell them apart.
const std::vector<Value>& NearMisses::ShapesOf(SortId sort) {
  const auto [entry, is_new] = shapes_.try_emplace(sort);
  std::vector<Value>& shapes = entry->second;
  if (!is_new) return shapes;
  const auto size_of = [&](Value shape) {
    return IsUnboxed(sort) ? 1 : CountSymbols(terms_, shape, kMostSymbolsInShape);
  };
  const bool may_have_names = terms_.signature().sort(sort).holds_names;
  for (int draw = 0; draw < kDrawsForShapes; ++draw) {
    generator_.Begin(shapes.empty() && draw < kDrawsForShapes / 10 ? 0 : 1 + draw % 3);
    const Value shape = generator_.Any(sort, {});
    if (generator_.failed() || absl::c_linear_search(shapes, shape)) continue;
    std::vector<Value> names;
    if (may_have_names) AddFreeNames(terms_, shape, names);
    const bool is_wanted = !names.empty() || !may_have_names || rng_.OneIn(kRarityOfNameless);
    if (shapes.empty() || (size_of(shape) <= kMostSymbolsInShape && is_wanted))
      shapes.insert(std::ranges::upper_bound(shapes, size_of(shape), {}, size_of), shape);
  }
  return shapes;
}

}  // namespace cham
