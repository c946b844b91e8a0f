// Writes formulas so that they read back.

#ifndef CHAM_RUNTIME_SYNTAX_LTS_FORMULA_PRINTER_H_
#define CHAM_RUNTIME_SYNTAX_LTS_FORMULA_PRINTER_H_

#include <string>
#include <string_view>

#include "runtime/lts/logic/formula.h"

namespace cham {

struct ModalBrackets {
  Connective modality;
  std::string_view open;
  std::string_view close;
};

// The longer ones come first.
inline constexpr ModalBrackets kModalBrackets[] = {{Connective::kWeakDiamond, "<<", ">>"},
                                                   {Connective::kWeakBox, "[[", "]]"},
                                                   {Connective::kDiamond, "<", ">"},
                                                   {Connective::kBox, "[", "]"}};

// The label that needs no quotes at the start of `text`, or nothing.
std::string_view BareLabelAt(std::string_view text);

// Large parts that occur twice become definitions, so the text is linear in the graph. Inside a
// recursion they are of its own kind.
std::string PrintFormula(const Formulas& formulas, FormulaId root);

}  // namespace cham

#endif  // CHAM_RUNTIME_SYNTAX_LTS_FORMULA_PRINTER_H_
