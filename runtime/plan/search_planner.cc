#include "runtime/plan/search_planner.h"

#include <utility>

#include "absl/algorithm/container.h"
#include "runtime/plan/effect_planner.h"
#include "runtime/plan/probes.h"
#include "runtime/plan/scan_planner.h"

namespace cham {
namespace {

using Kind = PlanNode::Kind;

uint32_t FindOrAddIndex(Plans& plans, SymbolId symbol, Index index) {
  std::vector<Index>& indexes = plans.symbols[symbol].indexes;
  const auto known = absl::c_find_if(indexes, [&](const Index& other) {
    return other.probes == index.probes && other.keys == index.keys &&
           other.only_unused == index.only_unused && other.anywhere == index.anywhere &&
           other.caches == index.caches && other.ordered == index.ordered;
  });
  if (known != indexes.end()) return static_cast<uint32_t>(known - indexes.begin());
  index.slot = static_cast<uint32_t>(indexes.size());
  index.storage = index.caches  ? plans.caching_indexes++
                  : index.keyed ? plans.keyed_indexes++
                                : plans.plain_indexes++;
  indexes.push_back(std::move(index));
  return indexes.back().slot;
}

// A key must stay the same for as long as its row does, and be equal only where its value is.
bool CanBeKey(const Signature& signature, const Expr& expr) {
  return FindPart(expr, [&](const Expr& part) {
           return part.sort == kTagSort || part.sort == kInternalSort || part.op == Op::kEach ||
                  IsMultiset(part.sort) || signature.sort(part.sort).holds_solutions ||
                  signature.sort(part.sort).holds_open_binders;
         }) == nullptr;
}

class SearchPlanner {
 public:
  SearchPlanner(const PlanningContext& context, const Query& query, VariableSet known)
      : context_(context),
        query_(query),
        known_(std::move(known)),
        atoms_done_(query.atoms.size()),
        tests_done_(query.tests.size()),
        inhibitors_done_(query.inhibitors.size()),
        sizes_done_(query.sites.size()) {}

  std::vector<PlanNode> FromAtom(size_t atom) && {
    consumes_trigger_ = !Keeps(context_.effect, query_.atoms[atom].row);
    Bind({.kind = Kind::kTrigger}, atom);
    return std::move(*this).FinishRule(query_.atoms[atom].site);
  }

  std::vector<PlanNode> FromSite(size_t site) && {
    nodes_.push_back({.kind = Kind::kAnchor, .membrane = query_.sites[site].membrane});
    known_.insert(query_.sites[site].membrane);
    return std::move(*this).FinishRule(site);
  }

  PlanNode ScanOf(size_t index, bool anywhere = false) {
    const Query::Atom& atom = query_.atoms[index];
    PlanNode node{.kind = Kind::kScan, .symbol = atom.pattern.symbol()};
    std::vector<Expr> row_keys;
    for (auto& [of_row, known] : KeysOf(atom)) {
      row_keys.push_back(std::move(of_row));
      node.keys.push_back(std::move(known));
    }
    Index wanted = CompileIndex(atom.pattern, std::move(row_keys), context_.registers);
    wanted.only_unused = atom.only_unused;
    wanted.anywhere = anywhere;
    if (atom.only_unused || anywhere) wanted.key_column.reset();
    node.index = FindOrAddIndex(context_.plans, node.symbol, std::move(wanted));
    return node;
  }

  // Pairs of an expression over the row and one over what is known, which must be equal.
  std::vector<std::pair<Expr, Expr>> KeysOf(const Query::Atom& atom) const {
    const Signature& signature = *context_.plans.cham.signature;
    std::vector<std::pair<Expr, Expr>> keys;
    VariableSet own;
    ForEachVariable(atom.pattern, [&](const Expr& variable) {
      if (own.insert(variable.variable()).second && known_.contains(variable.variable()) &&
          CanBeKey(signature, variable)) {
        keys.emplace_back(variable, variable);
      }
    });
    for (const Expr& test : query_.tests) {
      if (test.op != Op::kEqual || Within(test, known_)) continue;
      for (const size_t side : {0, 1}) {
        const Expr& of_row = test.args[side];
        const Expr& known = test.args[1 - side];
        if (Within(of_row, own) && Within(known, known_) && CanBeKey(signature, of_row) &&
            CanBeKey(signature, known)) {
          keys.emplace_back(of_row, known);
        }
      }
    }
    return keys;
  }

 private:
  static bool Within(const Expr& expr, const VariableSet& variables) {
    return absl::c_all_of(VariablesOf(expr), [&](VariableId v) { return variables.contains(v); });
  }

  std::vector<PlanNode> FinishRule(size_t site) && {
    while (const std::optional<size_t> owner = query_.sites[site].owner) {
      Bind({.kind = Kind::kOwner, .source = query_.sites[site].membrane}, *owner);
      site = query_.atoms[*owner].site;
    }
    if (context_.rule.top || !context_.plans.nesting_symbols.empty()) {
      nodes_.push_back({.kind = context_.rule.top ? Kind::kTop : Kind::kLive,
                        .membrane = query_.sites[0].membrane});
    }
    for (const TreeAction& action : context_.rule.tree_actions) {
      if (action.kind != TreeAction::Kind::kCollapse) continue;
      nodes_.push_back({.kind = Kind::kCollapsible, .target = context_.effect.collapsed});
    }
    Join();
    for (const Assignment& assignment : context_.effect.assignments) {
      Provide(VariablesOf(assignment.value));
    }
    for (const Fill& fill : context_.effect.fills) {
      Provide(fill.poured);
      for (const Product& product : fill.products) {
        for (const Product::Argument& argument : product.arguments) {
          if (argument.kind == Product::Argument::Kind::kNested) Provide({argument.source});
        }
      }
    }
    nodes_.push_back({.kind = Kind::kAccept});
    FindScanInputs(query_, nodes_);
    return std::move(nodes_);
  }

  void Join() {
    if (!nodes_.empty()) AddConditions();
    AddCopies();
    while (const std::optional<size_t> atom = BestAtom()) {
      PlanNode scan = ScanOf(*atom);
      if (const std::optional<size_t> inner_key = InnerKeyOf(*atom)) {
        scan.inner_key.push_back(ScanOf(*inner_key, /*anywhere=*/true));
        scan.inner_key[0].count = DepthIn(*inner_key, *atom);
      }
      if (scan.keys.empty()) AddEmptinessTests(*atom);
      VariableSet own;
      ForEachVariable(query_.atoms[*atom].pattern, [&](const Expr& variable) {
        if (!known_.contains(variable.variable())) own.insert(variable.variable());
      });
      const size_t position = nodes_.size();
      Bind(std::move(scan), *atom);
      AddConditions();
      AddPrefilter(nodes_[position], query_.atoms[*atom], own);
      AddCopies();
    }
    // Opening a binder copies its body, so it waits until nothing cheaper can fail.
    for (const Query::Opening& opening : query_.openings) {
      nodes_.push_back({.kind = Kind::kOpen, .source = opening.term});
      nodes_.back().probes = CompileProbes(opening.pattern.args, known_, context_.registers);
      AddConditions();
    }
    for (const Expr& member : query_.members) {
      nodes_.push_back({.kind = Kind::kMember,
                        .source = member.args[0].variable(),
                        .index = static_cast<uint32_t>(member.value),
                        .probes = CompileProbes({member.args[1]}, known_, context_.registers)});
      AddConditions();
    }
    while (collected_ < query_.comprehensions.size()) {
      AddComprehension(query_.comprehensions[collected_]);
      AddConditions();
    }
  }

  // Before a scan of a whole list, see that the molecules to be joined after it exist at all.
  void AddEmptinessTests(size_t scanned) {
    for (size_t i = 0; i < query_.atoms.size(); ++i) {
      const Query::Atom& atom = query_.atoms[i];
      const Register membrane = query_.sites[atom.site].membrane;
      if (i == scanned || atoms_done_[i] || atom.copy_of || !known_.contains(membrane)) continue;
      if (!tested_for_emptiness_.insert(atom.row).second) continue;
      const SymbolId symbol = atom.pattern.symbol();
      Index shape = CompileIndex(atom.pattern, {}, context_.registers);
      nodes_.push_back({.kind = Kind::kOccupied,
                        .symbol = symbol,
                        .membrane = membrane,
                        .index = FindOrAddIndex(context_.plans, symbol, std::move(shape))});
    }
  }

  void AddPrefilter(PlanNode& scan, const Query::Atom& atom, const VariableSet& own) {
    std::vector<Expr> columns;
    scan.prefilter = PlanPrefilter(scan, own, columns);
    if (!scan.prefilter) return;
    Index index = CompileIndex(atom.pattern, std::move(columns), context_.registers);
    index.caches = scan.index;
    index.ordered = scan.prefilter->ordered;
    index.columns |= context_.plans.symbols[scan.symbol].indexes[scan.index].columns;
    index.keyed = false;
    index.key_column.reset();
    scan.prefilter->index = FindOrAddIndex(context_.plans, scan.symbol, std::move(index));
  }

  // The copies of each atom that is bound. They are all alike, so any will do.
  void AddCopies() {
    for (size_t first = 0; first < query_.atoms.size(); ++first) {
      if (!atoms_done_[first] || query_.atoms[first].copy_of) continue;
      std::vector<Register> rows;
      for (size_t i = first; i < query_.atoms.size(); ++i) {
        if (atoms_done_[i] || query_.atoms[i].copy_of != first) continue;
        rows.push_back(query_.atoms[i].row);
        atoms_done_[i] = true;
      }
      if (rows.empty()) continue;
      PlanNode node = ScanOf(first);
      node.kind = Kind::kCopies;
      node.membrane = query_.sites[query_.atoms[first].site].membrane;
      node.probes = CompileProbes(query_.atoms[first].pattern.args, known_, context_.registers);
      node.rows = std::move(rows);
      nodes_.push_back(std::move(node));
      AddConditions();
    }
  }

  std::optional<size_t> BestAtom() const {
    std::optional<size_t> best;
    size_t best_score = 0;
    for (size_t i = 0; i < query_.atoms.size(); ++i) {
      const Query::Atom& atom = query_.atoms[i];
      if (atoms_done_[i] || atom.copy_of || !known_.contains(query_.sites[atom.site].membrane))
        continue;
      // An inner solution is usually smaller than the one around it.
      const size_t score =
          4 * KeysOf(atom).size() + (atom.site != 0 ? 2 : 0) + (InnerKeyOf(i) ? 1 : 0);
      if (!best || score > best_score) std::tie(best, best_score) = std::pair(i, score);
    }
    return best;
  }

  // For an atom without keys, the one inside it with the most.
  std::optional<size_t> InnerKeyOf(size_t outer) const {
    if (!KeysOf(query_.atoms[outer]).empty()) return std::nullopt;
    std::optional<size_t> best;
    size_t most_keys = 0;
    for (size_t i = outer + 1; i < query_.atoms.size() && DepthIn(i, outer) > 0; ++i) {
      const size_t keys = KeysOf(query_.atoms[i]).size();
      if (keys > most_keys) std::tie(best, most_keys) = std::pair(i, keys);
    }
    return best;
  }

  // Zero unless `atom` lies inside `outer`.
  uint32_t DepthIn(size_t atom, size_t outer) const {
    for (uint32_t depth = 1;; ++depth) {
      const std::optional<size_t> owner = query_.sites[query_.atoms[atom].site].owner;
      if (!owner) return 0;
      if (*owner == outer) return depth;
      atom = *owner;
    }
  }

  void Bind(PlanNode node, size_t index) {
    const Query::Atom& atom = query_.atoms[index];
    node.symbol = atom.pattern.symbol();
    node.only_unused = atom.only_unused;
    node.catalyses = consumes_trigger_ && Keeps(context_.effect, atom.row);
    node.row = atom.row;
    node.membrane = query_.sites[atom.site].membrane;
    node.probes = CompileProbes(atom.pattern.args, known_, context_.registers);
    known_.insert(node.membrane);
    atoms_done_[index] = true;
    for (size_t i = 0; i < query_.atoms.size(); ++i) {
      node.skips_copies |= !atoms_done_[i] && query_.atoms[i].site == atom.site &&
                           query_.atoms[i].pattern.symbol() == node.symbol;
    }
    nodes_.push_back(std::move(node));
  }

  void AddComprehension(const Query& comprehension) {
    SearchPlanner inner(context_, comprehension, known_);
    inner.Join();
    for (const Expr& local : comprehension.locals) inner.Provide({local.variable()});
    inner.nodes_.push_back({.kind = Kind::kGather,
                            .row = comprehension.atoms[0].row,
                            .keys = comprehension.locals,
                            .packs = {collected_}});
    nodes_.push_back({.kind = Kind::kCollect,
                      .count = static_cast<uint32_t>(comprehension.locals.size() + 1),
                      .packs = {collected_},
                      .body = std::move(inner.nodes_)});
    for (const Expr& local : comprehension.locals) known_.insert(local.variable());
    ++collected_;
  }

  void AddConditions() {
    for (size_t site = 0; site < query_.sites.size(); ++site) AddSize(site);
    for (size_t i = 0; i < query_.tests.size(); ++i) {
      const Expr& test = query_.tests[i];
      const bool folds_early =
          FindOp(test, Op::kEach) != nullptr && collected_ < query_.comprehensions.size();
      if (tests_done_[i] || folds_early || !Available(VariablesOf(test))) continue;
      Provide(VariablesOf(test));
      nodes_.back().tests.push_back(test);
      tests_done_[i] = true;
    }
    for (size_t i = 0; i < query_.inhibitors.size(); ++i) {
      if (!inhibitors_done_[i]) inhibitors_done_[i] = TryInhibitor(query_.inhibitors[i]);
    }
  }

  void AddSize(size_t site) {
    PlanNode node{.kind = Kind::kSize, .membrane = query_.sites[site].membrane};
    if (sizes_done_[site] || !query_.sites[site].exact || !known_.contains(node.membrane)) return;
    for (const Query::Atom& atom : query_.atoms) node.count += atom.site == site ? 1 : 0;
    for (size_t i = 0; i < query_.comprehensions.size(); ++i) {
      if (query_.comprehensions[i].outer_site != site) continue;
      if (i >= collected_) return;
      node.packs.push_back(i);
    }
    nodes_.push_back(std::move(node));
    sizes_done_[site] = true;
  }

  bool TryInhibitor(const Query& inhibitor) {
    // A row that the rule takes cannot inhibit it, so the rule's rows of the same symbols must be
    // bound first.
    for (const Query::Atom& blocker : inhibitor.atoms) {
      if (blocker.site == 0 && !Taken(0, blocker.pattern.symbol())) return false;
    }
    std::vector<Register> shared = inhibitor.Mentions();
    const std::vector<VariableId> outer = VariablesOf(context_.rule.left);
    std::erase_if(shared, [&](Register r) { return !absl::c_linear_search(outer, r); });
    if (!Available(shared)) return false;
    Provide(shared);

    SearchPlanner inner(context_, inhibitor, known_);
    inner.Join();
    inner.nodes_.push_back({.kind = Kind::kBlock});
    nodes_.push_back({.kind = Kind::kAbsent, .body = std::move(inner.nodes_)});
    return true;
  }

  // Whether all the rows that the query takes from `site`, of `symbol` or of any, are chosen.
  bool Taken(size_t site, std::optional<SymbolId> symbol) const {
    const auto counts = [&](const Query::Atom& atom) {
      return !symbol || atom.pattern.symbol() == *symbol;
    };
    for (size_t i = 0; i < query_.atoms.size(); ++i) {
      if (!atoms_done_[i] && query_.atoms[i].site == site && counts(query_.atoms[i])) return false;
    }
    for (size_t i = collected_; i < query_.comprehensions.size(); ++i) {
      const Query& comprehension = query_.comprehensions[i];
      if (comprehension.outer_site == site && counts(comprehension.atoms[0])) return false;
    }
    return known_.contains(query_.sites[site].membrane);
  }

  bool Available(const std::vector<Register>& wanted) const {
    return absl::c_all_of(wanted, [&](Register r) {
      if (known_.contains(r)) return true;
      const Query::Capture* capture = query_.CaptureOf(r);
      if (capture == nullptr) return false;
      return capture->nested ? known_.contains(*capture->nested) : Taken(capture->site, {});
    });
  }

  void Provide(const std::vector<Register>& wanted) {
    for (const Register r : wanted) {
      const Query::Capture* capture = query_.CaptureOf(r);
      if (capture == nullptr || !known_.insert(r).second) continue;
      nodes_.push_back({.kind = capture->nested ? Kind::kCaptureNested : Kind::kCaptureRest,
                        .membrane = query_.sites[capture->site].membrane,
                        .source = capture->nested.value_or(0),
                        .target = r});
    }
  }

  const PlanningContext& context_;
  const Query& query_;
  VariableSet known_;
  std::vector<bool> atoms_done_;
  std::vector<bool> tests_done_;
  std::vector<bool> inhibitors_done_;
  std::vector<bool> sizes_done_;
  VariableSet tested_for_emptiness_;
  bool consumes_trigger_ = false;
  size_t collected_ = 0;
  std::vector<PlanNode> nodes_;
};

}  // namespace

std::vector<PlanNode> PlanFromAtom(const PlanningContext& context, size_t atom) {
  return SearchPlanner(context, context.query, {}).FromAtom(atom);
}

std::vector<PlanNode> PlanFromSite(const PlanningContext& context, size_t site) {
  return SearchPlanner(context, context.query, {}).FromSite(site);
}

std::optional<Wake> PlanWake(const PlanningContext& context, const Query& inhibitor, size_t atom) {
  VariableSet known;
  Wake wake;
  wake.probes = CompileProbes(inhibitor.atoms[0].pattern.args, known, context.registers);
  // The inhibitor's guards may be what ties it to the rule, as in `unless num(I + 1)`.
  Query joined = context.query;
  joined.tests = inhibitor.tests;
  SearchPlanner planner(context, joined, std::move(known));
  if (planner.KeysOf(joined.atoms[atom]).empty()) return std::nullopt;
  wake.scan = planner.ScanOf(atom);
  return wake;
}

}  // namespace cham
