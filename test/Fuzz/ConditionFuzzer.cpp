//===- ConditionFuzzer.cpp - Conditions -----------------------------------===//

#include "Fuzzer.h"
#include "reconfigure/Logic/Formula.h"

using namespace reconfigure;

static void fuzzCondition(llvm::StringRef Bytes) {
  auto Parsed = Formula::parse(Bytes);
  if (refused(Parsed.takeError()))
    return;
  auto Again = Formula::parse(Parsed->str());
  require(!refused(Again.takeError()), "a printed condition can be read");
  for (int64_t Start = 0; Start < 3; ++Start) {
    Configuration Values;
    for (const std::string &Name : Parsed->names())
      Values[Name] = (Start + int64_t(Values.size())) % 3;
    require(Parsed->holds(Values) == Again->holds(Values),
            "a printed condition means the same");
  }
}

FUZZ(fuzzCondition)
