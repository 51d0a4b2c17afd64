//===- Prepare.cpp - The build that tests run -----------------------------===//

#include "Build/ProjectBuild.h"
#include "Host/Disk.h"
#include "Output/Output.h"
#include "Test/Instrument.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include <sys/file.h>

using namespace llvm;

namespace reconfigure {

Error chooseTestFolder(Options &Opts) {
  if (!Opts.Output.empty())
    return Error::success();
  // Units are cached by their commands, which may name this folder.
  Opts.Output = absolutePath(Opts.Cache) + "/tests/" +
                build::hashOf(realPath(Opts.Project));
  if (Error E = build::createFolder(sys::path::parent_path(Opts.Output)))
    return E;
  // Until the tool ends.
  static StringMap<int> Locks;
  if (auto [It, New] = Locks.try_emplace(Opts.Output, -1); New) {
    if (std::error_code EC =
            sys::fs::openFileForWrite(Opts.Output + ".lock", It->second))
      return createFileError(Opts.Output + ".lock", EC);
    if (flock(It->second, LOCK_EX | LOCK_NB) != 0) {
      say("note", "waiting for another run of this project's tests; -o gives "
                  "each its own folder");
      if (flock(It->second, LOCK_EX) != 0)
        return createStringError("the run was interrupted");
    }
  }
  build::removeTree(Opts.Output);
  return Error::success();
}

std::vector<std::string> sanitizerFlags(const Run &R) {
  StringRef Names = R.S.Opts.Sanitizers;
  if (Names.empty())
    return {};
  std::vector<std::string> Flags{"-fsanitize=" + Names.str(), "-g",
                                 "-fno-omit-frame-pointer"};
  // Beside another of GCC's shared sanitizers, this one ignores log_path.
  if (Names.contains("undefined") && Names.contains(',') &&
      !FlagAdapter().isClang(R.P.Units.front().Build))
    Flags.push_back("-static-libubsan");
  return Flags;
}

Expected<std::string> writeMarkedCopy(Run &R, const Unit &Model, StringRef Path,
                                      bool IsRuntime) {
  StringSet<> Features;
  for (StringRef Name : make_first_range(R.V.Fam.Model.Features))
    Features.insert(Name);
  for (const Unit &U : R.P.Units)
    for (const Feature &F : U.Result.Features)
      Features.insert(F.Name);
  std::string Text = build::readFile(Path).value_or("");
  testing::PlainUnit Plain{Model.Id,
                           Model.Cmd,
                           Text,
                           Model.Result.FeaturePrefix,
                           Model.Result.Startup,
                           Model.Result.Regions};
  if (IsRuntime) {
    Plain.Id = Path;
    Plain.Startup = "reconfigure_start";
    Plain.Regions = {};
    Plain.Cmd.Flags = targetFlags(Plain.Cmd.Flags);
  } else if (Model.Result.HoldsForcedIncludes) {
    dropForcedIncludes(Plain.Cmd.Flags);
  }
  Expected<std::string> Marked = testing::instrument(
      Plain, [&](StringRef Name) { return Features.contains(Name); },
      R.P.PassedThrough.empty(), *R.Marks);
  if (!Marked)
    return Marked;
  SmallString<256> Copy(Path);
  sys::path::replace_extension(Copy, "marked.c");
  if (Error E = R.S.Files.write(Copy, *Marked))
    return E;
  return Copy.str().str();
}

} // namespace reconfigure
