#include "verifier/checker/checker.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "verifier/checker/counterexample_check.h"
#include "verifier/checker/join_check.h"
#include "verifier/checker/rule_listing.h"
#include "verifier/checker/termination_check.h"

namespace cham::checker {
namespace {

class CertificateChecker {
 public:
  CertificateChecker(const nlohmann::json& certificate, const Limits& limits)
      : root_{&certificate}, watchdog_(limits) {}

  Checked Run(const Input* given) && {
    Attempt(checked_.rules, root_, [&] { ReadRules(given); });
    for (size_t i = 0; checked_.rules.standing == Standing::kCertified && i < kPropertyNames.size();
         ++i) {
      const std::string name(kPropertyNames[i]);
      Attempt(checked_.properties[i], {root_.json, "/" + name},
              [&] { CheckClaim(static_cast<Property>(i), root_[name.c_str()]); });
    }
    checked_.stop = watchdog_.stop();
    return std::move(checked_);
  }

 private:
  void Attempt(Outcome& outcome, const Cursor& at, const std::function<void()>& check) {
    outcome.standing = Standing::kCertified;
    Caps reached;
    const CapLog log(reached);
    try {
      if (!watchdog_.Watch(check)) throw Unfinished("a limit was reached");
    } catch (const Uncovered& gap) {
      outcome.standing = Standing::kUncertified;
      outcome.reason = gap.what();
      outcome.caps = reached;
    } catch (const Unfinished& limit) {
      outcome.standing = Standing::kUnfinished;
      outcome.reason = limit.what();
      outcome.caps = reached;
    } catch (const std::runtime_error& error) {
      const auto* refusal = dynamic_cast<const Refusal*>(&error);
      outcome.standing = watchdog_.stopped() ? Standing::kUnfinished : Standing::kRefused;
      outcome.place = refusal == nullptr || refusal->place.empty() ? at.place : refusal->place;
      outcome.reason = error.what();
    }
  }

  void ReadRules(const Input* given) {
    for (const Cursor& file : root_["files"].Items())
      files_.push_back({file["path"].Text(), file["text"].Text()});
    root_["files"].Require(!files_.empty(), "there is no cham");
    const absl::StatusOr<Input> own = LoadFiles(files_);
    root_["files"].Require(own.ok(), "these do not load: " + std::string(own.status().message()));
    cham_ = own->program.cham;
    CompareRules("the files in the certificate");
    if (given != nullptr) {
      cham_ = given->program.cham;
      files_ = FilesOf(*given);
      CompareRules("the cham");
    }
    checked_.hash = HashOf(Listing(cham_));
    root_["hash"].Require(root_["hash"].Text() == checked_.hash,
                          "the rules have the hash " + checked_.hash);
  }

  void CompareRules(const char* with) const {
    const std::vector<std::string> lines = Listing(cham_);
    const std::vector<Cursor> listed = root_["rules"].Items();
    for (size_t i = 0; i < std::max(lines.size(), listed.size()); ++i) {
      if (i < lines.size() && i < listed.size() && listed[i].Text() == lines[i]) continue;
      throw Refusal(fmt::format("in {} this is {}", with,
                                i < lines.size() ? "`" + lines[i] + "`" : "missing"),
                    fmt::format("/rules/{}", i));
    }
  }

  void CheckClaim(Property property, const Cursor& claim) {
    Outcome& outcome = checked_.properties[property];
    for (const Verdict verdict : {Verdict::kProved, Verdict::kRefuted}) {
      if (claim["verdict"].Text() == NameOf(verdict)) outcome.verdict = verdict;
    }
    claim["verdict"].Require(claim["verdict"].Text() == NameOf(outcome.verdict),
                             "this is no verdict");
    if (outcome.verdict == Verdict::kUnknown) {
      outcome.standing = Standing::kNoClaim;
    } else if (claim.Has("uncertified")) {
      outcome.standing = Standing::kUncertified;
      outcome.reason = claim["uncertified"].Text();
    } else if (outcome.verdict == Verdict::kProved) {
      CheckProof(property, claim);
    } else if (property != kEffective) {
      CheckCounterexample(files_, cham_, property, claim["counterexample"], watchdog_);
    } else {
      const bool by_coherence =
          StandingOf(kConfluence, Verdict::kRefuted) > StandingOf(kCoherence, Verdict::kRefuted);
      Need(by_coherence ? kCoherence : kConfluence, Verdict::kRefuted,
           "this needs confluence or coherence to be refuted");
    }
  }

  void CheckProof(Property property, const Cursor& claim) {
    const auto need = [&](Property premise) {
      Need(premise, Verdict::kProved,
           fmt::format("this needs a proof of {}", kPropertyNames[premise]));
    };
    const auto by_peaks = [&](Diagram diagram) {
      ProofContext::Argue(cham_, watchdog_, [&](ProofContext& context) {
        CheckPeaks(context, diagram, claim["peaks"]);
      });
    };
    if (property == kEffective) return need(kConfluence), need(kCoherence);
    if (property == kTermination) {
      return ProofContext::Argue(
          cham_, watchdog_, [&](ProofContext& context) { CheckStages(context, claim["stages"]); });
    }
    const std::string& method = claim["method"].Text();
    if (property == kViryCoherence && method == "coherence") return need(kCoherence);
    if (property != kViryCoherence && method == "strong")
      return by_peaks(property == kConfluence ? Diagram::kStrongJoin : Diagram::kStrongCommutation);
    claim["method"].Require(method == "local", "there is no such method");
    need(kTermination);
    if (property != kConfluence) need(kConfluence);
    by_peaks(property == kConfluence  ? Diagram::kJoin
             : property == kCoherence ? Diagram::kCommutation
                                      : Diagram::kLateCommutation);
  }

  Standing StandingOf(Property property, Verdict verdict) const {
    const Outcome& outcome = checked_.properties[property];
    return outcome.verdict == verdict ? outcome.standing : Standing::kRefused;
  }

  // A verdict stands no better than one that it follows from.
  void Need(Property premise, Verdict verdict, const std::string& otherwise) const {
    const Standing standing = StandingOf(premise, verdict);
    const std::string weak =
        fmt::format("it rests on {}, which is {}", kPropertyNames[premise], NameOf(standing));
    if (standing == Standing::kUncertified) throw Uncovered(weak);
    if (standing == Standing::kUnfinished) throw Unfinished(weak);
    if (standing != Standing::kCertified) throw Refusal(otherwise);
  }

  Cursor root_;
  Watchdog watchdog_;
  std::vector<Source> files_;
  Cham cham_;
  Checked checked_;
};

}  // namespace

absl::StatusOr<Checked> Check(const std::string& path, const std::string& text, const Input* cham,
                              const Limits& limits) {
  nlohmann::json certificate;
  try {
    certificate = nlohmann::json::parse(text);
  } catch (const nlohmann::json::exception& error) {
    const auto* located = dynamic_cast<const nlohmann::json::parse_error*>(&error);
    const size_t at = std::min(located == nullptr ? 0 : located->byte - 1, text.size());
    const std::string_view before(text.data(), at);
    return absl::InvalidArgumentError(fmt::format(
        "{}:{}:{}: {}", path, std::ranges::count(before, '\n') + 1,
        at - (before.rfind('\n') + 1) + 1,
        at == text.size()
            ? "the certificate is cut short"
            : "this is not JSON, so it is no certificate; `cham verify --certificate` writes one"));
  }
  if (!certificate.is_object() || certificate["format"] != kFormat)
    return absl::InvalidArgumentError(
        path + ": this is no certificate; `cham verify --certificate` writes one");
  if (certificate["version"] != kVersion)
    return absl::InvalidArgumentError(
        fmt::format("{}: only certificates of version {} can be checked", path, kVersion));
  return CertificateChecker(certificate, limits).Run(cham);
}

}  // namespace cham::checker
