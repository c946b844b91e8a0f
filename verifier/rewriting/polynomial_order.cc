#include "verifier/rewriting/polynomial_order.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "verifier/caps.h"

namespace cham::trs {
namespace {

static_assert(caps::kVariables.value <= 16);  // A monomial has four bits for each.
constexpr uint64_t kExponentOverflow = 0x8888'8888'8888'8888;
constexpr int64_t kLargestCoefficient = 1 << 28;
constexpr size_t kMostMonomials = 64;

// Small values come up more often. Those that ignore an argument are last.
constexpr std::array<int64_t, 6> kConstants = {0, 0, 1, 1, 2, 3};
constexpr std::array<int64_t, 7> kFactors = {1, 1, 1, 2, 3, 0, 0};
constexpr uint8_t kMonotoneFactors = 5;

// a·xy + b·(x + y) + c is associative if b² = b + ac.
struct Associative {
  int64_t a, b, c;
};
constexpr Associative kAssociatives[] = {{0, 1, 0}, {0, 1, 1}, {0, 1, 2}, {0, 1, 3}, {1, 1, 0},
                                         {2, 1, 0}, {1, 2, 2}, {2, 2, 1}, {1, 3, 6}, {2, 3, 3}};
constexpr uint8_t kLinearAssociatives = 4;

}  // namespace

// The parameters are the constant, the factors, and one for a product or a subtraction. An AC
// operator has one for all, and one that makes it constant.
ParameterVector PolynomialOrder::Bounds(const Operator& op) const {
  if (op.laws == Laws::kAc) {
    ParameterVector bounds = {shape_.linear ? kLinearAssociatives
                                            : uint8_t{std::size(kAssociatives)}};
    if (!shape_.monotone) bounds.push_back(3);
    return bounds;
  }
  ParameterVector bounds = {kConstants.size()};
  bounds.insert(bounds.end(), op.laws == Laws::kCommutative ? 1 : op.arity,
                shape_.monotone ? kMonotoneFactors : uint8_t{kFactors.size()});
  if (!shape_.linear && op.arity > 0) bounds.push_back(op.arity == 1 ? 5 : 2);
  if (MaySubtract(op)) bounds.push_back(5);
  return bounds;
}

PolynomialOrder::Interpretation PolynomialOrder::InterpretationOf(
    const Operator& op, const ParameterVector& parameters) const {
  if (op.laws == Laws::kAc) {
    const auto& [a, b, c] = kAssociatives[parameters[0]];
    return !shape_.monotone && parameters[1] == 2 ? Interpretation{c, {0, 0}, 0}
                                                  : Interpretation{c, {b, b}, a};
  }
  if (MaySubtract(op) && parameters.back() == 4) return {-1, {1}, 0};
  Interpretation interpretation{.constant = kConstants[parameters[0]]};
  for (size_t i = 0; i < op.arity; ++i)
    interpretation.factors.push_back(
        kFactors[parameters[op.laws == Laws::kCommutative ? 1 : i + 1]]);
  if (!shape_.linear && op.arity > 0)
    interpretation.product = parameters.back() / (op.arity == 1 ? 4 : 1);
  return interpretation;
}

void PolynomialOrder::Add(Polynomial& sum, const Polynomial& part, int64_t coefficient,
                          uint64_t monomial) {
  if (coefficient == 0 || overflowed_) return;
  bank_.effort().Spend(1 + static_cast<int64_t>(part.size() / 2));
  size_t at = 0;
  for (const auto& [powers, factor] : part) {
    const uint64_t product = powers + monomial;
    while (at < sum.size() && sum[at].first < product) ++at;
    if (at == sum.size() || sum[at].first != product) sum.insert(sum.begin() + at, {product, 0});
    sum[at].second += factor * coefficient;
    overflowed_ |=
        (product & kExponentOverflow) != 0 || std::abs(sum[at].second) > kLargestCoefficient;
  }
  overflowed_ |= sum.size() > kMostMonomials;
}

PolynomialOrder::Polynomial PolynomialOrder::Apply(const Interpretation& interpretation,
                                                   std::span<const Polynomial> args) {
  Polynomial sum;
  if (interpretation.constant != 0) sum.emplace_back(0, interpretation.constant);
  for (size_t i = 0; i < args.size(); ++i) Add(sum, args[i], interpretation.factors[i]);
  if (interpretation.product == 0 || overflowed_) return sum;
  for (const auto& [monomial, coefficient] : args[args.size() > 1 ? 1 : 0])
    Add(sum, args[0], coefficient * interpretation.product, monomial);
  return sum;
}

PolynomialOrder::Polynomial PolynomialOrder::Evaluate(const Setting& setting, Term term,
                                                      bool from_above) {
  bank_.effort().Spend();
  if (bank_.is_variable(term)) return {{uint64_t{1} << 4 * bank_.index(term), 1}};
  const Head head = bank_.head(term);
  const Interpretation interpretation =
      InterpretationOf(bank_[head], setting[static_cast<size_t>(head)]);
  absl::InlinedVector<Polynomial, 2> args;
  for (const Term arg : bank_.args(term)) {
    // A flat product is taken two at a time.
    if (args.size() == interpretation.factors.size()) args = {Apply(interpretation, args)};
    args.push_back(Evaluate(setting, arg, from_above));
  }
  Polynomial value = Apply(interpretation, args);
  if (from_above && !value.empty() && value[0].second < 0) value[0].second = 0;
  return value;
}

Decrease PolynomialOrder::Compare(const Setting& setting, Term left, Term right) {
  if (caps::kVariables.ExceededBy(VariableLimit(bank_, {left, right}))) return Decrease::kNone;
  overflowed_ = false;
  Polynomial difference = Evaluate(setting, left, false);
  Add(difference, Evaluate(setting, right, true), -1);
  if (overflowed_ || std::ranges::any_of(difference, [](auto& part) { return part.second < 0; }))
    return Decrease::kNone;
  const bool strict = !difference.empty() && difference[0].first == 0 && difference[0].second > 0;
  return strict ? Decrease::kStrict : Decrease::kWeak;
}

std::string PolynomialOrder::Describe(const Setting& setting, std::vector<Head> heads) const {
  std::vector<std::string> equations;
  for (const Head head : heads) {
    const Operator& op = bank_[head];
    const Interpretation interpretation = InterpretationOf(op, setting[static_cast<size_t>(head)]);
    if (interpretation.constant < 0) {
      equations.push_back(fmt::format("[{}] = max(0, x1 - 1)", op.name));
      continue;
    }
    std::vector<std::string> parts;
    const auto add = [&](int64_t coefficient, const std::string& monomial) {
      if (coefficient != 0)
        parts.push_back((coefficient == 1 ? "" : fmt::format("{}·", coefficient)) + monomial);
    };
    add(interpretation.product, op.arity == 1 ? "x1·x1" : "x1·x2");
    for (size_t i = 0; i < op.arity; ++i) add(interpretation.factors[i], fmt::format("x{}", i + 1));
    if (interpretation.constant != 0 || parts.empty())
      parts.push_back(std::to_string(interpretation.constant));
    equations.push_back(fmt::format("[{}] = {}", op.name, fmt::join(parts, " + ")));
  }
  return fmt::format("{}", fmt::join(equations, ", "));
}

}  // namespace cham::trs
