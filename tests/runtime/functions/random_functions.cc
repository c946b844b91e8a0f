#include "tests/runtime/functions/random_functions.h"

#include <fmt/format.h>

#include <array>
#include <vector>

#include "runtime/base/random_generator.h"

namespace cham {
namespace {

enum Kind : uint8_t { kInt, kBool, kNat, kList, kColour, kWide, kGroup, kKinds };

constexpr std::array<const char*, kKinds> kKindNames = {"Int", "Bool", "N", "L", "C", "W", "G"};

constexpr char kSorts[] = R"(
  sort N = z | s(N)
  sort L = nil | cons(N, L) | fork(L, Int, L)
  sort C = c0 | c1 | c2 | c3 | c4 | mix(C, C)
  sort W = w0 | wide(Int, N, Bool, C, G)
  sort G = one | atom(N) | inv(G) | mul(G, G) ac unit one inverse inv
)";

struct Form {
  std::string text;  // With `{}` for each operand.
  std::vector<Kind> operands;
};

const std::vector<Form>& ConstructorsOf(Kind kind) {
  static const auto* const kForms = new std::array<std::vector<Form>, kKinds>{{
      {{"0"}, {"1"}, {"2"}, {"3"}, {"4"}},
      {{"true"}, {"false"}},
      {{"z"}, {"s({})", {kNat}}},
      {{"nil"}, {"cons({}, {})", {kNat, kList}}, {"fork({}, {}, {})", {kList, kInt, kList}}},
      {{"c0"}, {"c1"}, {"c2"}, {"c3"}, {"c4"}, {"mix({}, {})", {kColour, kColour}}},
      {{"w0"}, {"wide({}, {}, {}, {}, {})", {kInt, kNat, kBool, kColour, kGroup}}},
      {{"one"}, {"atom({})", {kNat}}},
  }};
  return (*kForms)[kind];
}

class FunctionWriter {
 public:
  explicit FunctionWriter(uint64_t seed) : rng_(seed) {}

  std::string Write() {
    std::string text = kSorts;
    for (size_t i = 0; i < kFunctions; ++i) {
      Declared& function = functions_.emplace_back(Declared{.result = AnyKind()});
      for (size_t n = rng_.Below(5); n > 0; --n) function.parameters.push_back(AnyKind());
    }
    for (Kind kind = kInt; kind < kKinds; kind = static_cast<Kind>(kind + 1)) {
      text += fmt::format(
          "fun same{0}({0}): {0} eq same{0}(X) = X if pause(1)\nfun any{0}: {0} eq any{0} = {1}\n",
          kKindNames[kind], Ground(kind, 2));
    }
    std::vector<std::string> molecules;
    for (size_t i = 0; i < kFunctions; ++i) {
      text += Function(i);
      for (size_t n = 0; n < kCallsOfEach; ++n) {
        std::string molecule = fmt::format("in{}({}", i, 1 + rng_.Below(2));
        for (const Kind kind : functions_[i].parameters) molecule += ", " + Ground(kind, 2);
        molecules.push_back(molecule + ")");
      }
    }
    return text + fmt::format("init {}\n", fmt::join(molecules, ", "));
  }

 private:
  static constexpr size_t kFunctions = 4;
  static constexpr size_t kCallsOfEach = 6;

  // The first parameter, which is not listed, counts down to 0.
  struct Declared {
    std::vector<Kind> parameters;
    Kind result = kInt;
  };

  Kind AnyKind() { return static_cast<Kind>(rng_.Below(kKinds)); }
  template <typename T>
  T Pick(const std::vector<T>& choices) {
    return choices[rng_.Below(choices.size())];
  }

  template <typename Operand>
  std::string Fill(Form form, const Operand& operand) {
    for (const Kind kind : form.operands) form.text.replace(form.text.find("{}"), 2, operand(kind));
    return form.text;
  }

  std::string Ground(Kind kind, int depth) {
    const Form form = depth < 0 ? ConstructorsOf(kind)[0] : Pick(ConstructorsOf(kind));
    return Fill(form, [&](Kind part) { return Ground(part, depth - 1); });
  }

  std::string Variable(Kind kind) {
    return variables_[kind].emplace_back(
        fmt::format("{}{}", kKindNames[kind], variables_[kind].size()));
  }

  std::string Pattern(Kind kind, int depth) {
    if (!variables_[kind].empty() && rng_.OneIn(6)) return Pick(variables_[kind]);
    if (depth == 0 || rng_.OneIn(2)) return Variable(kind);
    const std::string pattern =
        Fill(Pick(ConstructorsOf(kind)), [&](Kind part) { return Pattern(part, depth - 1); });
    return written_[kind].emplace_back(pattern);
  }

  Form Operation(Kind kind) {
    if (kind == kGroup) return Pick<Form>({{"mul({}, {})", {kind, kind}}, {"inv({})", {kind}}});
    if (kind == kInt) {
      if (rng_.OneIn(6))
        return Pick<Form>({{"(-{})", {kInt}}, {"({} * 4611686018427387904)", {kInt}}});
      return {fmt::format("({{}} {} {{}})", "+-*/%"[rng_.Below(5)]), {kInt, kInt}};
    }
    if (kind != kBool) return Pick(ConstructorsOf(kind));
    const Kind compared = AnyKind();
    return Pick<Form>(
        {{"({} == {})", {compared, compared}},
         {"({} != {})", {compared, compared}},
         {Pick<std::string>({"({} < {})", "({} <= {})", "({} > {})", "({} >= {})"}), {kInt, kInt}},
         {Pick<std::string>({"({} && {})", "({} || {})"}), {kBool, kBool}},
         {"(!{})", {kBool}}});
  }

  Form CallOf(Kind kind) {
    std::vector<Form> calls = {{fmt::format("same{}({{}})", kKindNames[kind]), {kind}},
                               {fmt::format("any{}", kKindNames[kind])}};
    for (size_t i = 0; i < kFunctions; ++i) {
      if (functions_[i].result != kind) continue;
      Form call{fmt::format("f{}({}", i, rng_.OneIn(8) ? "0" : "K - 1"), functions_[i].parameters};
      for (size_t n = 0; n < call.operands.size(); ++n) call.text += ", {}";
      call.text += ")";
      calls.insert(calls.end(), 2, call);
    }
    return Pick(calls);
  }

  std::string Term(Kind kind, int depth) {
    if (!written_[kind].empty() && rng_.OneIn(5)) return Pick(written_[kind]);
    if (depth == 0 || rng_.OneIn(8))
      return variables_[kind].empty() || rng_.OneIn(5) ? Ground(kind, 1) : Pick(variables_[kind]);
    const Form form = rng_.OneIn(3) ? CallOf(kind) : Operation(kind);
    const std::string term = Fill(form, [&](Kind part) { return Term(part, depth - 1); });
    return written_[kind].emplace_back(term);
  }

  std::string Function(size_t index) {
    const Declared& function = functions_[index];
    std::string sorts;
    std::string arguments;
    for (size_t i = 0; i < function.parameters.size(); ++i) {
      sorts += fmt::format(", {}", kKindNames[function.parameters[i]]);
      arguments += fmt::format(", X{}", i);
    }
    std::string text = fmt::format(
        "fun f{0}(Int{1}): {2} mol in{0}(Int{1}), out{0}({2})\n"
        "react r{0}: in{0}(K{3}) -> out{0}(f{0}(K{3}))\neq f{0}(0{3}) = {4}\n",
        index, sorts, kKindNames[function.result], arguments, Ground(function.result, 1));
    std::string patterns;
    for (size_t left = 1 + rng_.Below(9); left-- > 0;) {
      const bool catches_all = left == 0 && !rng_.OneIn(4);
      // Equations with one left side share what their guards compute.
      if (patterns.empty() || catches_all || !rng_.OneIn(3)) {
        variables_ = written_ = {};
        patterns.clear();
        for (const Kind kind : function.parameters)
          patterns += ", " + (catches_all ? Variable(kind) : Pattern(kind, 3));
      }
      std::string guard;
      for (size_t n = catches_all ? 0 : rng_.Below(4); n > 0; --n)
        guard += (guard.empty() ? " if " : " && ") + Term(kBool, 2);
      text += fmt::format("eq f{}(K{}) = {}{}\n", index, patterns, Term(function.result, 3), guard);
    }
    return text;
  }

  RandomGenerator rng_;
  std::vector<Declared> functions_;
  std::array<std::vector<std::string>, kKinds> variables_;
  std::array<std::vector<std::string>, kKinds> written_;  // Terms that may be repeated.
};

}  // namespace

std::string RandomFunctions(uint64_t seed) { return FunctionWriter(seed).Write(); }

}  // namespace cham
