// Small random programs that make names and move membranes, as the text of a cham file.

#ifndef CHAM_TESTS_RUNTIME_EXPLORE_RANDOM_MOBILE_H_
#define CHAM_TESTS_RUNTIME_EXPLORE_RANDOM_MOBILE_H_

#include <cstdint>
#include <map>
#include <random>
#include <string>
#include <vector>

namespace cham {

// In a form, P is a process and R one that may call the definition. N is a name in scope, and X and
// Y are bound by the form.
inline std::string RandomMobileProgram(uint64_t seed, const std::string& calculus) {
  static const std::map<std::string, std::vector<std::string>> kForms = {
      {"pi",
       {"N!<N>.R", "N?(X).R", "N!<N>.R", "N?(X).R", "tau.R", "(new X)N!<X>.R", "(new X)P",
        "(P | P)", "(N!<N>.R + N?(X).R)", "(N!<N>.0 + N!<N>.0)", "!N?(X).P"}},
      {"join",
       {"N<N>", "(N<N> | P)", "(def X<u> |> R in (X<N> | P))",
        "(def X<u> | Y<v> |> (u<v> | R) in (X<N> | Y<N> | Y<N> | P))", "(P | P)"}},
      {"ambients",
       {"in N.R", "out N.R", "open N.R", "N[P]", "N[in N.out N.R | P]", "N[N[out N.R] | P]",
        "(new X)P", "(new X)(X[P] | open X.R)", "(P | P)"}},
      {"bioambients",
       {"[enter N.R | P]", "[accept N.R | P]", "[[exit N.R] | expel N.R]", "[merge+ N.R]",
        "[merge- N.R | P]", "(N!{N}.R + N?{X}.R)", "[N^!{N}.R + N#?{X}.R]", "N_?{X}.R",
        "[N#!{N}.R]", "(new X)P", "(P | P)", "(P + P)"}}};
  const std::vector<std::string>& forms = kForms.at(calculus);
  std::mt19937_64 random(seed);
  const auto process = [&](const auto& self, int depth,
                           std::vector<std::string> names) -> std::string {
    if (depth == 0) return "0";
    std::string text;
    for (const char letter : forms[random() % forms.size()]) {
      if (letter == 'N') {
        text += names[random() % names.size()];
      } else if (letter == 'X' || letter == 'Y') {
        names.push_back((letter == 'X' ? "x" : "y") + std::to_string(depth));
        text += names.back();
      } else if (letter == 'R' && random() % 6 == 0) {
        text += "D(" + names[random() % names.size()] + ", " + names.back() + ")";
      } else {
        text += letter == 'P' || letter == 'R' ? self(self, depth - 1, names) : std::string{letter};
      }
    }
    return text;
  };
  std::string text = "import " + calculus + "\ndef D(a, b) = " + process(process, 2, {"a", "b"});
  text += seed % 2 == 0 || calculus == "join" ? "\ninit (" : "\ninit (new a, b)(";
  text += "D(a, b) | D(b, a)";
  for (int i = 0; i < 3; ++i) text += " | " + process(process, 2 + i % 2, {"a", "b"});
  return text + ")\n";
}

}  // namespace cham

#endif  // CHAM_TESTS_RUNTIME_EXPLORE_RANDOM_MOBILE_H_
