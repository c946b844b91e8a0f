#include "runtime/plan/scan_planner.h"

#include <algorithm>
#include <span>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"

namespace cham {
namespace {

bool IsArithmetic(Op op) { return op >= Op::kAdd && op <= Op::kRemainder; }

class PrefilterPlanner {
 public:
  PrefilterPlanner(const VariableSet& own, std::vector<Expr>& columns)
      : own_(own), columns_(columns) {}

  std::optional<Prefilter> Plan(const std::vector<Expr>& tests) && {
    for (const Expr& test : tests) {
      if (test.op < Op::kEqual || test.op > Op::kGreaterOrEqual || !OfRow(test)) continue;
      if (test.args[0].sort != kIntSort || !absl::c_all_of(test.args, IsSimple)) continue;
      if (std::max(Height(test.args[0]), Height(test.args[1])) + 1 >= Prefilter::kStack) continue;
      Add(test.args[0]);
      Add(test.args[1]);
      prefilter_.program.push_back({test.op});
      prefilter_.has_other_tests |= !AddBound(test);
    }
    if (prefilter_.program.empty()) return std::nullopt;
    return std::move(prefilter_);
  }

 private:
  static bool IsSimple(const Expr& expr) {
    if (expr.op == Op::kVariable || expr.op == Op::kLiteral) return true;
    return IsArithmetic(expr.op) && absl::c_all_of(expr.args, IsSimple);
  }

  static size_t Height(const Expr& expr) {
    return expr.args.empty() ? 0 : 1 + std::max(Height(expr.args[0]), Height(expr.args[1]));
  }

  bool IsOwn(VariableId variable) const { return own_.contains(variable); }
  bool OfRow(const Expr& expr) const {
    return absl::c_any_of(VariablesOf(expr), [&](VariableId v) { return IsOwn(v); });
  }

  bool OnlyOfRow(const Expr& expr) const {
    return absl::c_all_of(VariablesOf(expr), [&](VariableId v) { return IsOwn(v); });
  }

  static uint32_t NumberIn(std::vector<Expr>& known, const Expr& expr) {
    const auto number = static_cast<uint32_t>(absl::c_find(known, expr) - known.begin());
    if (number == known.size()) known.push_back(expr);
    return number;
  }

  void Add(const Expr& expr) {
    if (!OfRow(expr)) {
      prefilter_.program.push_back({Op::kLiteral, NumberIn(prefilter_.scalars, expr)});
    } else if (OnlyOfRow(expr)) {
      prefilter_.program.push_back({Op::kVariable, NumberIn(columns_, expr)});
    } else {
      for (const Expr& operand : expr.args) Add(operand);
      prefilter_.program.push_back({expr.op});
    }
  }

  // Whether the test can be written as a comparison of the ordered column with a scalar.
  bool AddBound(const Expr& test) {
    if (test.op < Op::kLess || (OfRow(test.args[0]) && OfRow(test.args[1]))) return false;
    const size_t side = OfRow(test.args[0]) ? 0 : 1;
    bool is_upper = (side == 0) == (test.op <= Op::kLessOrEqual);
    const Expr* column = &test.args[side];
    Expr bound = test.args[1 - side];
    while (!OnlyOfRow(*column)) {
      const std::vector<Expr>& operands = column->args;
      const bool adds = column->op == Op::kAdd;
      if ((!adds && column->op != Op::kSubtract) || (OfRow(operands[0]) && OfRow(operands[1]))) {
        return false;
      }
      const size_t inner = OfRow(operands[0]) ? 0 : 1;
      if (!adds && inner == 1) {
        bound = Apply(Op::kSubtract, kIntSort, {operands[0], std::move(bound)});
        is_upper = !is_upper;
      } else {
        bound = Apply(adds ? Op::kSubtract : Op::kAdd, kIntSort,
                      {std::move(bound), operands[1 - inner]});
      }
      column = &operands[inner];
    }
    const uint32_t number = NumberIn(columns_, *column);
    if (prefilter_.ordered.value_or(number) != number) return false;
    prefilter_.ordered = number;
    prefilter_.moves_operands |= column != &test.args[side];
    prefilter_.bounds.push_back({.scalar = NumberIn(prefilter_.scalars, bound),
                                 .is_upper = is_upper,
                                 .is_strict = test.op == Op::kLess || test.op == Op::kGreater});
    return true;
  }

  const VariableSet& own_;
  std::vector<Expr>& columns_;
  Prefilter prefilter_;
};

// False only if no term matches both patterns.
bool MayOverlap(const Expr& a, const Expr& b) {
  if (a.op != b.op || (a.op != Op::kConstructor && a.op != Op::kLiteral)) return true;
  if (a.value != b.value) return false;
  return std::ranges::equal(a.args, b.args, MayOverlap);
}

// What the rest of a search reads.
struct Reads {
  VariableSet registers;
  std::vector<Register> rows;  // Those that it looks for.

  // False for a node that may read more than that.
  bool Add(const PlanNode& node) {
    using Kind = PlanNode::Kind;
    if (node.kind == Kind::kScan) {
      rows.push_back(node.row);
    } else if (node.kind != Kind::kAbsent && node.kind != Kind::kBlock &&
               node.kind != Kind::kAccept && node.kind != Kind::kSize &&
               node.kind != Kind::kOccupied) {
      return false;
    }
    if (node.kind == Kind::kScan || node.kind == Kind::kSize || node.kind == Kind::kOccupied) {
      registers.insert(node.membrane);
    }
    for (const Probe& probe : node.probes) {
      if (probe.kind == Probe::Kind::kSame) registers.insert(probe.target);
    }
    for (const auto* exprs : {&node.keys, &node.tests}) {
      for (const Expr& expr : *exprs) {
        ForEachVariable(expr, [&](const Expr& variable) { registers.insert(variable.variable()); });
      }
    }
    return absl::c_all_of(node.body, [&](const PlanNode& inner) { return Add(inner); });
  }
};

}  // namespace

std::optional<Prefilter> PlanPrefilter(const PlanNode& scan, const VariableSet& own,
                                       std::vector<Expr>& columns) {
  // A test that is a key has been passed by nearly every row on the list.
  std::vector<Expr> tests = scan.tests;
  std::erase_if(tests, [&](const Expr& test) {
    return test.op == Op::kEqual && absl::c_any_of(scan.keys, [&](const Expr& key) {
             return absl::c_linear_search(test.args, key);
           });
  });
  return PrefilterPlanner(own, columns).Plan(tests);
}

void FindScanInputs(const Query& query, std::vector<PlanNode>& nodes) {
  absl::flat_hash_map<Register, const Query::Atom*> atoms;
  for (const Query::Atom& atom : query.atoms) atoms[atom.row] = &atom;
  for (const Query& inhibitor : query.inhibitors) {
    for (const Query::Atom& atom : inhibitor.atoms) atoms[atom.row] = &atom;
  }
  Reads reads;
  for (size_t at = nodes.size(); at-- > 0;) {
    if (!reads.Add(nodes[at])) return;
    if (nodes[at].kind != PlanNode::Kind::kScan) continue;
    std::vector<ScanInput> inputs;
    size_t excluded_rows = 0;
    size_t bound_rows = 0;
    const auto add = [&](Register read, bool is_tag) {
      if (reads.registers.contains(read)) inputs.push_back({read, is_tag});
    };
    for (const PlanNode& earlier : std::span(nodes).first(at)) {
      if (earlier.kind == PlanNode::Kind::kAnchor) add(earlier.membrane, false);
      if (earlier.kind != PlanNode::Kind::kTrigger && earlier.kind != PlanNode::Kind::kOwner &&
          earlier.kind != PlanNode::Kind::kScan) {
        continue;
      }
      const Expr& pattern = atoms.at(earlier.row)->pattern;
      add(earlier.membrane, false);
      ForEachVariable(pattern, [&](const Expr& v) { add(v.variable(), v.sort == kTagSort); });
      ++bound_rows;
      // The rest of the search must pass over this row, which it might have taken.
      const auto competes = [&](Register row) {
        return MayOverlap(pattern, atoms.at(row)->pattern);
      };
      if (absl::c_none_of(reads.rows, competes)) continue;
      ++excluded_rows;
      inputs.push_back({earlier.row, false});
    }
    const auto binds_more = [](const PlanNode& node) {
      using Kind = PlanNode::Kind;
      return node.kind == Kind::kCopies || node.kind == Kind::kCaptureRest ||
             node.kind == Kind::kCaptureNested || node.kind == Kind::kCollapsible;
    };
    if (excluded_rows < bound_rows &&
        std::ranges::none_of(std::span(nodes).first(at), binds_more)) {
      nodes[at].inputs = std::move(inputs);
    }
  }
}

}  // namespace cham
