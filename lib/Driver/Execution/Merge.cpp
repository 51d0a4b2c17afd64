#include "Execution/Merge.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"

using namespace llvm;

namespace reconfigure {

/// The name of a stored argument that is a compiler flag.
static constexpr StringLiteral CompilerFlag = "--";
/// Starts the name of one from the settings, which is only ever compared.
static constexpr StringLiteral FromSettings = "settings:";

std::vector<Argument> argumentsForMerge(const Options &Opts) {
  std::vector<Argument> Args;
  for (const Argument &Arg : Opts.Decisive)
    Args.push_back(
        {(Arg.Origin.empty() ? "" : FromSettings.str()) + Arg.Name, Arg.Value});
  if (Opts.Shards && Opts.Project.empty())
    Args.push_back({"p", absolutePath(Opts.Database)});
  for (const std::string &Flag : Opts.CompilerFlags)
    Args.push_back({CompilerFlag.str(), Flag});
  return Args;
}

static bool listsUnits(const Argument &Arg) {
  return Arg.Name == "p" || Arg.Name == "project";
}

static bool sameArguments(ArrayRef<Argument> A, ArrayRef<Argument> B) {
  return std::equal(
      A.begin(), A.end(), B.begin(), B.end(),
      [](auto &X, auto &Y) { return X.Name == Y.Name && X.Value == Y.Value; });
}

static Expected<std::set<std::string>> listStoredFiles(StringRef Folder) {
  std::set<std::string> Paths;
  std::error_code EC;
  for (sys::fs::recursive_directory_iterator It(Folder, EC, false), End;
       !EC && It != End; It.increment(EC))
    if (StringRef(It->path()).ends_with(StoredExtension))
      Paths.insert(It->path());
  if (EC)
    return createStringError("cannot read '" + Folder + "': " + EC.message());
  if (Paths.empty())
    return createStringError("'" + Folder +
                             "' holds no units from --shard or the plugin");
  return Paths;
}

Expected<StoredUnit> readStoredUnit(StringRef Path) {
  auto Buffer = errorOrToExpected(MemoryBuffer::getFile(Path));
  return Buffer ? StoredUnit::decode((*Buffer)->getBuffer())
                : Buffer.takeError();
}

/// Returns the first, whose options are those of all.
static Expected<const StoredUnit *> readStoredUnits(Session &S, Project &P) {
  std::string FirstPath;
  const StoredUnit *First = nullptr;
  Error Damage = Error::success();
  for (StringRef Folder : S.Opts.Merged) {
    auto Paths = listStoredFiles(Folder);
    if (!Paths)
      return joinErrors(std::move(Damage), Paths.takeError());
    for (const std::string &Path : *Paths) {
      S.Files.addInput(Path);
      auto Read = readStoredUnit(Path);
      if (!Read) {
        Damage = joinErrors(std::move(Damage),
                            createStringError("cannot read '" + Path + "': " +
                                              toString(Read.takeError())));
        continue;
      }
      std::string().swap(Read->Result);
      Read->Path = Path;
      const StoredUnit &Kept = P.Stored[Read->Id] = *Read;
      if (!First)
        std::tie(First, FirstPath) = std::pair(&Kept, Path);
      if (!sameArguments(First->Arguments, Kept.Arguments) ||
          First->Sources != Kept.Sources)
        return joinErrors(std::move(Damage),
                          createStringError("'" + Path + "' and '" + FirstPath +
                                            "' were made with other options"));
    }
  }
  // A database tells which unit a damaged file held, so it can be done again.
  if (First && any_of(First->Arguments, listsUnits))
    consumeError(std::move(Damage));
  else if (Damage)
    return Damage;
  return First;
}

Error prepareMerge(Session &S, Project &P, ArrayRef<const char *> Words) {
  const StoredUnit *First = nullptr;
  if (Error E = readStoredUnits(S, P).moveInto(First))
    return E;
  Options Both;
  std::vector<Argument> Earlier;
  for (const Argument &Arg : First->Arguments)
    if (Arg.Name == CompilerFlag)
      Both.CompilerFlags.push_back(*Arg.Value);
    else if (!StringRef(Arg.Name).starts_with(FromSettings))
      Earlier.push_back(Arg);
  std::vector<std::string> Sources =
      S.Opts.Sources.empty() ? First->Sources : S.Opts.Sources;
  bool HasDatabase = any_of(Earlier, listsUnits);
  std::string Near = !Sources.empty() ? Sources.front()
                     : HasDatabase    ? ""
                                      : First->Build.File;
  if (Error E = parseCommandLine(Both, Words, Earlier, Near))
    return E;
  Both.Sources = std::move(Sources);
  Both.Merged = S.Opts.Merged;
  S.Opts = std::move(Both);
  S.Files.addInput(S.Opts.Settings);
  return Error::success();
}

} // namespace reconfigure
