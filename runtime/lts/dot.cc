#include "runtime/lts/dot.h"

#include <fmt/format.h>

#include "absl/strings/str_replace.h"
#include "runtime/lts/graph.h"

namespace cham {

void WriteDot(const Lts& lts, std::ostream& out) {
  std::vector<std::string> attributes;
  attributes.reserve(lts.labels.size());
  for (const std::string& label : lts.labels) {
    // Graphviz expands both backslashes and HTML entities in a quoted label.
    attributes.push_back(
        fmt::format("label=\"{}\"{}",
                    absl::StrReplaceAll(label, {{"\\", "\\\\"}, {"\"", "\\\""}, {"&", "&amp;"}}),
                    label == kSilentLabel ? ", style=dashed" : ""));
  }
  out << "digraph {\n  node [shape=circle];\n  0 [shape=doublecircle];\n";
  for (const auto [source, label, target] : lts.transitions) {
    out << fmt::format("  {} -> {} [{}];\n", source, target, attributes[label]);
  }
  out << "}\n";
}

}  // namespace cham
