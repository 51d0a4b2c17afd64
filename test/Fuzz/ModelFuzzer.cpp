//===- ModelFuzzer.cpp - DIMACS, and one condition a line -----------------===//

#include "Fuzzer.h"
#include "reconfigure/Model/ModelFile.h"

using namespace reconfigure;

static void fuzzModel(llvm::StringRef Bytes) {
  auto File = TextFile::decode("model", Bytes);
  if (refused(File.takeError()))
    return;
  auto Model = parseFeatureModel(*File, "unnamed_");
  if (refused(Model.takeError()))
    return;
  for (const auto &[Name, F] : Model->Features)
    require(isIdentifier(Name), "a feature has a macro's name");
  for (const Constraint &C : Model->Constraints)
    require(!C.Origin.empty(), "a constraint has its place");
}

FUZZ(fuzzModel)
