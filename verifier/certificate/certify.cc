#include "verifier/certificate/certify.h"

#include <fmt/core.h>

#include <cassert>
#include <iterator>
#include <nlohmann/json.hpp>

#include "runtime/syntax/printer.h"
#include "verifier/certificate/join_search.h"
#include "verifier/checker/checker.h"
#include "verifier/checker/rule_listing.h"
#include "verifier/checker/termination_check.h"

namespace cham {
namespace {

using checker::Diagram;
using checker::Refusal;
using checker::Standing;
using Json = nlohmann::ordered_json;

constexpr char kUnknownArgument[] = "the checker does not know this argument";

// Paths and files need not be valid UTF-8, and by default the library would throw on them.
std::string OnOneLine(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

// Gives each member and each list item a line, but does not break up an item. The library's own
// indentation would spend several lines on every step of every peak.
void AppendIndented(const Json& json, size_t depth, std::string& text) {
  if (!json.is_structured() || json.empty()) {
    text += OnOneLine(json);
    return;
  }
  text += json.is_object() ? '{' : '[';
  for (auto part = json.begin(); part != json.end(); ++part) {
    text.append(part == json.begin() ? "\n" : ",\n").append(depth + 1, ' ');
    if (json.is_object()) {
      text.append(OnOneLine(part.key())).append(": ");
      AppendIndented(*part, depth + 1, text);
    } else {
      text += OnOneLine(*part);
    }
  }
  text.append("\n").append(depth, ' ') += json.is_object() ? '}' : ']';
}

Json RankAsJson(const Expr& rank) {
  if (rank.op == Op::kVariable) return fmt::format("X{}", rank.value + 1);
  if (rank.op == Op::kLiteral)
    return rank.sort == kBoolSort ? Json(rank.value != 0) : Json(rank.value);
  Json list = Json::array();
  list.emplace_back(checker::KeyOf(rank.op));
  for (const Expr& arg : rank.args) list.push_back(RankAsJson(arg));
  return list;
}

Json WeightAsJson(const Signature& signature, const ConstructorWeight& weight) {
  const Symbol& symbol = signature.symbol(weight.symbol);
  Json ranks = Json::array();
  for (const auto& [times, of] : weight.ranks)
    ranks.push_back(Json::object({{"times", times}, {"of", RankAsJson(of)}}));
  const std::string name(weight.symbol == kDeclarationSymbol ? checker::kDeclarationInCertificates
                                                             : symbol.name);
  return Json::object({{"constructor", name},
                       {"sort", signature.sort(symbol.sort).name},
                       {"constant", weight.constant},
                       {"multiples", weight.multiples},
                       {"ranks", std::move(ranks)}});
}

Json StageAsJson(const Signature& signature, const TerminationStage& stage) {
  constexpr const char* kMethods[] = {"", "unusable", "weights", "multiset", "sinking"};
  if (stage.method == TerminationStage::kOther) throw Refusal(kUnknownArgument);
  assert(stage.method < std::size(kMethods));
  Json entry = Json::object({{"method", kMethods[stage.method]}, {"removes", stage.removed}});
  if (stage.method != TerminationStage::kWeights && stage.method != TerminationStage::kMultiset)
    return entry;
  entry["node"] = stage.node;
  entry["leaf"] = stage.leaf;
  Json& weights = entry["weights"] = Json::array();
  for (const ConstructorWeight& weight : stage.weights)
    weights.push_back(WeightAsJson(signature, weight));
  return entry;
}

Json ExampleAsJson(const Program& program, const Counterexample& example) {
  const auto steps = [&](const Path& path) {
    Json list = Json::array();
    for (const ConcreteStep& step : path) {
      list.push_back(
          Json::object({{"rule", step.rule}, {"to", PrintConfiguration(program, step.result)}}));
    }
    return list;
  };
  return Json::object({{"definitions", example.definitions},
                       {"start", PrintConfiguration(program, example.start)},
                       {"left", steps(example.left)},
                       {"right", steps(example.right)}});
}

class Certifier {
 public:
  Certifier(const Input& input, const Report& report, const Limits& limits)
      : input_(input), cham_(input.program.cham), report_(report), watchdog_(limits) {}

  Certificate Write() && {
    for (size_t i = 0; i < report_.size(); ++i) {
      const CapLog log(result_.caps[i]);
      try {
        if (!watchdog_.Watch([&] { evidence_[i] = EvidenceFor(static_cast<Property>(i)); }))
          result_.uncertified[i] = "a limit was reached";
      } catch (const Refusal& refusal) {
        result_.uncertified[i] = refusal.what();
      }
    }
    Limits limits = watchdog_.limits();
    limits.seconds = watchdog_.SecondsLeft();
    const checker::Checked checked = checker::Check("", Text(), nullptr, limits).value();
    for (size_t i = 0; i < report_.size(); ++i) {
      const checker::Outcome& outcome =
          checked.rules.standing == Standing::kCertified ? checked.properties[i] : checked.rules;
      if (report_[i].verdict == Verdict::kUnknown || outcome.standing == Standing::kCertified)
        continue;
      result_.uncertified[i] = outcome.reason;
      if (!outcome.caps.empty()) result_.caps[i] = outcome.caps;
    }
    result_.text = Text();
    return std::move(result_);
  }

 private:
  // The members that follow the verdict. Null if it needs none.
  Json EvidenceFor(Property property) {
    const Finding& finding = report_[property];
    if (property == kEffective || finding.verdict == Verdict::kUnknown) return nullptr;
    Json evidence = Json::object();
    if (finding.verdict == Verdict::kRefuted) {
      if (!finding.counterexample) throw Refusal(kUnknownArgument);
      evidence["counterexample"] = ExampleAsJson(input_.program, *finding.counterexample);
      return evidence;
    }
    if (property == kTermination) {
      Json& stages = evidence["stages"] = Json::array();
      for (const TerminationStage& stage : finding.stages)
        stages.push_back(StageAsJson(*cham_.signature, stage));
      return evidence;
    }
    if (property == kViryCoherence && Proved(kCoherence)) {
      evidence["method"] = "coherence";
      return evidence;
    }
    if (property == kViryCoherence) return ByPeaks("local", Diagram::kLateCommutation);
    if (Proved(kTermination) && Proved(kConfluence))
      return ByPeaks("local", property == kConfluence ? Diagram::kJoin : Diagram::kCommutation);
    return ByPeaks("strong",
                   property == kConfluence ? Diagram::kStrongJoin : Diagram::kStrongCommutation);
  }

  bool Proved(Property property) const {
    return report_[property].verdict == Verdict::kProved && result_.uncertified[property].empty();
  }

  Json ByPeaks(const char* method, Diagram diagram) {
    Json evidence = Json::object();
    evidence["method"] = method;
    checker::ProofContext::Argue(cham_, watchdog_, [&](checker::ProofContext& context) {
      evidence["peaks"] = Closures(context, diagram);
    });
    return evidence;
  }

  Json Closures(checker::ProofContext& context, Diagram diagram) {
    Json peaks = Json::array();
    context.ForEachCase(HasReaction(diagram), [&](const checker::Case& peak) {
      const checker::Schema& first = *peak.steps[0].schema;
      const checker::Schema& second = *peak.steps[1].schema;
      Json proof = Json::object(
          {{"first", first.index}, {"second", second.index}, {"start", peak.start.Text()}});
      if (!CloseCase(context, peak, diagram, proof)) {
        throw Refusal(fmt::format("the checker's methods do not close a peak of `{}` and `{}`",
                                  first.rule->name, second.rule->name));
      }
      written_ += OnOneLine(proof).size();
      if (written_ > kMaxFileBytes / 2) throw Refusal("the certificate would be too large to read");
      peaks.push_back(std::move(proof));
    });
    return peaks;
  }

  std::string Text() const {
    const std::vector<std::string> listing = checker::Listing(cham_);
    Json files = Json::array();
    for (const Source& file : checker::FilesOf(input_))
      files.push_back(Json::object({{"path", file.path}, {"text", file.text}}));
    Json root = Json::object({{"format", checker::kFormat},
                              {"version", checker::kVersion},
                              {"hash", checker::HashOf(listing)},
                              {"rules", listing},
                              {"files", std::move(files)}});
    // An ordered object copies its members when it grows, so the evidence goes in last.
    for (size_t i = 0; i < report_.size(); ++i)
      root[std::string(kPropertyNames[i])]["verdict"] = std::string(NameOf(report_[i].verdict));
    for (size_t i = 0; i < report_.size(); ++i) {
      Json& claim = root[std::string(kPropertyNames[i])];
      if (!result_.uncertified[i].empty()) {
        claim["uncertified"] = result_.uncertified[i];
      } else if (!evidence_[i].is_null()) {
        claim.update(evidence_[i]);
      }
    }
    std::string text;
    AppendIndented(root, 0, text);
    return std::move(text) + "\n";
  }

  const Input& input_;
  const Cham& cham_;
  const Report& report_;
  Watchdog watchdog_;
  std::array<Json, kPropertyNames.size()> evidence_;
  size_t written_ = 0;
  Certificate result_;
};

}  // namespace

Certificate Certify(const Input& input, const Report& report, const Limits& limits) {
  return Certifier(input, report, limits).Write();
}

}  // namespace cham
