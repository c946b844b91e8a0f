#include "runtime/plan/query.h"

#include <span>
#include <utility>

#include "absl/algorithm/container.h"
#include "runtime/rules/splits.h"

namespace cham {
namespace {

// Up to this many copies of a pattern are joined like any other molecules, by threaded code.
constexpr size_t kFewCopies = 3;

class Lowering {
 public:
  Lowering(const Signature& signature, const Rule& rule, Register& registers, Register membrane)
      : signature_(signature), rule_(rule), registers_(registers) {
    query_.sites.push_back({.membrane = membrane});
  }

  Query LowerRule() && {
    LowerMembers(rule_.left, 0);
    query_.sites[0].exact &= rule_.whole;
    for (const Expr& guard : rule_.guards) {
      if (!LowerAsUnused(guard)) query_.tests.push_back(Test(guard));
    }
    const bool meets_bound_names = signature_.has_open_binders() || !query_.openings.empty();
    if (rule_.label && meets_bound_names && signature_.sort(rule_.label->sort).holds_names) {
      query_.tests.push_back(Apply(Op::kPublic, kBoolSort, {Test(LabelAfterSplits(rule_))}));
    }
    for (const Inhibitor& inhibitor : rule_.inhibitors) {
      Lowering inner = Inner(0, inhibitor.guards);
      inner.LowerMembers(inhibitor.pattern, 0);
      inner.query_.sites[0].exact = false;
      query_.inhibitors.push_back(std::move(inner.query_));
    }
    return std::move(query_);
  }

 private:
  Expr Test(Expr test) const {
    if (signature_.has_open_binders()) RenameCompared(test, /*is_compared=*/false);
    return WithLocals(rule_, std::move(test));
  }

  // A term that is built to be compared may hold a solution twice, and two binders never share a
  // name.
  void RenameCompared(Expr& expr, bool is_compared) const {
    const bool compares = expr.op == Op::kEqual || expr.op == Op::kNotEqual;
    for (Expr& arg : expr.args) {
      if (compares && (arg.op == Op::kVariable || WholeSolutionVariable(arg) != nullptr)) continue;
      RenameCompared(arg, compares || (is_compared && expr.op != Op::kFresh));
    }
    if (is_compared && expr.op == Op::kVariable && signature_.sort(expr.sort).holds_solutions)
      expr = Apply(Op::kRenameApart, expr.sort, {expr});
  }

  Lowering Inner(size_t site, const std::vector<Expr>& guards) const {
    Lowering inner(signature_, rule_, registers_, query_.sites[site].membrane);
    inner.captured_ = captured_;
    inner.query_.outer_site = site;
    for (const Expr& guard : guards) inner.query_.tests.push_back(Test(guard));
    return inner;
  }

  void LowerMembers(const Expr& solution, size_t site) {
    query_.sites[site].exact = true;
    for (const Expr& member : solution.args) {
      if (member.op == Op::kRest) {
        query_.sites[site].exact = false;
        AddCapture(member.args[0], {.site = site});
      } else if (member.op == Op::kEach) {
        AddComprehension(member, site);
      } else {
        AddAtom(member, site);
      }
    }
    MarkCopies(site);
  }

  void MarkCopies(size_t site) {
    const auto is_flat = [&](const Query::Atom& atom) {
      return atom.site == site && !atom.copy_of && atom.pattern == *atom.written;
    };
    for (size_t first = 0; first < query_.atoms.size(); ++first) {
      if (!is_flat(query_.atoms[first])) continue;
      std::vector<Query::Atom*> copies;
      for (Query::Atom& atom : std::span(query_.atoms).subspan(first + 1)) {
        if (is_flat(atom) && atom.pattern == query_.atoms[first].pattern) copies.push_back(&atom);
      }
      if (copies.size() < kFewCopies) continue;
      for (Query::Atom* copy : copies) copy->copy_of = first;
    }
  }

  void AddComprehension(const Expr& each, size_t site) {
    const Comprehension& comprehension = rule_.comprehensions[each.index()];
    Lowering inner = Inner(site, comprehension.guards);
    inner.AddAtom(each.args[0], 0);
    for (const VariableId local : comprehension.locals) {
      inner.query_.locals.push_back(BareVariable(local, rule_.variables[local].sort));
    }
    query_.comprehensions.push_back(std::move(inner.query_));
  }

  void AddAtom(const Expr& molecule, size_t site) {
    const size_t atom = query_.atoms.size();
    query_.atoms.push_back({.row = registers_++, .site = site, .written = &molecule});
    Expr pattern = molecule;
    for (size_t i = 0; i < molecule.args.size(); ++i) {
      pattern.args[i] = LowerArgument(molecule.args[i], atom, /*in_row=*/true);
    }
    query_.atoms[atom].pattern = std::move(pattern);
  }

  Expr LowerArgument(const Expr& expr, size_t atom, bool in_row) {
    if (expr.op == Op::kSolution) {
      Expr membrane = BareVariable(registers_++, kInternalSort);
      query_.sites.push_back({.membrane = membrane.variable(), .owner = atom});
      LowerMembers(expr, query_.sites.size() - 1);
      if (in_row) return membrane;
      return {.op = Op::kConstructor, .value = kHandleSymbol, .args = {std::move(membrane)}};
    }
    if (expr.op == Op::kVariable && signature_.sort(expr.sort).holds_solutions) {
      const Register nested = registers_++;
      AddCapture(expr, {.site = query_.atoms[atom].site, .nested = nested});
      return BareVariable(nested, kInternalSort);
    }
    if (expr.op == Op::kMember) return query_.members.emplace_back(expr).args[0];
    if (expr.op != Op::kConstructor) return expr;

    const bool closed = signature_.symbol(expr.symbol()).has_closed_binder();
    const size_t opening = query_.openings.size();
    if (closed) query_.openings.push_back({.term = registers_++});
    Expr lowered = expr;
    for (size_t i = 0; i < expr.args.size(); ++i) {
      lowered.args[i] = expr.args[i].sort == kNamesSort
                            ? *WholeSolutionVariable(expr.args[i])
                            : LowerArgument(expr.args[i], atom, /*in_row=*/false);
    }
    if (!closed) return lowered;
    Expr unopened = Unopened(lowered, /*under_binder=*/false);
    unopened.op = Op::kOpened;
    unopened.args.push_back(BareVariable(query_.openings[opening].term, kInternalSort));
    query_.openings[opening].pattern = std::move(lowered);
    return unopened;
  }

  // As much of a lowered pattern as can be matched, and so indexed, before its binders are opened.
  // Opening changes only bound names, and a name that is also matched outside is none of those.
  Expr Unopened(const Expr& pattern, bool under_binder) {
    if (pattern.op == Op::kLiteral) return pattern;
    if (pattern.op == Op::kVariable) {
      const bool stays = !under_binder || IsUnboxed(pattern.sort) ||
                         (pattern.sort == kNameSort && Outside(rule_.left, pattern.variable()));
      return stays && pattern.sort != kInternalSort ? pattern : Wildcard();
    }
    if (pattern.symbol() == kHandleSymbol) return Wildcard();
    const Symbol& symbol = signature_.symbol(pattern.symbol());
    Expr visible = {.op = Op::kConstructor, .sort = pattern.sort, .value = pattern.value};
    for (size_t i = 0; i < symbol.parameters.size(); ++i) {
      under_binder |= symbol.binder == i;
      visible.args.push_back(symbol.binder == i ? Wildcard()
                                                : Unopened(pattern.args[i], under_binder));
    }
    return visible;
  }

  Expr Wildcard() { return BareVariable(registers_++, kInternalSort); }

  // Whether each match of `pattern` has the variable outside all closed binders.
  bool Outside(const Expr& pattern, VariableId variable) const {
    if (pattern.op == Op::kVariable) return pattern.variable() == variable;
    if (pattern.op == Op::kEach) return false;
    auto end = pattern.args.end();
    if (pattern.op == Op::kConstructor) {
      const Symbol& symbol = signature_.symbol(pattern.symbol());
      if (symbol.has_closed_binder()) end = pattern.args.begin() + *symbol.binder;
    }
    return std::any_of(pattern.args.begin(), end,
                       [&](const Expr& part) { return Outside(part, variable); });
  }

  // A second occurrence is captured on its own, and compared with the first.
  void AddCapture(const Expr& variable, Query::Capture capture) {
    capture.target = variable.variable();
    if (!captured_.insert(variable.variable()).second) {
      capture.target = registers_++;
      query_.tests.push_back(
          Apply(Op::kEqual, kBoolSort, {variable, BareVariable(capture.target, variable.sort)}));
    }
    query_.captures.push_back(capture);
  }

  // `fresh(X, S)`, where S is all that the binder of X encloses, says that nothing mentions X.
  // The machine keeps count of that, where a search of S would cost its size at every step.
  bool LowerAsUnused(const Expr& guard) {
    if (guard.op != Op::kFresh || WholeSolutionVariable(guard.args[1]) == nullptr) return false;
    for (Query::Atom& atom : query_.atoms) {
      if (atom.pattern.symbol() != kDeclarationSymbol || atom.pattern.args[0] != guard.args[0]) {
        continue;
      }
      const Expr& binder = *query_.atoms[query_.sites[atom.site].owner.value_or(0)].written;
      const size_t first = signature_.symbol(binder.symbol()).binder.value_or(0) + 1;
      const bool is_whole_scope =
          absl::c_count(binder.args, guard.args[1]) == 1 && binder.args.back() == guard.args[1] &&
          std::all_of(binder.args.begin() + static_cast<ptrdiff_t>(first), binder.args.end() - 1,
                      [&](const Expr& arg) { return !signature_.sort(arg.sort).holds_names; });
      atom.only_unused |= is_whole_scope;
      return is_whole_scope;
    }
    return false;
  }

  const Signature& signature_;
  const Rule& rule_;
  Register& registers_;
  VariableSet captured_;
  Query query_;
};

}  // namespace

const Query::Capture* Query::CaptureOf(Register target) const {
  const auto found = absl::c_find_if(captures, [&](auto& c) { return c.target == target; });
  return found == captures.end() ? nullptr : &*found;
}

std::vector<Register> Query::Mentions() const {
  std::vector<Register> found;
  const auto add = [&](const std::vector<Register>& more) {
    found.insert(found.end(), more.begin(), more.end());
  };
  for (const Atom& atom : atoms) add(VariablesOf(atom.pattern));
  for (const Opening& opening : openings) add(VariablesOf(opening.pattern));
  for (const Expr& member : members) add(VariablesOf(member));
  for (const Expr& test : tests) add(VariablesOf(test));
  for (const Query& inner : inhibitors) add(inner.Mentions());
  for (const Query& inner : comprehensions) add(inner.Mentions());
  return found;
}

Query LowerRule(const Signature& signature, const Rule& rule, Register& registers) {
  const Register anchor = registers++;
  return Lowering(signature, rule, registers, anchor).LowerRule();
}

Expr WithLocals(const Rule& rule, Expr expr) {
  ForEachPart(expr, [&](Expr& each) {
    if (each.op != Op::kEach) return;
    for (const VariableId local : rule.comprehensions[each.index()].locals) {
      each.args.push_back(BareVariable(local, rule.variables[local].sort));
    }
  });
  return expr;
}

}  // namespace cham
