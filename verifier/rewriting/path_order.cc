#include "verifier/rewriting/path_order.h"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/caps.h"

namespace cham::trs {
namespace {

constexpr uint8_t kLevels = 24;

enum Status : uint8_t { kLeftToRight, kRightToLeft, kAsMultiset, kStatuses };

// The parameters are a level in the precedence and a status. With filters there follow one that may
// collapse the operator to an argument, and one for each argument, or for all if it has laws.
enum ParameterIndex : uint8_t { kLevel, kStatus, kCollapse, kFirstIgnored };

Status StatusOf(const Operator& op, const ParameterVector& parameters) {
  return op.laws == Laws::kFree ? static_cast<Status>(parameters[kStatus]) : kAsMultiset;
}

std::optional<size_t> CollapseOf(const Operator& op, const ParameterVector& parameters) {
  if (parameters.size() <= kCollapse || parameters[kCollapse] <= op.arity) return std::nullopt;
  return parameters[kCollapse] - op.arity - 1;
}

bool Ignores(const Operator& op, const ParameterVector& parameters, size_t argument) {
  const size_t parameter = kFirstIgnored + (op.laws == Laws::kFree ? argument : 0);
  return parameter < parameters.size() && parameters[parameter] == 1;
}

// The search begins in the middle, and the order of declaration breaks ties. The least constant is
// in no rule, and so has no parameters.
std::pair<int, Head> Rank(const Setting& setting, Head head) {
  const ParameterVector& parameters = setting[static_cast<size_t>(head)];
  return {parameters.empty() ? -1 : (parameters[kLevel] + kLevels / 2) % kLevels, head};
}

}  // namespace

PathOrder::PathOrder(TermBank& bank, bool filters)
    : bank_(bank), filters_(filters), least_(bank.Make(bank.Declare({"⊥"}), {})) {}

ParameterVector PathOrder::Bounds(const Operator& op) const {
  const bool is_free = op.laws == Laws::kFree;
  ParameterVector bounds = {kLevels, is_free && op.arity > 1 ? uint8_t{kStatuses} : uint8_t{1}};
  if (!filters_ || op.arity == 0) return bounds;
  bounds.push_back(is_free ? static_cast<uint8_t>(2 * op.arity + 1) : 1);
  bounds.insert(bounds.end(), is_free ? op.arity : 1, 3);
  return bounds;
}

Term PathOrder::Filtered(Term term) {
  Arguments args = bank_.args(term);
  if (args.empty()) return term;
  const Operator& op = bank_[bank_.head(term)];
  const ParameterVector& parameters = (*setting_)[static_cast<size_t>(bank_.head(term))];
  if (const std::optional<size_t> kept = CollapseOf(op, parameters)) return Filtered(args[*kept]);
  // A product would still show how many factors it has.
  if (op.laws != Laws::kFree && Ignores(op, parameters, 0)) return least_;
  for (size_t i = 0; i < args.size(); ++i)
    args[i] = Ignores(op, parameters, i) ? least_ : Filtered(args[i]);
  return bank_.Make(bank_.head(term), std::move(args));
}

Decrease PathOrder::Compare(const Setting& setting, Term left, Term right) {
  // Comparing two terms recurses as deep as both are large.
  if (caps::kComparedSize.ExceededBy(bank_.size(left) + bank_.size(right))) return Decrease::kNone;
  setting_ = &setting;
  if (filters_) {
    left = Filtered(left);
    right = Filtered(right);
  }
  if (left == right) return Decrease::kWeak;
  known_.clear();
  return Greater(left, right) ? Decrease::kStrict : Decrease::kNone;
}

bool PathOrder::Precedes(Head higher, Head lower) const {
  return higher >= 0 && lower >= 0 && Rank(*setting_, higher) > Rank(*setting_, lower);
}

bool PathOrder::Greater(Term s, Term t) {
  if (s == t || bank_.is_variable(s) || !bank_.effort().Spend(2)) return false;
  if (bank_.is_variable(t)) return bank_.Contains(s, t);
  if (const auto known = known_.find({s, t}); known != known_.end()) return known->second;
  const bool greater = Decide(s, t);
  return known_[{s, t}] = greater;
}

bool PathOrder::Decide(Term s, Term t) {
  if (Precedes(bank_.head(s), bank_.head(t))) return GreaterThanAll(s, bank_.args(t));
  if (std::ranges::any_of(bank_.args(s), [&](Term arg) { return arg == t || Greater(arg, t); }))
    return true;
  if (bank_.head(s) != bank_.head(t)) return false;
  return bank_.laws(s) == Laws::kAc ? GreaterProduct(s, t) : GreaterByStatus(s, t);
}

bool PathOrder::GreaterThanAll(Term s, const Arguments& others) {
  return std::ranges::all_of(others, [&](Term other) { return Greater(s, other); });
}

bool PathOrder::GreaterByStatus(Term s, Term t) {
  const Arguments& left = bank_.args(s);
  const Arguments& right = bank_.args(t);
  const Head head = bank_.head(s);
  const Status status = StatusOf(bank_[head], (*setting_)[static_cast<size_t>(head)]);
  if (status == kAsMultiset) return CompareMultisets(left, right) == Decrease::kStrict;
  for (size_t i = 0; i < left.size(); ++i) {
    const size_t at = status == kLeftToRight ? i : left.size() - 1 - i;
    if (left[at] != right[at]) return Greater(left[at], right[at]) && GreaterThanAll(s, right);
  }
  return false;
}

bool PathOrder::GreaterProduct(Term s, Term t) {
  if (std::ranges::any_of(Embeddings(s), [&](Term less) { return less == t || Greater(less, t); }))
    return true;
  const Head product = bank_.head(s);
  const auto compare_those = [&](const auto& has) {
    Arguments left;
    Arguments right;
    std::ranges::copy_if(bank_.args(s), std::back_inserter(left), has);
    std::ranges::copy_if(bank_.args(t), std::back_inserter(right), has);
    return CompareMultisets(left, right);
  };
  const auto is_not_low = [&](Term factor) { return !Precedes(product, bank_.head(factor)); };
  const auto is_high = [&](Term factor) { return Precedes(bank_.head(factor), product); };
  if (compare_those(is_not_low) == Decrease::kNone) return false;
  const Decrease lengths = CompareLengths(s, t);
  const bool decreases = compare_those(is_high) == Decrease::kStrict ||
                         lengths == Decrease::kStrict ||
                         (lengths == Decrease::kWeak &&
                          CompareMultisets(bank_.args(s), bank_.args(t)) == Decrease::kStrict);
  return decreases && GreaterThanAll(s, Embeddings(t));
}

Decrease PathOrder::CompareMultisets(const Arguments& left, const Arguments& right) {
  Arguments larger = left;
  Arguments smaller;
  for (const Term term : right) {
    if (auto* const same = std::ranges::find(larger, term); same != larger.end()) {
      larger.erase(same);
    } else {
      smaller.push_back(term);
    }
  }
  for (const Term term : smaller) {
    if (std::ranges::none_of(larger, [&](Term other) { return Greater(other, term); }))
      return Decrease::kNone;
  }
  return larger.empty() ? Decrease::kWeak : Decrease::kStrict;
}

Decrease PathOrder::CompareLengths(Term s, Term t) const {
  const Arguments& left = bank_.args(s);
  const Arguments& right = bank_.args(t);
  const auto multiplies = [&](Term factor) {
    return bank_.is_variable(factor) &&
           std::ranges::count(right, factor) > std::ranges::count(left, factor);
  };
  if (left.size() < right.size() || std::ranges::any_of(right, multiplies)) return Decrease::kNone;
  return left.size() > right.size() ? Decrease::kStrict : Decrease::kWeak;
}

Arguments PathOrder::Embeddings(Term product) {
  Arguments embeddings;
  for (size_t i = 0; i < bank_.args(product).size(); ++i) {
    const Term factor = bank_.args(product)[i];
    if (!Precedes(bank_.head(product), bank_.head(factor))) continue;
    for (const Term arg : bank_.args(factor))
      embeddings.push_back(bank_.WithArgument(product, i, arg));
  }
  return embeddings;
}

std::string PathOrder::Describe(const Setting& setting, std::vector<Head> heads) const {
  constexpr std::string_view kNotes[] = {"", " (from the right)", " (as a multiset)"};
  std::ranges::sort(heads, std::greater(), [&](Head head) { return Rank(setting, head); });
  std::vector<std::string> names;
  std::string filters;
  for (const Head head : heads) {
    const Operator& op = bank_[head];
    const ParameterVector& parameters = setting[static_cast<size_t>(head)];
    if (const std::optional<size_t> kept = CollapseOf(op, parameters)) {
      filters += fmt::format("; [{}] = x{}", op.name, *kept + 1);
      continue;
    }
    names.push_back(
        fmt::format("{}{}", op.name, op.laws == Laws::kAc ? "" : kNotes[StatusOf(op, parameters)]));
    for (size_t i = 0; i < op.arity; ++i) {
      if (Ignores(op, parameters, i)) filters += fmt::format("; {} ignores x{}", op.name, i + 1);
    }
  }
  return fmt::format("{}{}", fmt::join(names, " > "), filters);
}

}  // namespace cham::trs
