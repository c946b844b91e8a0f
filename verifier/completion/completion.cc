#include "verifier/completion/completion.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include "absl/algorithm/container.h"
#include "runtime/base/status.h"
#include "verifier/completion/candidates.h"
#include "verifier/completion/derivability.h"
#include "verifier/completion/rule_writer.h"
#include "verifier/termination/termination.h"

namespace cham {
namespace {

// What is left of the time when the last verification begins, at the least.
constexpr double kSecondsForVerdicts = 2;

bool SameRule(const Rule& a, const Rule& b) {
  return a.left == b.left && a.right == b.right && a.guards == b.guards && a.label == b.label &&
         a.whole == b.whole && a.top == b.top && a.inhibitors.size() == b.inhibitors.size() &&
         a.tree_actions.size() == b.tree_actions.size();
}

// The reaction of the candidate's peak, if its name serves as its label.
const Rule* UnlabelledOrigin(const Cham& cham, const Candidate& candidate) {
  const Rule& rule = cham.rules[candidate.origin[1]];
  return rule.structural() || rule.label ? nullptr : &rule;
}

class Completer {
 public:
  Completer(const Source& source, const CompletionOptions& options)
      : source_(source), options_(options), watchdog_(options.limits) {}

  absl::StatusOr<Completion> Run() && {
    CHAM_ASSIGN_OR_RETURN(const Input original, Load({}));
    const Cham& cham = original.program.cham;
    own_rules_ = cham.rules.size();
    for (const auto* rules : {&cham.rules, &cham.cooling_rules, &cham.barbs}) {
      for (const Rule& rule : *rules) taken_names_.insert(rule.name);
    }
    absl::StatusOr<CompletionEnd> extended = CompletionEnd::kStopped;
    watchdog_.Watch([&] { extended = Extend(); });
    CHAM_ASSIGN_OR_RETURN(CompletionEnd end, std::move(extended));
    Name(proposals_);
    CHAM_ASSIGN_OR_RETURN(Input completed, Load(proposals_));
    Limits limits = options_.limits;
    limits.seconds = std::max(watchdog_.SecondsLeft(), kSecondsForVerdicts);
    Verification verification = Verify(completed.program, {.limits = limits});
    if (end == CompletionEnd::kStopped) verification.stop = watchdog_.stop();
    // The outcome must not promise more than the verdicts beside it.
    if (end == CompletionEnd::kEffective &&
        verification.report[kEffective].verdict != Verdict::kProved) {
      end =
          verification.stop == Stop::kNone ? CompletionEnd::kNoCandidate : CompletionEnd::kStopped;
    }
    return Completion{end, std::move(proposals_), std::move(completed), std::move(verification),
                      end == CompletionEnd::kNoCandidate || end == CompletionEnd::kNoTermination
                          ? reached_
                          : Caps()};
  }

 private:
  absl::StatusOr<CompletionEnd> Extend() {
    for (const Property goal : {kConfluence, kEffective}) {
      const size_t settled = proposals_.size();
      while (!Proves(goal, proposals_)) {
        CHAM_ASSIGN_OR_RETURN(const Input input, Load(proposals_));
        const std::optional<CompletionEnd> end =
            AddOne(input.program.cham, goal == kConfluence ? kStructural : kReaction);
        if (end) return watchdog_.stopped() ? CompletionEnd::kStopped : *end;
      }
      Prune(goal, settled);
    }
    return CompletionEnd::kEffective;
  }

  // Adds one proposal, or returns the reason why it cannot.
  std::optional<CompletionEnd> AddOne(const Cham& cham, Phase phase) {
    const CapLog log(reached_);
    if (proposals_.empty() && !Terminates(cham)) return CompletionEnd::kNoTermination;
    if (proposals_.size() >= options_.max_rules) return CompletionEnd::kMaxRules;
    Theory theory(cham, watchdog_);
    for (const Candidate& candidate : FindCandidates(theory, phase)) {
      watchdog_.Poll();
      if (watchdog_.stopped()) break;
      if (std::optional<Proposal> proposal = Accept(theory, candidate, phase)) {
        proposal->mark = MarkFor(theory, candidate, *proposal);
        proposals_.push_back(*std::move(proposal));
        Name(proposals_);
        reached_.clear();
        return std::nullopt;
      }
    }
    return CompletionEnd::kNoCandidate;
  }

  std::optional<Proposal> Accept(const Theory& theory, const Candidate& candidate, Phase phase) {
    const bool vanishes = theory.terms[candidate.right].args.empty();
    Proposal proposal{.kind = phase == kReaction ? RuleKind::kReact
                              : vanishes         ? RuleKind::kClean
                                                 : RuleKind::kHeat,
                      .body = RuleBody(theory, candidate, RuleSyntax::kPlain)};
    const std::optional<Cham> meant = With(proposal);
    if (!meant || meant->rules.size() == theory.cham.rules.size()) return std::nullopt;
    const auto added = std::span(meant->rules).subspan(theory.cham.rules.size());
    const bool is_known = absl::c_any_of(theory.cham.rules, [&](const Rule& rule) {
      return rule.structural() == (phase == kStructural) && SameRule(rule, added[0]);
    });
    if (is_known || (phase == kStructural && !Terminates(*meant))) return std::nullopt;

    for (const size_t rule : candidate.origin) {
      if (const Proposal* earlier = ProposalOf(theory.cham, rule)) {
        proposal.origins.insert(earlier->origins.begin(), earlier->origins.end());
      } else {
        proposal.origins.insert(theory.cham.rules[rule].name);
      }
    }
    const auto rewrite = [&](std::string Proposal::* part, std::string text) {
      Proposal other = proposal;
      other.*part = std::move(text);
      const std::optional<Cham> read = With(other);
      const bool is_same = read && absl::c_equal(read->rules, meant->rules, SameRule);
      if (is_same) proposal = std::move(other);
      return is_same;
    };
    // That fails where the name would replace an imported rule.
    if (const Rule* reaction = UnlabelledOrigin(theory.cham, candidate))
      rewrite(&Proposal::name, reaction->name);
    for (const RuleSyntax syntax : {RuleSyntax::kNotation, RuleSyntax::kWithInjections}) {
      if (rewrite(&Proposal::body, RuleBody(theory, candidate, syntax))) break;
    }
    return proposal;
  }

  RuleMark MarkFor(const Theory& theory, const Candidate& candidate, const Proposal& proposal) {
    if (Derives(theory, candidate, proposal)) return RuleMark::kNone;
    if (UnlabelledOrigin(theory.cham, candidate) != nullptr && !HasTakenName(proposal))
      return RuleMark::kOwnName;
    return candidate.widened ? RuleMark::kMoreNames : RuleMark::kNotDerived;
  }

  // From the cham's own rules, and the earlier proposals that follow from those.
  bool Derives(const Theory& earlier, const Candidate& candidate, const Proposal& proposal) {
    std::vector<bool> trusted(earlier.cham.rules.size());
    for (size_t rule = 0; rule < trusted.size(); ++rule) {
      const Proposal* other = ProposalOf(earlier.cham, rule);
      trusted[rule] = other == nullptr || !other->marked();
    }
    const std::optional<Cham> cham = With(proposal);
    if (!cham) return false;
    Theory theory(*cham, watchdog_);
    // A variable for a molecule makes several rules of one text.
    for (size_t rule = trusted.size(); rule < cham->rules.size(); ++rule) {
      if (!IsDerivable(theory, rule, trusted, candidate, earlier.terms)) return false;
    }
    return true;
  }

  // Null for one of the cham's own rules. The rules of one text have one position.
  const Proposal* ProposalOf(const Cham& cham, size_t rule) const {
    if (rule < own_rules_) return nullptr;
    size_t index = 0;
    for (size_t i = own_rules_; i < rule; ++i)
      index += cham.rules[i].position != cham.rules[i + 1].position ? 1 : 0;
    return &proposals_.at(index);
  }

  // Later rules often do the work of earlier ones. Those before `first` stay. It goes round until
  // each rule has been found necessary beside just the others that are left.
  void Prune(Property goal, size_t first) {
    // The proof failed before the last was added.
    size_t necessary = 1;
    for (size_t i = first; first + necessary < proposals_.size();) {
      std::vector<Proposal> fewer = proposals_;
      fewer.erase(fewer.begin() + static_cast<ptrdiff_t>(i));
      if (Proves(goal, fewer)) {
        proposals_ = std::move(fewer);
        necessary = 0;
      } else {
        ++necessary;
        ++i;
      }
      if (i == proposals_.size()) i = first;
    }
  }

  bool Proves(Property goal, const std::vector<Proposal>& proposals) {
    absl::StatusOr<Input> input = Load(proposals);
    watchdog_.Poll();
    if (!input.ok() || watchdog_.stopped()) return false;
    Limits limits = options_.limits;
    limits.seconds = watchdog_.SecondsLeft();
    const VerifyOptions options{
        .limits = limits, .only = goal, .searches_for_counterexamples = false};
    return Verify(input->program, options).report[goal].verdict == Verdict::kProved;
  }

  bool Terminates(const Cham& cham) {
    Theory theory(cham, watchdog_);
    return ProveTermination(theory).finding.verdict == Verdict::kProved;
  }

  std::optional<Cham> With(const Proposal& proposal) const {
    std::vector<Proposal> more = proposals_;
    more.push_back(proposal);
    Name(more);
    absl::StatusOr<Input> input = Load(more);
    return input.ok() ? std::optional(std::move(input->program.cham)) : std::nullopt;
  }

  bool HasTakenName(const Proposal& proposal) const { return taken_names_.contains(proposal.name); }

  // A name that the cham has would replace the imported rules of that name.
  void Name(std::vector<Proposal>& proposals) const {
    int number = 0;
    for (Proposal& proposal : proposals) {
      if (HasTakenName(proposal)) continue;
      do {
        proposal.name = fmt::format("added-{}", ++number);
      } while (HasTakenName(proposal));
    }
  }

  absl::StatusOr<Input> Load(const std::vector<Proposal>& proposals) const {
    std::string text = source_.text;
    for (const Proposal& proposal : proposals) text += "\n" + proposal.Text();
    return LoadText(source_.path, text);
  }

  const Source& source_;
  const CompletionOptions& options_;
  Watchdog watchdog_;
  size_t own_rules_ = 0;
  std::set<std::string> taken_names_;
  std::vector<Proposal> proposals_;
  Caps reached_;
};

}  // namespace

std::string Proposal::Text() const { return fmt::format("{} {}: {}", Keyword(kind), name, body); }

absl::StatusOr<Completion> Complete(const Source& source, const CompletionOptions& options) {
  return Completer(source, options).Run();
}

}  // namespace cham
