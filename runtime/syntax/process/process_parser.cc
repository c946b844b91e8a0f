#include "runtime/syntax/process/process_parser.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_split.h"
#include "runtime/base/status.h"
#include "runtime/base/suggestion.h"

namespace cham {
namespace {

using Item = ProcessFile::Item;
using Node = ProcessFile::Node;
using Kind = Node::Kind;

// The Workbench's commands that need no bracket after them.
constexpr char kCommands[] =
    "bye ccs clear closure cwb deadlocks deadlocksobs derivatives diverges echo exit findinit "
    "findinitobs freevars game globalmc graph help init input logic min normalform obs output pb "
    "prefixform print prop quit random save sim size sort stable states statesexp statesobs toggle "
    "transitions vs";

// How tightly a pending operator binds. An open bracket is a kNil.
int Strength(Kind kind) {
  if (kind == Kind::kNil) return 0;
  if (kind == Kind::kPrefix) return 3;
  return kind == Kind::kParallel ? 2 : 1;
}

class ProcessParser {
 public:
  ProcessParser(const Source& source, ProcessFile& file) : scanner_(source, '*'), file_(file) {}

  absl::Status ParseFile() {
    while (!scanner_.AtEnd()) {
      if (scanner_.Accept(";")) continue;
      CHAM_RETURN_IF_ERROR(ParseStatement());
      if (scanner_.AtEnd() || scanner_.Sees(";")) continue;
      if (SeesDefinition()) return ErrorAt(scanner_.last_end(), "a `;` is missing here");
      if (scanner_.Sees(")")) return ErrorAt(scanner_.position(), "this `)` closes no bracket");
      return scanner_.Unexpected("an operator or `;`");
    }
    return file_.agents.empty() ? scanner_.Unexpected("a definition, such as `Main = a.0;`")
                                : absl::OkStatus();
  }

  absl::Status ParseWholeProcess() {
    CHAM_RETURN_IF_ERROR(ParseAgentBody({"", scanner_.position()}));
    scanner_.Accept(";");
    return scanner_.AtEnd() ? absl::OkStatus() : scanner_.Unexpected("an operator");
  }

 private:
  bool SeesDefinition() const {
    Scanner ahead = scanner_;
    if (!ahead.Accept("agent") && !ahead.Accept("set")) ahead.Accept("relabel");
    return StartsWithCapital(ahead.Take(TokenClass::kProcessWord).text) && ahead.Sees("=");
  }

  absl::Status RefuseArguments() const {
    if (!scanner_.Sees("(") || scanner_.Sees("(+")) return absl::OkStatus();
    return ErrorAt(scanner_.position(), "parameters and value passing are not supported");
  }

  absl::Status ParseStatement() {
    Word word = scanner_.Take(TokenClass::kProcessWord);
    if (word.text.empty()) return scanner_.Unexpected("a definition");
    if (word.text == "set" || word.text == "relabel") return ParseNamedList(word.text == "set");
    if (word.text == "agent") {
      CHAM_ASSIGN_OR_RETURN(word, ExpectCapitalised("the name of a process"));
    } else if (!StartsWithCapital(word.text)) {
      return SkipCommand(word);
    }
    CHAM_RETURN_IF_ERROR(RefuseArguments());
    CHAM_RETURN_IF_ERROR(scanner_.Expect("="));
    return ParseAgentBody(word);
  }

  absl::Status SkipCommand(Word command) {
    const std::vector<std::string> commands = absl::StrSplit(kCommands, ' ');
    if (scanner_.Sees("="))
      return ErrorAt(command.position, "the name of a process starts with a capital");
    if (!scanner_.Sees("(") && std::ranges::find(commands, command.text) == commands.end()) {
      return ErrorAt(command.position,
                     fmt::format("`{}` begins no definition or command{}", command.text,
                                 Suggestion(command.text, {"agent", "set", "relabel"})));
    }
    file_.skipped_commands.push_back(command);
    if (command.text == "prop") scanner_.Take(TokenClass::kProcessWord);
    // A command without its `;` must not swallow the definition after it.
    while (!scanner_.AtEnd() && !scanner_.Sees(";") &&
           !(scanner_.AtLineStart() && SeesDefinition())) {
      scanner_.Take(
          scanner_.Sees("\"") ? std::max<size_t>(scanner_.Peek(TokenClass::kString).size(), 1) : 1);
    }
    return absl::OkStatus();
  }

  absl::Status ParseNamedList(bool is_set) {
    CHAM_ASSIGN_OR_RETURN(const Word name, ExpectCapitalised("the name of the list"));
    CHAM_RETURN_IF_ERROR(scanner_.Expect("="));
    CHAM_RETURN_IF_ERROR(scanner_.Expect(is_set ? "{" : "["));
    CHAM_ASSIGN_OR_RETURN(std::vector<Item> items, is_set ? ParseSet() : ParseRenaming("]"));
    if ((is_set ? file_.sets : file_.relabellings)
            .try_emplace(name.text, std::move(items))
            .second) {
      return absl::OkStatus();
    }
    return ErrorAt(name.position, fmt::format("`{}` is defined twice", name.text));
  }

  // Dijkstra's shunting yard, so that depth costs no recursion.
  absl::Status ParseAgentBody(Word name) {
    const size_t first = file_.nodes.size();
    size_t open = 0;
    while (true) {
      CHAM_RETURN_IF_ERROR(ParseOperand(open));
      CHAM_RETURN_IF_ERROR(ParsePostfixes());
      for (; open > 0 && scanner_.Accept(")"); --open) {
        Flush(1);
        pending_.pop_back();
        CHAM_RETURN_IF_ERROR(ParsePostfixes());
      }
      CHAM_ASSIGN_OR_RETURN(std::optional<Node> infix, ParseInfix());
      if (!infix) break;
      Flush(Strength(infix->kind));
      pending_.push_back(*std::move(infix));
    }
    if (open > 0) return scanner_.Unexpected("an operator or `)`");
    Flush(1);
    file_.agents.push_back({name, first, file_.nodes.size()});
    return absl::OkStatus();
  }

  void Flush(int strength) {
    for (; !pending_.empty() && Strength(pending_.back().kind) >= strength; pending_.pop_back()) {
      file_.nodes.push_back(std::move(pending_.back()));
    }
  }

  // Reads brackets and prefixes up to a `0` or a call.
  absl::Status ParseOperand(size_t& open) {
    while (true) {
      if (scanner_.Accept("(")) {
        pending_.emplace_back();
        ++open;
        continue;
      }
      const std::string_view word = scanner_.Peek(TokenClass::kProcessWord);
      if (StartsWithCapital(word)) return ParseCall();
      const std::string_view number = word.empty() ? scanner_.Peek(TokenClass::kNumber) : "";
      if (!number.empty() || word == "nil") {
        Scanner ahead = scanner_;
        const Word token = ahead.Take(number.size() + word.size());
        if (!ahead.Sees(".") && (token.text == "0" || token.text == "nil")) {
          file_.nodes.push_back({Kind::kNil, scanner_.Take(token.text.size())});
          return absl::OkStatus();
        }
        if (ahead.Sees(".") && !number.empty() && !(synchronous() && number == "1")) {
          return ErrorAt(
              token.position,
              "timed delays are not supported: CAAL's TCCS is Timed CCS, another calculus");
        }
      }
      Node prefix{.kind = Kind::kPrefix, .word = {"", scanner_.position()}};
      CHAM_ASSIGN_OR_RETURN(prefix.items.emplace_back(), ParseAction("a process"));
      CHAM_RETURN_IF_ERROR(RefuseArguments());
      if (!scanner_.Accept(".")) return scanner_.Unexpected("`.` and a process after the action");
      pending_.push_back(std::move(prefix));
    }
  }

  absl::Status ParseCall() {
    Node call{.kind = Kind::kCall, .word = scanner_.Take(TokenClass::kProcessWord)};
    if (scanner_.Sees("."))
      return ErrorAt(call.word.position, "an action starts with a small letter");
    CHAM_RETURN_IF_ERROR(RefuseArguments());
    if (scanner_.Accept("{")) {
      CHAM_ASSIGN_OR_RETURN(call.items, ParseRenaming("}"));
      std::ranges::sort(call.items, {}, [](const Item& item) { return item.old_name.text; });
    }
    file_.nodes.push_back(std::move(call));
    return absl::OkStatus();
  }

  absl::Status ParsePostfixes() {
    while (true) {
      Node node{.word = {"", scanner_.position()}};
      if (scanner_.Accept("\\")) {
        node.kind = Kind::kRestrict;
        CHAM_RETURN_IF_ERROR(ParseRestriction(node));
      } else if (scanner_.Sees("[") && !SeesExternalChoice()) {
        if (file_.dialect != Dialect::kCcs)
          return ErrorAt(node.word.position, "only CCS has relabelling");
        node.kind = Kind::kRelabel;
        CHAM_RETURN_IF_ERROR(ParseRelabelling(node));
      } else {
        return absl::OkStatus();
      }
      file_.nodes.push_back(std::move(node));
    }
  }

  absl::Status ParseRestriction(Node& node) {
    if (scanner_.Accept("{")) {
      CHAM_ASSIGN_OR_RETURN(node.items, ParseSet());
    } else if (!TakeListName(node)) {
      CHAM_ASSIGN_OR_RETURN(node.items.emplace_back(), ParseMember());
    }
    return absl::OkStatus();
  }

  absl::Status ParseRelabelling(Node& node) {
    scanner_.Accept("[");
    if (TakeListName(node)) return scanner_.Expect("]");
    CHAM_ASSIGN_OR_RETURN(node.items, ParseRenaming("]"));
    return absl::OkStatus();
  }

  bool TakeListName(Node& node) {
    node.named = StartsWithCapital(scanner_.Peek(TokenClass::kProcessWord));
    if (node.named) node.word = scanner_.Take(TokenClass::kProcessWord);
    return node.named;
  }

  bool SeesExternalChoice() const {
    Scanner ahead = scanner_;
    return ahead.Accept("[") && ahead.Sees("]");
  }

  absl::StatusOr<std::optional<Node>> ParseInfix() {
    Node node{.word = {"", scanner_.position()}};
    if (scanner_.Accept("|")) {
      node.kind = Kind::kParallel;
    } else if (scanner_.Accept("+")) {
      node.kind = Kind::kSum;
    } else if (scanner_.Accept("□") ||
               (SeesExternalChoice() && scanner_.Accept("[") && scanner_.Accept("]"))) {
      node.kind = Kind::kExternal;
    } else if (scanner_.Accept("(+)") || scanner_.Accept("⊕")) {
      node.kind = Kind::kInternal;
    } else {
      return std::nullopt;
    }
    const bool of_tccs = node.kind == Kind::kExternal || node.kind == Kind::kInternal;
    if (node.kind == Kind::kParallel || of_tccs == (file_.dialect == Dialect::kTccs)) return node;
    return ErrorAt(node.word.position,
                   of_tccs ? "this choice belongs to TCCS, in a `.tccs` file; here it is `+`"
                           : "TCCS has no `+`: its choices are `[]` and `(+)`");
  }

  absl::StatusOr<Item> ParseAction(std::string_view what) {
    Item item;
    if (synchronous() && scanner_.Accept("1")) return item;
    if (synchronous() && scanner_.Accept("<")) {
      item.bracketed = true;
      do {
        if (scanner_.Accept("1")) continue;
        const std::string_view next =
            item.action.empty() ? "a particle or `1`" : "a particle or `>`";
        CHAM_ASSIGN_OR_RETURN(item.action.emplace_back(), ParseParticle(next));
      } while (!scanner_.Accept(">"));
      return item;
    }
    CHAM_ASSIGN_OR_RETURN(item.action.emplace_back(), ParseParticle(what));
    return item;
  }

  absl::StatusOr<ProcessFile::Particle> ParseParticle(std::string_view what) {
    const bool complemented = scanner_.Accept("'");
    const std::string_view text = scanner_.Peek(TokenClass::kProcessWord);
    if (text.empty() || StartsWithCapital(text))
      return scanner_.Unexpected(complemented ? "an action" : what, AdviceOnParticle());
    Word name = scanner_.Take(text.size());
    if (name.text == "τ") name.text = "tau";
    if (complemented && IsSilent(name)) return ErrorAt(name.position, "`tau` has no complement");
    return ProcessFile::Particle{name, complemented};
  }

  std::string_view AdviceOnParticle() const {
    if (scanner_.Sees("!") || scanner_.Sees("~") || scanner_.Sees("`")) {
      return "the complement of `a` is `'a`";
    }
    return StartsWithCapital(scanner_.rest()) ? "an action starts with a small letter" : "";
  }

  absl::StatusOr<Item> ParseMember() {
    CHAM_ASSIGN_OR_RETURN(Item item, ParseAction("an action"));
    item.bracketed |= item.action.empty();
    if (!item.bracketed && IsSilent(item.action[0].name)) {
      return ErrorAt(item.action[0].name.position, "`tau` cannot be restricted");
    }
    return item;
  }

  // After the opening bracket.
  absl::StatusOr<std::vector<Item>> ParseSet() {
    std::vector<Item> items;
    if (scanner_.Accept("}")) return items;
    do {
      CHAM_ASSIGN_OR_RETURN(items.emplace_back(), ParseMember());
    } while (scanner_.Accept(","));
    if (!scanner_.Accept("}")) return scanner_.Unexpected("`,` or `}`");
    return items;
  }

  absl::StatusOr<std::vector<Item>> ParseRenaming(std::string_view closer) {
    std::vector<Item> items;
    absl::flat_hash_set<std::string_view> renamed;
    do {
      CHAM_ASSIGN_OR_RETURN(const ProcessFile::Particle to, ParseParticle("`new/old`"));
      if (!scanner_.Accept("/")) return scanner_.Unexpected("`/`", "write `new/old`");
      CHAM_ASSIGN_OR_RETURN(const ProcessFile::Particle from, ParseParticle("the old name"));
      if (to.complemented != from.complemented) {
        return ErrorAt(to.name.position, "a name cannot be renamed to a complement");
      }
      if (IsSilent(from.name) || (IsSilent(to.name) && closer == "}")) {
        return ErrorAt(to.name.position, "a relabelling may give `tau`, but nothing may take it");
      }
      if (!renamed.insert(from.name.text).second) {
        return ErrorAt(from.name.position, fmt::format("`{}` is renamed twice", from.name.text));
      }
      items.push_back({.action = {{to.name}}, .old_name = from.name});
    } while (scanner_.Accept(","));
    if (!scanner_.Accept(closer)) return scanner_.Unexpected(fmt::format("`,` or `{}`", closer));
    return items;
  }

  absl::StatusOr<Word> ExpectCapitalised(std::string_view what) {
    if (StartsWithCapital(scanner_.Peek(TokenClass::kProcessWord)))
      return scanner_.Take(TokenClass::kProcessWord);
    return scanner_.Unexpected(fmt::format("{}, which starts with a capital", what));
  }

  bool synchronous() const { return file_.dialect == Dialect::kSccs; }
  bool IsSilent(Word name) const { return name.text == "tau" && !synchronous(); }

  Scanner scanner_;
  ProcessFile& file_;
  std::vector<Node> pending_;
};

}  // namespace

absl::Status ParseProcessFile(const Source& source, ProcessFile& file) {
  return ProcessParser(source, file).ParseFile();
}

absl::Status ParseProcess(const Source& source, ProcessFile& file) {
  return ProcessParser(source, file).ParseWholeProcess();
}

}  // namespace cham
