//===- SettingsFuzzer.cpp - The .clang-reconfigure file -------------------===//

#include "Fuzzer.h"
#include "reconfigure/Driver/Options.h"
#include <sys/mman.h>
#include <unistd.h>

using namespace reconfigure;

static void fuzzSettings(llvm::StringRef Bytes) {
  static const int File = memfd_create("settings", 0);
  require(ftruncate(File, 0) == 0 && pwrite(File, Bytes.data(), Bytes.size(),
                                            0) == ssize_t(Bytes.size()),
          "the input can be stored");
  Argument Settings{"settings", "/proc/self/fd/" + std::to_string(File)};
  Options Opts;
  if (!refused(applyArguments(Opts, Settings, ".")))
    require(Opts.Shard <= Opts.Shards && Opts.Rewrite.MaxVariants > 0,
            "accepted values are in range");
}

FUZZ(fuzzSettings)
