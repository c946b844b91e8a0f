#include "tools/cham/step_menu.h"

#include <algorithm>
#include <iterator>
#include <tuple>
#include <utility>

#include "runtime/base/status.h"
#include "runtime/step/difference.h"
#include "runtime/syntax/printer.h"
#include "runtime/syntax/term_order.h"
#include "runtime/term/configuration.h"

namespace cham {

absl::flat_hash_map<TermId, std::string> PrintAmong(Program& program, TermId configuration,
                                                    const std::vector<TermId>& molecules) {
  constexpr size_t kMostBytes = 2'000;
  TermTable& terms = program.terms;
  std::vector<Value> members(molecules.begin(), molecules.end());
  std::ranges::copy(terms.arguments(SolutionOf(terms, configuration)), std::back_inserter(members));
  const TermId together = terms.Make(kSolutionSymbol, members);
  std::vector<PrintedMolecule> printed = PrintMolecules(program, together, kMostBytes);
  absl::flat_hash_map<TermId, std::string> texts;
  for (const TermId member : OrderedMembers(terms, together)) {
    if (!texts.contains(member)) texts.emplace(member, std::move(printed[texts.size()].text));
  }
  return texts;
}

std::vector<ShownStride> Show(Program& program, TermId from, std::vector<Stride> strides) {
  if (strides.empty()) return {};
  std::vector<StrideDifference> differences;
  std::vector<TermId> all_taken;
  for (const Stride& stride : strides) {
    differences.push_back(DifferenceOf(program.terms, from, stride));
    std::ranges::copy(differences.back().taken, std::back_inserter(all_taken));
  }
  const auto taken = PrintAmong(program, from, all_taken);
  std::vector<ShownStride> shown;
  for (size_t i = 0; i < strides.size(); ++i) {
    const auto made = PrintAmong(program, strides[i].result, differences[i].made);
    ShownStride& entry = shown.emplace_back(ShownStride{std::move(strides[i])});
    for (const TermId molecule : differences[i].taken) entry.taken.push_back(taken.at(molecule));
    for (const TermId molecule : differences[i].made) entry.made.push_back(made.at(molecule));
  }
  return shown;
}

absl::StatusOr<StepMenu> MenuOf(Program& program, Walk& walk, bool with_cooling) {
  StepMenu menu;
  for (const Strides kind : {Strides::kReacting, Strides::kHeating, Strides::kCooling}) {
    if (kind == Strides::kCooling && !with_cooling) break;
    CHAM_ASSIGN_OR_RETURN(StrideList list, walk.mover().List(walk.configuration(), kind));
    menu.is_complete = menu.is_complete && list.is_complete;
    std::vector<ShownStride> shown = Show(program, walk.configuration(), std::move(list.strides));
    std::ranges::sort(shown, {}, [](const ShownStride& move) {
      return std::tie(move.stride.label, move.stride.rule->name, move.taken, move.made);
    });
    std::ranges::move(shown, std::back_inserter(menu.moves));
  }
  return menu;
}

}  // namespace cham
