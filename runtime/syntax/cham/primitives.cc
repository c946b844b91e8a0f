#include "runtime/syntax/cham/primitives.h"

namespace cham {

const std::vector<Primitive>& Primitives() {
  const auto left = [](int precedence) { return Fixity{precedence, Associativity::kLeft}; };
  const auto right = [](int precedence) { return Fixity{precedence, Associativity::kRight}; };
  static const auto* const kPrimitives = new std::vector<Primitive>{
      {"_||_", Op::kOr, {kBoolSort, kBoolSort}, kBoolSort, left(10)},
      {"_&&_", Op::kAnd, {kBoolSort, kBoolSort}, kBoolSort, left(20)},
      {"!_", Op::kNot, {kBoolSort}, kBoolSort, right(25)},
      {"_==_", Op::kEqual, {kAnySort, kAnySort}, kBoolSort, left(30)},
      {"_!=_", Op::kNotEqual, {kAnySort, kAnySort}, kBoolSort, left(30)},
      {"_<_", Op::kLess, {kIntSort, kIntSort}, kBoolSort, left(30)},
      {"_<=_", Op::kLessOrEqual, {kIntSort, kIntSort}, kBoolSort, left(30)},
      {"_>_", Op::kGreater, {kIntSort, kIntSort}, kBoolSort, left(30)},
      {"_>=_", Op::kGreaterOrEqual, {kIntSort, kIntSort}, kBoolSort, left(30)},
      {"_+_", Op::kAdd, {kIntSort, kIntSort}, kIntSort, left(50)},
      {"_-_", Op::kSubtract, {kIntSort, kIntSort}, kIntSort, left(50)},
      {"_*_", Op::kMultiply, {kIntSort, kIntSort}, kIntSort, left(60)},
      {"_*_", Op::kCombine, {kSolutionSort, kSolutionSort}, kSolutionSort, left(60)},
      {"_/_", Op::kDivide, {kIntSort, kIntSort}, kIntSort, left(60)},
      {"_%_", Op::kRemainder, {kIntSort, kIntSort}, kIntSort, left(60)},
      {"-_", Op::kNegate, {kIntSort}, kIntSort, right(70)},
      {"false", Op::kLiteral, {}, kBoolSort, std::nullopt, 0},
      {"true", Op::kLiteral, {}, kBoolSort, std::nullopt, 1},
      {"fresh", Op::kFresh, {kAnySort, kAnySort}, kBoolSort},
      {"unfold", Op::kUnfold, {kCallSort}, kAnySort},
      {"active", Op::kActive, {kTagSort}, kBoolSort},
      {"alone", Op::kAlone, {kTagSort}, kBoolSort},
      {"parallel", Op::kParallel, {kTagSort, kTagSort}, kBoolSort},
  };
  return *kPrimitives;
}

}  // namespace cham
