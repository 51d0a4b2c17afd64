//===- BuildOption.cpp - The names of an option's features ----------------===//

#include "BuildOption.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure::build {

static std::string withUnderscores(std::string Text) {
  std::replace_if(Text.begin(), Text.end(), std::not_fn(isAlnum), '_');
  return Text;
}

std::string BuildOption::identifier() const {
  return (isDigit(Name.front()) ? "_" : "") + withUnderscores(Name);
}

std::string BuildOption::feature(unsigned Value) const {
  if (What != Choice)
    return identifier();
  // The values `c++` and `c--` must not become one name.
  std::string Suffix = withUnderscores(Values[Value]);
  size_t Alike = count_if(ArrayRef(Values).take_front(Value), [&](auto &Other) {
    return withUnderscores(Other) == Suffix;
  });
  return identifier() + "_" + Suffix + (Alike ? utostr(Alike + 1) : "");
}

} // namespace reconfigure::build
