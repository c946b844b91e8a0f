// A cham compiled for the machine. Plans hold no state of a run, so machines can share them.
//
// A rule has a search plan for each molecule of its left side. That molecule is the trigger; its
// partners come from indexes on what is known by then. A solution that can come to match by
// losing molecules has a plan too, whose trigger is the solution's anchor row.

#ifndef CHAM_RUNTIME_PLAN_PLANS_H_
#define CHAM_RUNTIME_PLAN_PLANS_H_

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "runtime/rules/cham.h"

namespace cham {

// A slot in a match. The first ones are the rule's variables.
using Register = VariableId;

enum Phase : uint8_t { kStructural, kReaction };
inline constexpr size_t kPhases = 2;

// A set of one symbol's plans: 15 bits for each phase, and one for the agenda. Plans beyond that
// many share the last bit.
using PlanSet = uint32_t;
inline constexpr size_t kPlanBits = 15;

constexpr PlanSet PlanBit(Phase phase, size_t plan) {
  return PlanSet{1} << ((kPlanBits + 1) * phase + std::min(plan, kPlanBits - 1));
}

constexpr PlanSet PlansOf(Phase phase) { return PlanBit(phase, 0) * ((1 << kPlanBits) - 1); }

// Reads one argument of a row, or of a term that an earlier probe reached.
struct Probe {
  enum class Kind : uint8_t {
    kLoad,     // Into `target`.
    kSame,     // Equals `target`.
    kLiteral,  // Equals `value`.
    kDescend,  // Has the head `value`, and is loaded into `target`.
  };
  static constexpr Register kRow = ~Register{0};

  Kind kind = Kind::kLoad;
  Register from = kRow;
  uint32_t argument = 0;
  Register target = 0;
  Value value = 0;

  bool operator==(const Probe&) const = default;
};

// Sorts the rows of one symbol into lists, by their membrane and by `keys`. A row that fails
// `probes` is in none. The registers are the index's own.
struct Index {
  std::vector<Probe> probes;
  std::vector<Expr> keys;
  bool only_unused = false;  // Declarations of names that nothing mentions.
  bool anywhere = false;     // It lists all rows as if they were in the outermost membrane.
  // Such an index has no lists. It may keep a ColumnCache of `keys` for each list in this slot.
  std::optional<uint32_t> caches;
  std::optional<uint32_t> ordered;  // The key by which those caches are sorted too.

  bool keyed = false;
  std::optional<uint32_t> key_column;  // If it lists every row, by just this argument.
  uint64_t columns = 0;                // The arguments that it depends on.
  uint32_t slot = 0;                   // Its number among the indexes of its symbol.
  uint32_t storage = 0;                // Its number among the indexes of its kind.
};

// The comparisons of integers that a scan makes, in a form that can rule out many rows at once.
struct Prefilter {
  static constexpr size_t kStack = 8;

  // In postfix order. A kVariable is a key of the index, and a kLiteral one of `scalars`.
  struct Step {
    Op op = Op::kLiteral;
    uint32_t operand = 0;
  };
  struct Bound {
    uint32_t scalar = 0;
    bool is_upper = false;
    bool is_strict = false;
  };

  uint32_t index = 0;  // It caches the scan's own.
  std::vector<Step> program;
  std::vector<Expr> scalars;  // They do not depend on the row.
  std::optional<uint32_t> ordered;
  std::vector<Bound> bounds;  // On that key.
  bool has_other_tests = false;
  bool moves_operands = false;  // Then the bounds hold only where the tests cannot overflow.
};

struct ScanInput {
  Register source = 0;
  bool is_tag = false;
};

// One operation of a search. It binds registers or tests them, and the next node runs for each way
// in which it succeeds. A pack holds the rows that one comprehension takes; see Match::packs.
struct PlanNode {
  enum class Kind : uint8_t {
    kTrigger,        // `row` is the trigger, and `membrane` its home.
    kAnchor,         // `membrane` is that of the trigger.
    kOwner,          // `row` holds the membrane `source`, and lies in `membrane`.
    kScan,           // `row` is each free row of `membrane` that `index` lists under `keys`.
    kCopies,         // `rows` are further such rows, which all equal one that is bound.
    kOccupied,       // `index` lists some row of `membrane`.
    kLive,           // `membrane` is not frozen.
    kTop,            // `membrane` is the outermost.
    kSize,           // `membrane` has `count` rows beside those in `packs`.
    kCollapsible,    // `target` is each tree node with one child.
    kOpen,           // The probes read the term `source`, with its binder opened.
    kMember,         // The probes read each member of the solution `source`; see `Plans::filters`.
    kCaptureRest,    // `target` is the free rows of `membrane`, as a term.
    kCaptureNested,  // `target` is the term `source`, with solutions for its handles.
    kAbsent,         // `body` finds nothing.
    kCollect,        // Takes each row that `body` finds, as `count` values in `packs[0]`.
    kGather,         // Ends such a body: adds `row` and `keys` to the pack `packs[0]`.
    kBlock,          // Ends the body of a kAbsent.
    kAccept,         // Ends a plan.
  };

  Kind kind = Kind::kAccept;
  bool only_unused = false;
  // Later scans take rows of the same symbol. Trying each copy of a molecule here would then try
  // all their orders.
  bool skips_copies = false;
  bool catalyses = false;  // The rule gives this row back as it was, but not the trigger.
  SymbolId symbol = 0;
  Register row = 0;
  Register membrane = 0;
  Register source = 0;
  Register target = 0;
  uint32_t index = 0;
  uint32_t count = 0;
  // These run on whatever the node binds.
  std::vector<Probe> probes;
  std::vector<Expr> tests;

  std::vector<Expr> keys;
  std::vector<size_t> packs;
  std::vector<PlanNode> body;
  // For a scan without keys, perhaps a shorter way to its rows: the look-up, in any membrane, of a
  // row that must lie `count` membranes inside each.
  std::vector<PlanNode> inner_key;
  std::vector<Register> rows;
  std::optional<Prefilter> prefilter;
  // With the solution, these decide whether the search fails from this scan on.
  std::optional<std::vector<ScanInput>> inputs;
};

// A pattern with guards, for the members of a factored solution. The registers are its own.
struct Filter {
  SymbolId symbol = 0;
  std::vector<VariableId> parameters;  // The variables that it takes from its rule.
  std::vector<bool> unboxed;           // Of those.
  std::vector<Probe> probes;           // They read the member as a row's only argument.
  std::vector<Expr> guards;
  Register registers = 0;
  // The variables that are whole arguments of a sort with an `ac` operator, and their columns.
  std::vector<std::pair<VariableId, uint32_t>> products;

  // For a comprehension: what it makes of a member, and whether that cannot fault and keeps the
  // constructor and the products.
  Expr result;
  bool may_wait = false;
};

struct Plan {
  size_t rule = 0;
  std::vector<PlanNode> nodes;
  bool sweeps = false;  // The rule keeps the trigger, and only removes other molecules.
};

// One molecule of a right side.
struct Product {
  struct Argument {
    enum class Kind : uint8_t {
      kKept,      // As in the reused row `source`.
      kValue,     // The register `source`.
      kNested,    // The same, for a term with solutions in it.
      kSolution,  // The fill `source`.
    };
    Kind kind = Kind::kValue;
    uint32_t source = 0;
  };

  SymbolId symbol = 0;
  std::vector<Argument> arguments;
  // A row that the rule takes, and that is updated in place to become this one.
  std::optional<Register> reused;
};

// One solution of a right side.
struct Fill {
  std::vector<Register> moved;   // Membranes whose rows come here as they are.
  std::vector<Register> poured;  // Terms whose molecules are made here.
  std::vector<Product> products;
};

struct Assignment {
  Register target = 0;
  Expr value;
};

// What a step does with a match, in this order.
struct Effect {
  struct Consumed {
    Register row = 0;
    SymbolId symbol = 0;
  };
  struct Deposit {
    Register membrane = 0;
    uint32_t fill = 0;
  };

  bool plain = true;  // The rule has no new names, tree actions or comprehensions.
  std::vector<Assignment> assignments;
  std::optional<Register> label;
  std::vector<Register> moved;     // Membranes that outlive their rows.
  std::vector<Consumed> consumed;  // The innermost first.
  bool empties_anchor = false;
  std::vector<Register> emptied;  // Reused rows that hold membranes.
  std::vector<Fill> fills;        // The first is the whole right side.
  // What goes into membranes that stay where they are. The last is the first fill, for `anchor`.
  std::vector<Deposit> deposits;
  Register anchor = 0;
  Register collapsed = 0;  // The tree node of a kCollapse.
};

// Finds the rows that a removed row may have inhibited. The registers are the rule's.
struct Wake {
  std::vector<Probe> probes;
  PlanNode scan;
  PlanSet plans = 0;
};

struct SymbolPlans {
  uint32_t arity = 0;
  uint32_t slots = 0;      // The number of indexes.
  size_t widest_rule = 0;  // The most such molecules that one left side names.
  bool nests = false;
  bool is_factored = false;   // Its solutions are held as terms, so it does not nest.
  bool is_countable = false;  // No comprehension needs a row for each copy.
  // Whether a change of such a row concerns more than its own lists and plans: a tag, a name, an
  // inhibitor, or a plan that looks at a whole solution.
  bool watched = false;
  std::array<std::vector<Plan>, kPhases> plans;
  std::vector<Index> indexes;  // The first lists every row.
  PlanSet all = 0;
  std::vector<PlanSet> by_column;  // Those that a change of this argument may enable.
  // What the loss of such a row may enable.
  PlanSet anchor_plans_on_loss = 0;
  std::vector<Wake> wakes;
};

struct RulePlans {
  Effect effect;
  // Running this from every row of `first_symbol` finds each match once.
  Plan first;
  SymbolId first_symbol = 0;
  std::vector<Register> outermost_rows;
  std::vector<Register> changed_rows;  // All that it takes, but flat ones that it gives back.
};

// Anchor rows have the symbol of solutions.
inline constexpr SymbolId kAnchorSymbol = kSolutionSymbol;

// The work that a snapshot may spend on listing a factored solution: for display, and at most.
inline constexpr int64_t kShownListingWork = int64_t{1} << 21;
inline constexpr int64_t kMostListingWork = int64_t{1} << 26;

struct Plans {
  // `rule_set` must outlive the plans. With `most_listing_work`, products of solutions stay
  // factored where they can, and a snapshot has kOmittedSymbol for those that take more to list.
  explicit Plans(const Cham& rule_set, int64_t most_listing_work = 0);

  const Cham& cham;
  int64_t listing_work;
  std::vector<Filter> filters;
  std::vector<SymbolPlans> symbols;
  std::vector<SymbolId> molecule_symbols;
  std::vector<SymbolId> nesting_symbols;  // Those of them that hold membranes.
  std::vector<RulePlans> rules;

  // Anchor plans that any change may enable: in the membrane itself, or also in those up to
  // `watched_depth` levels inside it.
  PlanSet on_change = 0;
  PlanSet on_deep_change = 0;
  size_t watched_depth = 0;
  PlanSet on_collapsible = 0;

  uint32_t keyed_indexes = 0;
  uint32_t plain_indexes = 0;
  uint32_t caching_indexes = 0;
  size_t registers = 0;
  size_t packs = 0;
  size_t widest_rule = 0;     // The most molecules that one left side names.
  size_t visible_copies = 1;  // No rule can tell this many copies of a molecule from more.
  bool freezes = false;       // Whether any membrane can be frozen.
  bool factors = false;       // Whether any solution can be factored.
  bool has_inhibitors = false;
  bool counts_name_uses = false;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_PLAN_PLANS_H_
