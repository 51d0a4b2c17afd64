//===- DatabaseFuzzer.cpp - Compile commands ------------------------------===//

#include "Fuzzer.h"
#include "reconfigure/Driver/Database.h"

using namespace reconfigure;

static void fuzzDatabase(llvm::StringRef Bytes) {
  // A response file would be read from the disk.
  if (Bytes.contains('@') || Bytes.contains("\\u0040"))
    return;
  auto File = TextFile::decode("compile_commands.json", Bytes);
  if (refused(File.takeError()))
    return;
  auto Commands = parseDatabase(*File);
  if (refused(Commands.takeError()))
    return;
  for (const BuildCommand &Build : *Commands)
    require(Build.Directory.starts_with('/') && Build.File.starts_with('/'),
            "a command's paths are absolute");
}

FUZZ(fuzzDatabase)
