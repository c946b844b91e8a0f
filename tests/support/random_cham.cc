#include "tests/support/random_cham.h"

#include <algorithm>
#include <map>
#include <vector>

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "tests/support/random_rule.h"

namespace cham {
namespace {

constexpr char kRandomFunctions[] = R"(fun less(Nat): Nat
eq less(s(X)) = X
eq less(z) = z
fun size(Nat): Int
eq size(s(X)) = 1 + size(X)
eq size(z) = 0
)";

struct Stirrer {
  const char* needs;  // Molecules, with spaces between.
  const char* rule;
};

constexpr Stirrer kStirrers[] = {
    {"a", "M -> {}"},
    {"a", "a -> {}"},
    {"a", "{...R} -> {a, ...R}"},
    {"a", "{} -> {a}"},
    {"b", "a -> b"},
    {"c", "a -> c"},
    {"p", "a -> p(0)"},
    {"p", "p(I) -> p((I + 1) % 3)"},
    {"p", "p(I) -> p(0), p(I)"},
    {"q", "a -> q(0, 1)"},
    {"q", "q(I, J) -> q((I + 1) % 3, J)"},
    {"q", "q(I, J) -> q(J, I)"},
    {"d", "a -> d(s(z))"},
    {"d", "d(X) -> d(less(X))"},
    {"bag", "a -> bag({})"},
    {"bag", "M, bag(S) -> bag({M, ...S})"},
    {"bag", "bag({M, ...S}) -> M, bag(S)"},
    {"bag", "bag(S), bag(T) -> bag({...S, ...T})"},
    {"bag", "bag(S) -> ...S"},
    {"cell", "a -> cell(0, {a})"},
    {"cell", "cell(I, S) -> cell((I + 1) % 3, S)"},
    {"cell", "M, cell(I, S) -> cell(I, {M, ...S})"},
    {"cell", "cell(I, S), cell(J, T) -> cell(I, T), cell(J, S)"},
    {"ice", "M, a -> ice({M})"},
    {"ice", "ice({M, ...S}) -> M, ice(S)"},
    {"ice bag", "ice(S) -> bag(S)"},
    {"ice bag", "bag(S) -> ice(S)"},
    {"duo", "M, a -> duo({}, {M})"},
    {"duo", "duo(S, T) -> duo(T, S)"},
    {"pack", "M, a -> pack(box({M}))"},
    {"pack", "pack(B) -> pack(stack(B, none))"},
    {"pack", "pack(stack(B, C)) -> pack(B)"},
    {"n", "n(N) -> n(N), n(N)"},
    {"link", "n(N), n(K) -> link(N, K)"},
    {"run", "n(N) -> run(lam(K, use(N, use(K, nil))))"},
    {"scope", "a -> scope({K}, {n(K)})"},
    {"scope", "M, scope(X, S) -> scope(X, {M, ...S})"},
    {"scope", "scope(X, S), scope(Y, T) -> scope({...X, ...Y}, {...S, ...T})"},
    {"t", "t(A) -> t(B), t(C) with fork(A, B, C)"},
    {"t", "t(A) -> t(B), t(C) with branch(A, B, C)"},
    {"t", "t(A) -> t(A) with commit(A)"},
    {"t", "t(A) -> {} with remove(A)"},
    {"t", "with collapse"},
    {"u", "t(A) -> u(0, A)"},
    {"u", "u(I, A) -> u((I + 1) % 3, A)"},
};

RandomChamOptions SomeOf(RandomChamOptions uses, Luck& luck) {
  uses.integers &= luck.Percent(75);
  uses.data &= luck.Percent(30);
  uses.inhibitors &= luck.Percent(50);
  uses.membranes &= luck.Percent(55);
  uses.whole_solutions &= luck.Percent(40);
  uses.comprehensions &= luck.Percent(35);
  uses.molecule_variables &= luck.Percent(25);
  uses.binders &= luck.Percent(30);
  uses.tags &= luck.Percent(30);
  return uses;
}

std::vector<RandomForm> ChooseForms(const RandomChamOptions& uses, Luck& luck) {
  std::vector<RandomForm> forms = {{"mol", "a"}};
  const auto add = [&](bool wanted, int chance, const std::vector<RandomForm>& more) {
    if (wanted && luck.Percent(chance)) forms.insert(forms.end(), more.begin(), more.end());
  };
  add(true, uses.integers ? 30 : 90, {{"mol", "b"}});
  add(!uses.integers, 50, {{"mol", "c"}});
  add(uses.integers, 80, {{"mol", "p", {"Int"}}});
  add(uses.integers, 40, {{"mol", "q", {"Int", "Int"}}});
  add(uses.data, 100, {{"mol", "d", {"Nat"}}, {"Nat", "z"}, {"Nat", "s", {"Nat"}}});
  add(uses.membranes, 60, {{"mol", "bag", {"Solution"}}});
  add(uses.membranes && uses.integers, 40, {{"mol", "cell", {"Int", "Solution"}}});
  add(uses.membranes, 35, {{"mol", "ice", {"frozen Solution"}}});
  add(uses.membranes, 10, {{"mol", "duo", {"Solution", "frozen Solution"}}});
  add(uses.membranes, 25,
      {{"mol", "pack", {"Box"}},
       {"Box", "none"},
       {"Box", "box", {"Solution"}},
       {"Box", "stack", {"frozen Box", "Box"}}});
  add(uses.binders, 100, {{"mol", "n", {"Name"}}});
  add(uses.binders, 80, {{"mol", "scope", {"binds Names", "Solution"}}});
  add(uses.binders, 20, {{"mol", "link", {"Name", "Name"}}});
  add(uses.binders, 50,
      {{"mol", "run", {"Proc"}},
       {"Proc", "nil"},
       {"Proc", "use", {"Name", "Proc"}},
       {"Proc", "lam", {"binds Name", "Proc"}},
       {"Proc", "res", {"binds Names", "Proc"}}});
  add(uses.tags, 100, {{"mol", "t", {"Tag"}}});
  add(uses.tags && uses.integers, 70, {{"mol", "u", {"Int", "Tag"}}});
  add(uses.tags && uses.membranes, 25, {{"mol", "vault", {"Tag", "Solution"}}});
  return forms;
}

std::string DeclareForms(const std::vector<RandomForm>& forms) {
  std::map<std::string, std::vector<std::string>> by_sort;
  for (const RandomForm& form : forms) by_sort[form.sort].push_back(form.Applied(form.parameters));
  std::string text;
  for (const auto& [sort, declared] : by_sort) {
    text += sort == "mol" ? "mol " + absl::StrJoin(declared, ", ")
                          : "sort " + sort + " = " + absl::StrJoin(declared, " | ");
    text += "\n";
  }
  return text;
}

class InitWriter {
 public:
  explicit InitWriter(RandomSetting& setting) : setting_(setting), luck_(setting.luck) {}

  std::string Write() {
    std::string solution = Solution(3 + luck_.Below(5), 3);
    if (!setting_.uses.tags) return solution;
    std::erase_if(tags_, [&](const std::string&) { return luck_.Percent(10); });
    return Tree(tags_, 0) + " |- " + solution;
  }

 private:
  std::string Solution(int size, int depth) {
    std::vector<std::string> members(size);
    for (std::string& member : members) member = Term("mol", depth);
    return "{" + absl::StrJoin(members, ", ") + "}";
  }

  std::string Term(const std::string& parameter, int depth) {
    const std::string sort = SortOfParameter(parameter);
    if (parameter == "binds Name") return NewName();
    if (sort == "Names") {
      std::vector<std::string> names(luck_.Below(3));
      for (std::string& name : names) name = NewName();
      return "{" + absl::StrJoin(names, ", ") + "}";
    }
    if (sort == "Int") return std::to_string(luck_.Below(3));
    if (sort == "Name") return luck_.Percent(50) ? scope_.back() : luck_.Among(scope_);
    if (sort == "Tag") return tags_.emplace_back("t" + std::to_string(++serial_));
    if (sort == "Solution") return Solution(luck_.Below(depth + 2), depth);
    const RandomForm form = setting_.Form(sort, depth);
    const size_t outer = scope_.size();
    std::vector<std::string> arguments = form.parameters;
    for (std::string& argument : arguments) argument = Term(argument, std::max(depth - 1, 0));
    scope_.resize(outer);
    return form.Applied(arguments);
  }

  std::string NewName() { return scope_.emplace_back("x" + std::to_string(++serial_)); }

  std::string Tree(const std::vector<std::string>& leaves, int depth) {
    if (depth > 0 && leaves.size() == 1 && luck_.Percent(75)) return leaves[0];
    std::vector<std::vector<std::string>> groups(1 + luck_.Below(3));
    for (const std::string& leaf : leaves) groups[luck_.Below(groups.size())].push_back(leaf);
    std::vector<std::string> children;
    for (const std::vector<std::string>& group : groups) {
      if (!group.empty()) children.push_back(Tree(group, depth + 1));
    }
    return (depth % 2 == 0 ? "P(" : "C(") + absl::StrJoin(children, ", ") + ")";
  }

  RandomSetting& setting_;
  Luck& luck_;
  std::vector<std::string> scope_ = {"x", "y"};
  std::vector<std::string> tags_;
  int serial_ = 0;
};

RandomSetting SettingFor(uint64_t seed, const RandomChamOptions& options) {
  RandomSetting setting{.luck = Luck(seed)};
  setting.uses = SomeOf(options, setting.luck);
  setting.forms = ChooseForms(setting.uses, setting.luck);
  return setting;
}

std::string ChamWith(const std::string& rules, RandomSetting& setting) {
  return "cham random\n" + DeclareForms(setting.forms) +
         (setting.uses.data ? kRandomFunctions : "") + rules + "init " +
         InitWriter(setting).Write() + "\n";
}

}  // namespace

std::string RandomCham(uint64_t seed, const RandomChamOptions& options) {
  RandomSetting setting = SettingFor(seed, options);
  Luck& luck = setting.luck;
  std::string rules;
  const int count = std::max(luck.Below(options.most_rules), luck.Below(options.most_rules)) + 1;
  for (int i = 0; i < count; ++i) {
    const bool reacts = !options.structural || luck.Percent(60);
    const std::string kind = reacts ? "react" : luck.Word({"heat", "clean"});
    rules += RandomRule(setting, kind, "r" + std::to_string(i)) + "\n";
  }
  if (setting.uses.tags && options.structural && luck.Percent(50)) {
    rules += "clean tidy: with collapse\n";
  }
  return ChamWith(rules, setting);
}

std::string StirredCham(uint64_t seed, const RandomChamOptions& options) {
  RandomSetting setting = SettingFor(seed, options);
  setting.fussy = true;
  std::string rules = RandomRule(setting, "heat", "watched") + "\n";
  const auto declared = [&](const std::string& name) {
    return std::ranges::count(setting.forms, name, &RandomForm::name) > 0;
  };
  for (const auto& [needs, rule] : kStirrers) {
    const std::vector<std::string> names = absl::StrSplit(needs, ' ');
    if (std::ranges::all_of(names, declared)) rules.append("react stir: ").append(rule) += "\n";
  }
  return ChamWith(rules, setting);
}

}  // namespace cham
