//===- ConfigHeaderFuzzer.cpp - Config headers ----------------------------===//

#include "Fuzzer.h"
#include "reconfigure/Model/ConfigHeader.h"

using namespace reconfigure;

static void fuzzConfigHeader(llvm::StringRef Bytes) {
  auto File = TextFile::decode("config.h", Bytes);
  if (refused(File.takeError()))
    return;
  auto Header = parseConfigHeader(*File, Selection());
  if (refused(Header.takeError()))
    return;
  for (const Feature &F : Header->Features) {
    require(isIdentifier(F.Name), "a feature has a macro's name");
    require(F.Low <= F.High, "a feature has a value");
  }
}

FUZZ(fuzzConfigHeader)
