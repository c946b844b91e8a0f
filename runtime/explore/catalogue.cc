#include "runtime/explore/catalogue.h"

#include <algorithm>
#include <utility>

#include "runtime/explore/places.h"
#include "runtime/plan/locality.h"
#include "runtime/term/configuration.h"

namespace cham {

class Catalogue::Relaxer {
 public:
  Relaxer(const Flattening& flattening, const Rule& rule, size_t index)
      : flattening_(flattening),
        signature_(*flattening.signature()),
        rule_{.name = rule.name, .position = rule.position, .variables = rule.variables},
        reading_{.rule = index, .ordered = !rule.inhibitors.empty()},
        home_(NewVariable(kNameSort)) {
    rule_.left = rule_.right = Apply(Op::kSolution, kSolutionSort, {});
    Add(rule.left, rule.guards);
    reading_.taken = reading_.tokens.size();
  }

  const Rule& rule() const { return rule_; }
  const Reading& reading() const { return reading_; }
  bool takes_a_scope() const { return takes_a_scope_; }

  void Add(const Expr& pattern, const std::vector<Expr>& guards) {
    AddMolecules(pattern, home_);
    const std::vector<VariableId> variables = VariablesOf(rule_.left);
    const VariableSet matched(variables.begin(), variables.end());
    const auto is_unknown = [&](const Expr& part) {
      if (part.op != Op::kVariable) return part.op == Op::kEach;
      return signature_.sort(part.sort).holds_tags || !matched.contains(part.variable());
    };
    for (const Expr& guard : guards) {
      if (FindPart(guard, is_unknown) == nullptr) rule_.guards.push_back(guard);
    }
  }

 private:
  Expr NewVariable(SortId sort) { return VariableTerm(rule_.AddVariable("_", sort), sort); }

  void AddMolecules(const Expr& solution, const Expr& home) {
    const Expr* previous = nullptr;
    for (const Expr& molecule : solution.args) {
      if (molecule.op != Op::kConstructor) continue;
      takes_a_scope_ |= molecule.symbol() == flattening_.scope();
      // Equal patterns take copies of one place, and stay equal for the planner.
      const bool repeats = previous != nullptr && *previous == molecule && !signature_.has_tags() &&
                           !signature_.symbol(molecule.symbol()).nests;
      previous = &molecule;
      const VariableId token = repeats ? reading_.tokens.back() : NewVariable(kIntSort).variable();
      Expr located = molecule;
      located.value = flattening_.Located(molecule.symbol());
      for (size_t i = 0; i < molecule.args.size(); ++i) {
        if (flattening_.Opens(molecule.symbol(), i)) {
          located.args[i] = Open(molecule.args[i]);
        } else {
          DropComprehensions(located.args[i]);
        }
      }
      located.args.push_back(home);
      located.args.push_back(BareVariable(token, kIntSort));
      rule_.left.args.push_back(std::move(located));
      reading_.tokens.push_back(token);
    }
  }

  Expr Open(const Expr& solution) {
    Expr location = NewVariable(kNameSort);
    AddMolecules(solution, location);
    if (std::ranges::count(solution.args, Op::kRest, &Expr::op) == 0) {
      reading_.closed.push_back(location.variable());
    }
    return location;
  }

  void DropComprehensions(Expr& pattern) {
    ForEachPart(pattern, [&](Expr& part) {
      if (std::ranges::count(part.args, Op::kEach, &Expr::op) > 0) part = NewVariable(part.sort);
    });
  }

  const Flattening& flattening_;
  const Signature& signature_;
  Rule rule_;
  Reading reading_;
  const Expr home_;
  bool takes_a_scope_ = false;
};

Catalogue::Catalogue(Program& program, const Flattening& flattening, Watchdog& watchdog)
    : terms_(program.terms),
      relaxed_(Relax(program.cham, flattening)),
      plans_(relaxed_),
      machine_(plans_, program, watchdog) {
  machine_.Load(terms_.Make(kSolutionSymbol, {}));
}

Cham Catalogue::Relax(const Cham& cham, const Flattening& flattening) {
  Cham relaxed = {.signature = cham.signature, .functions = cham.functions};
  const auto add = [&](const Relaxer& relaxer) {
    relaxed.rules.push_back(relaxer.rule());
    readings_.push_back(relaxer.reading());
  };
  for (size_t i = 0; i < cham.rules.size(); ++i) {
    const Rule& rule = cham.rules[i];
    const Relaxer relaxer(flattening, rule, i);
    // Each place was part of a normal form, so no structural rule applies to it alone.
    const bool stays_within_a_place =
        relaxer.reading().taken <= 1 && relaxer.reading().closed.empty();
    if (relaxer.takes_a_scope() || (rule.structural() && stays_within_a_place)) continue;
    add(relaxer);
    if (!IsLocal(*cham.signature, rule)) continue;
    for (const Inhibitor& inhibitor : rule.inhibitors) {
      Relaxer blocked = relaxer;
      blocked.Add(inhibitor.pattern, inhibitor.guards);
      add(blocked);
    }
  }
  return relaxed;
}

size_t Catalogue::MostTaken(TermId part) const {
  size_t most = 0;
  for (const Value molecule : terms_.arguments(SolutionOf(terms_, part))) {
    most += plans_.symbols[terms_.head(molecule)].widest_rule;
  }
  return std::max<size_t>(std::min(most, plans_.widest_rule), 1);
}

std::optional<std::vector<Catalogue::Find>> Catalogue::Add(PlaceId place, TermId part,
                                                           uint32_t copies) {
  const TermId solution = ShiftTags(terms_, SolutionOf(terms_, part), std::nullopt);
  const bool is_single = terms_.arity(solution) == 1;
  if (place >= token_of_place_.size()) token_of_place_.resize(place + 1, -1);
  std::vector<EnabledStep> steps;
  for (uint32_t round = 0; round < (is_single ? 1 : copies); ++round) {
    if (!is_single || token_of_place_[place] < 0) {
      token_of_place_[place] = std::ssize(tokens_);
      tokens_.push_back({place, is_single});
    }
    for (size_t i = 0; i < terms_.arity(solution); ++i) {
      const TermId molecule = terms_.child(solution, i);
      machine_.AddMolecule(
          terms_.WithArgument(molecule, terms_.arity(molecule) - 1, token_of_place_[place]),
          is_single ? copies : 1, steps);
      if (machine_.halted()) return std::nullopt;
    }
  }
  std::vector<Find> finds;
  finds.reserve(steps.size());
  for (const EnabledStep& step : steps) finds.push_back(Read(step));
  return finds;
}

Catalogue::Find Catalogue::Read(const EnabledStep& step) const {
  const Reading& reading = readings_[step.rule];
  const std::span<const VariableId> taken = std::span(reading.tokens).first(reading.taken);
  Find find = {.rule = reading.rule, .taken = TokensOf(step.match, taken)};
  for (size_t i = 0; reading.ordered && i < taken.size(); ++i) {
    find.order.push_back(tokens_[step.match.registers[taken[i]]].place);
  }
  for (const VariableId location : reading.closed) {
    find.closed.push_back(terms_.argument(step.match.registers[location], 0));
  }
  if (reading.tokens.size() > taken.size()) find.blocker = TokensOf(step.match, reading.tokens);
  return find;
}

Marking Catalogue::TokensOf(const Match& match, std::span<const VariableId> variables) const {
  std::vector<Tokens> tokens;
  for (size_t i = 0; i < variables.size(); ++i) {
    const Value token = match.registers[variables[i]];
    const auto is_same = [&](VariableId other) { return match.registers[other] == token; };
    if (tokens_[token].stands_for_all || std::ranges::none_of(variables.first(i), is_same)) {
      tokens.push_back({tokens_[token].place});
    }
  }
  return MakeMarking(std::move(tokens));
}

}  // namespace cham
