// The table of rule against rule.

#ifndef CHAM_TOOLS_CHAM_PICTURES_PEAK_TABLE_H_
#define CHAM_TOOLS_CHAM_PICTURES_PEAK_TABLE_H_

#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "runtime/rules/cham.h"
#include "verifier/report.h"

namespace cham {

// More would not fit a terminal or a sheet of paper.
inline constexpr size_t kMostPrintedColumns = 24;

struct PeakCell {
  size_t peaks = 0;
  Closure worst = Closure::kVacuous;

  // Such as "4j".
  std::string Text() const;
};

inline constexpr std::string_view kPeakTableKey =
    "s strong, j joined, v only in Viry's sense, - vacuous, ? open: the worst in each cell";

// A counterexample ends the survey of peaks, so the table would be partial.
inline bool EndedByCounterexample(const Report& report) {
  return report[kConfluence].verdict == Verdict::kRefuted ||
         report[kViryCoherence].verdict == Verdict::kRefuted;
}

// Rules of one name and phase share a column. The structural ones come first, and are the rows too.
class PeakTable {
 public:
  PeakTable(const Cham& cham, const std::vector<PeakReport>& peaks);

  const std::vector<std::string>& columns() const { return columns_; }
  size_t rows() const { return rows_; }
  // Its row, and its column, which is not the smaller.
  std::pair<size_t, size_t> PlaceOf(const PeakReport& peak) const;
  PeakCell At(size_t row, size_t column) const;

 private:
  std::vector<std::string> columns_;
  size_t rows_ = 0;
  std::vector<size_t> column_of_;  // By rule.
  std::map<std::pair<size_t, size_t>, PeakCell> cells_;
};

}  // namespace cham

#endif  // CHAM_TOOLS_CHAM_PICTURES_PEAK_TABLE_H_
