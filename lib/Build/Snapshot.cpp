//===- Snapshot.cpp - The parts of a command ------------------------------===//

#include "Snapshot.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace reconfigure::build {

std::vector<std::string> Part::words() const {
  switch (What) {
  case Define:
    return {"-D" + Value};
  case Undefine:
    return {"-U" + Value};
  case IncludeFolder:
  case ForcedInclude:
  case Flag:
    if (Value.empty() || Name == "-I" || Name == "-L")
      return {Name + Value};
    return {Name, Value};
  case Input:
  case Library:
  case Line:
  case Test:
    return {Value};
  }
  llvm_unreachable("every kind is handled");
}

bool Part::changesCompilation() const {
  static constexpr StringLiteral Prefixes[] = {
      "-m16",           "-m32",          "-m64",           "-mx32",
      "-march=",        "-mcpu=",        "-mabi=",         "-mfloat-abi=",
      "-std=",          "-ansi",         "--target",       "-target",
      "--sysroot",      "-nostdinc",     "-fshort-",       "-fpack-struct",
      "-fsigned-char",  "-funsigned-ch", "-fsanitize=",    "-ffreestanding",
      "-fprofile-arcs", "--coverage",    "-fprofile-instr"};
  return What == Flag && any_of(Prefixes, [&](StringRef Prefix) {
           return StringRef(Name).starts_with(Prefix);
         });
}

} // namespace reconfigure::build
