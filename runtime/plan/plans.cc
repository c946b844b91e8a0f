// Compiles each rule, and decides which changes trigger which plans.
//
// The machine's invariant is that every enabled match has a pending trigger. So each way in which
// a match can become enabled must mark one: a new or changed row marks its own plans, and a loss
// or a change deep inside a solution marks the plans of that solution's anchor.

#include "runtime/plan/plans.h"

#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "runtime/plan/effect_planner.h"
#include "runtime/plan/factoring.h"
#include "runtime/plan/query.h"
#include "runtime/plan/search_planner.h"

namespace cham {
namespace {

constexpr size_t kAnyDepth = SIZE_MAX;

class RuleCompiler {
 public:
  RuleCompiler(Plans& plans, size_t index, const Rule& rule)
      : plans_(plans),
        index_(index),
        rule_(rule),
        registers_(static_cast<Register>(rule_.variables.size())),
        query_(LowerRule(*plans.cham.signature, rule_, registers_)),
        effect_(PlanEffect(*plans.cham.signature, rule_, query_, registers_)),
        mentions_(query_.Mentions()),
        context_{plans, rule_, query_, effect_, registers_},
        atom_plans_(query_.atoms.size()),
        site_plans_(query_.sites.size()) {}

  void Compile() {
    // A trigger that the rule consumes is done after one match, so those plans go first.
    const std::vector<Query::Atom>& atoms = query_.atoms;
    for (const bool kept : {false, true}) {
      for (size_t atom = 0; atom < atoms.size(); ++atom) {
        if (!atoms[atom].copy_of && Keeps(effect_, atoms[atom].row) == kept) AddAtomPlan(atom);
      }
    }
    WatchSites();
    for (const Query& inhibitor : query_.inhibitors) WatchInhibitor(inhibitor);

    RulePlans& compiled = plans_.rules[index_];
    compiled.first_symbol = atoms.empty() ? kAnchorSymbol : query_.atoms[0].pattern.symbol();
    compiled.first = {index_,
                      atoms.empty() ? PlanFromSite(context_, 0) : PlanFromAtom(context_, 0)};
    compiled.effect = effect_;
    absl::flat_hash_map<SymbolId, size_t> widths;
    for (const Query::Atom& atom : atoms) {
      if (atom.site == 0) compiled.outermost_rows.push_back(atom.row);
      SymbolPlans& symbol = plans_.symbols[atom.pattern.symbol()];
      symbol.widest_rule = std::max(symbol.widest_rule, ++widths[atom.pattern.symbol()]);
      if (symbol.nests || !Keeps(effect_, atom.row)) {
        compiled.changed_rows.push_back(atom.row);
      }
    }
    for (const Query& comprehension : query_.comprehensions) {
      plans_.symbols[comprehension.atoms[0].pattern.symbol()].is_countable = false;
    }
    size_t widest_inhibitor = 0;
    for (const Query& inhibitor : query_.inhibitors) {
      widest_inhibitor = std::max(widest_inhibitor, inhibitor.atoms.size());
    }
    plans_.visible_copies = std::max(plans_.visible_copies, atoms.size() + widest_inhibitor + 1);
    plans_.registers = std::max<size_t>(plans_.registers, registers_);
    plans_.packs = std::max(plans_.packs, query_.comprehensions.size());
    plans_.widest_rule = std::max(plans_.widest_rule, atoms.size());
  }

 private:
  PlanSet Add(SymbolId symbol, std::vector<PlanNode> nodes, bool sweeps = false) {
    const Phase phase = rule_.structural() ? kStructural : kReaction;
    SymbolPlans& triggered = plans_.symbols[symbol];
    const PlanSet bit = PlanBit(phase, triggered.plans[phase].size());
    triggered.plans[phase].push_back({index_, std::move(nodes), sweeps});
    triggered.all |= bit;
    return bit;
  }

  void AddAtomPlan(size_t index) {
    const Query::Atom& atom = query_.atoms[index];
    atom_plans_[index] = Add(atom.pattern.symbol(), PlanFromAtom(context_, index),
                             Keeps(effect_, atom.row) && OnlyRemoves(effect_));
    plans_.counts_name_uses |= atom.only_unused;
    for (size_t i = 0; i < atom.pattern.args.size(); ++i) {
      const Expr& argument = atom.pattern.args[i];
      const bool only_passed_on = argument.op == Op::kVariable && argument.sort != kInternalSort &&
                                  absl::c_count(mentions_, argument.variable()) == 1;
      if (!only_passed_on) plans_.symbols[atom.pattern.symbol()].by_column[i] |= atom_plans_[index];
    }
  }

  PlanSet SitePlan(size_t site) {
    if (site_plans_[site] == 0)
      site_plans_[site] = Add(kAnchorSymbol, PlanFromSite(context_, site));
    return site_plans_[site];
  }

  bool Tested(const Query::Capture& capture) const {
    return absl::c_linear_search(mentions_, capture.target);
  }

  bool TestsACapture(const Query& inner) const {
    return absl::c_any_of(inner.captures, [&](const Query::Capture& c) { return Tested(c); });
  }

  void WatchBelow(size_t site, size_t depth) {
    plans_.on_deep_change |= SitePlan(site);
    plans_.watched_depth = std::max(plans_.watched_depth, depth);
  }

  void WatchSites() {
    if (query_.atoms.empty()) SitePlan(0);
    for (const TreeAction& action : rule_.tree_actions) {
      if (action.kind == TreeAction::Kind::kCollapse) plans_.on_collapsible |= SitePlan(0);
    }
    for (size_t site = 0; site < query_.sites.size(); ++site) {
      if (query_.sites[site].exact) plans_.on_change |= SitePlan(site);
    }
    for (const Query::Capture& capture : query_.captures) {
      if (Tested(capture)) WatchBelow(capture.site, kAnyDepth);
    }
    for (const Query& comprehension : query_.comprehensions) {
      if (TestsACapture(comprehension)) {
        WatchBelow(comprehension.outer_site, kAnyDepth);
      } else {
        plans_.on_change |= SitePlan(comprehension.outer_site);
      }
    }
  }

  void WatchInhibitor(const Query& inhibitor) {
    plans_.has_inhibitors = true;
    if (inhibitor.sites.size() > 1 || !inhibitor.captures.empty()) {
      WatchBelow(0, TestsACapture(inhibitor) ? kAnyDepth : inhibitor.sites.size() - 1);
      return;
    }
    for (size_t atom = 0; inhibitor.atoms.size() == 1 && atom < query_.atoms.size(); ++atom) {
      if (query_.atoms[atom].site != 0 || query_.atoms[atom].copy_of) continue;
      if (std::optional<Wake> wake = PlanWake(context_, inhibitor, atom)) {
        wake->plans = atom_plans_[atom];
        plans_.symbols[inhibitor.atoms[0].pattern.symbol()].wakes.push_back(*std::move(wake));
        return;
      }
    }
    for (const Query::Atom& blocker : inhibitor.atoms) {
      plans_.symbols[blocker.pattern.symbol()].anchor_plans_on_loss |= SitePlan(0);
    }
  }

  Plans& plans_;
  size_t index_;
  const Rule& rule_;
  Register registers_;
  Query query_;
  Effect effect_;
  std::vector<Register> mentions_;
  PlanningContext context_;
  std::vector<PlanSet> atom_plans_;
  std::vector<PlanSet> site_plans_;
};

}  // namespace

Plans::Plans(const Cham& rule_set, int64_t most_listing_work)
    : cham(rule_set),
      listing_work(most_listing_work),
      symbols(cham.signature->symbols().size()),
      rules(cham.rules.size()) {
  std::optional<Factoring> factoring = listing_work > 0 ? FactorProducts(cham) : std::nullopt;
  if (factoring) {
    factors = true;
    filters = std::move(factoring->filters);
    for (const SymbolId id : factoring->symbols) symbols[id].is_factored = true;
  }
  for (SymbolId id = 0; id < symbols.size(); ++id) {
    const Symbol& symbol = cham.signature->symbol(id);
    freezes |= absl::c_any_of(symbol.parameters, [](auto& p) { return p.frozen || p.binds; });
    if (!symbol.is_molecule()) continue;
    if (id == kDeclarationSymbol && !cham.signature->has_open_binders()) continue;
    molecule_symbols.push_back(id);
    symbols[id].indexes.push_back({.storage = plain_indexes++});
    symbols[id].by_column.resize(symbol.parameters.size());
    symbols[id].arity = static_cast<uint32_t>(symbol.parameters.size());
    symbols[id].nests = symbol.nests && !symbols[id].is_factored;
    symbols[id].is_countable = !factors;
    if (symbols[id].nests) nesting_symbols.push_back(id);
  }
  // Clean-up first: there is no use in heating what is about to go.
  for (const bool cleaning : {true, false}) {
    for (size_t rule = 0; rule < rules.size(); ++rule) {
      if ((cham.rules[rule].kind == RuleKind::kClean) == cleaning)
        RuleCompiler(*this, rule, (factoring ? factoring->rules : cham.rules)[rule]).Compile();
    }
  }
  for (const SymbolId id : molecule_symbols) {
    SymbolPlans& symbol = symbols[id];
    symbol.slots = static_cast<uint32_t>(symbol.indexes.size());
    symbol.watched = cham.signature->symbol(id).tag || counts_name_uses ||
                     (on_change | on_deep_change | symbol.anchor_plans_on_loss) != 0 ||
                     !symbol.wakes.empty();
  }
}

}  // namespace cham
