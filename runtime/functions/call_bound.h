// How far one function call may go before it is cut short.

#ifndef CHAM_RUNTIME_FUNCTIONS_CALL_BOUND_H_
#define CHAM_RUNTIME_FUNCTIONS_CALL_BOUND_H_

#include <cstdint>

namespace cham {

// About so many equations may be applied for one value. The depth is bounded in proportion.
using CallBound = int64_t;

// For a first attempt. It allows about 5,000 nested calls.
inline constexpr CallBound kTrialBound = 10'000'000;
inline constexpr CallBound kNoCallBound = CallBound{1} << 59;

}  // namespace cham

#endif  // CHAM_RUNTIME_FUNCTIONS_CALL_BOUND_H_
