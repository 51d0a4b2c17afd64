//===- Outputs.cpp - Writing the program ----------------------------------===//
//
// A project's folder mirrors its sources. It also gets the unit that chooses
// the configuration, and last a compile_commands.json that lists them all.
//
//===----------------------------------------------------------------------===//

#include "Build/Steps.h"
#include "Firmware/Firmware.h"
#include "Output/Formats.h"
#include "Output/Output.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/TimeProfiler.h"

using namespace llvm;

namespace reconfigure {

static constexpr StringLiteral RuntimeName = "reconfigure_runtime.c",
                               DatabaseName = "compile_commands.json";

static bool writesFolder(const Options &Opts) {
  return Opts.isProject() && Opts.What == Task::Rewrite && !Opts.Output.empty();
}

static std::string inFolder(const Run &R, const Twine &Name) {
  return absolutePath(Name.str(), absolutePath(R.S.Opts.Output));
}

std::vector<std::string> targetFlags(ArrayRef<std::string> Flags) {
  std::vector<std::string> Kept;
  for (auto [I, Text] : enumerate(Flags)) {
    StringRef Flag = Text;
    if (is_contained({"-target", "--sysroot"}, Flag) && I + 1 < Flags.size())
      append_range(Kept, Flags.slice(I, 2));
    else if ((Flag.starts_with("-m") && Flag != "-mllvm") ||
             Flag.starts_with("--target=") || Flag.starts_with("--sysroot=") ||
             Flag.ends_with("short-enums") || Flag == "-fshort-wchar" ||
             Flag.starts_with("-ffixed-") || Flag == "-ffreestanding" ||
             Flag.starts_with_insensitive("-fpi") ||
             Flag.starts_with_insensitive("-fno-pi"))
      if (I == 0 || Flags[I - 1] != "-Xclang")
        Kept.push_back(Text);
  }
  return Kept;
}

std::vector<std::string> compileWords(const BuildCommand &Build,
                                      StringRef Source, StringRef Object) {
  std::vector<std::string> Words{Build.Compiler};
  // Code for all configurations draws warnings that no single one does.
  for (StringRef Flag : Build.Flags)
    if (!Flag.starts_with("-Werror") && Flag != "-pedantic-errors")
      Words.push_back(Flag.str());
  Words.insert(Words.end(), {"-c", Source.str(), "-o", Object.str()});
  return Words;
}

static json::Object databaseEntry(const BuildCommand &Build, StringRef Source,
                                  StringRef Output) {
  auto Text = [](StringRef S) {
    return json::isUTF8(S) ? S.str() : json::fixUTF8(S);
  };
  SmallString<256> Object(Output);
  sys::path::replace_extension(Object, "o");
  json::Array Arguments;
  for (StringRef Word : compileWords(Build, Source, Object))
    Arguments.push_back(Text(Word));
  return json::Object{{"directory", Text(Build.Directory)},
                      {"file", Text(Source)},
                      {"output", Text(Object)},
                      {"arguments", std::move(Arguments)}};
}

static Error writeFolder(Run &R) {
  // If this run is cut short, no database must list old and new units together.
  sys::fs::remove(inFolder(R, DatabaseName));

  json::Array Entries;
  for (Unit &U : R.P.Units) {
    if (U.Result.Status == UnitStatus::Failed)
      continue;
    std::string Path = inFolder(R, U.Name);
    if (Error E = R.S.Files.write(Path, weakPragmas(R.Linked.Plan, U.Result) +
                                            U.Result.Text))
      return E;
    U.Result.Output = Path;
    BuildCommand Build = U.Build;
    if (U.Result.HoldsForcedIncludes)
      dropForcedIncludes(Build.Flags);
    Entries.push_back(databaseEntry(Build, Path, Path));
  }
  warnOfAssembly(R);
  for (Unit &U : R.P.PassedThrough) {
    std::string Path = inFolder(R, U.Name);
    if (std::optional<std::string> Text = assemblyWithDefaults(R, U)) {
      if (Error E = R.S.Files.write(Path, *Text))
        return E;
      U.Result.Output = Path;
      U.Build.Flags.push_back("-iquote" +
                              sys::path::parent_path(U.Build.File).str());
      Entries.push_back(databaseEntry(U.Build, Path, Path));
      continue;
    }
    if (std::error_code EC = makeFolder(sys::path::parent_path(Path)))
      return createStringError("cannot write '" + Path + "': " + EC.message());
    Entries.push_back(databaseEntry(U.Build, U.Build.File, Path));
  }
  if (!R.P.Units.empty()) {
    std::string Path = inFolder(R, RuntimeName);
    if (Error E = R.S.Files.write(Path, runtimeSource(R)))
      return E;
    BuildCommand Build = R.P.Units.back().Build;
    Build.Flags = targetFlags(Build.Flags);
    Entries.push_back(databaseEntry(Build, Path, Path));
  }
  return R.S.Files.write(
      inFolder(R, DatabaseName),
      formatv("{0:2}\n", json::Value(std::move(Entries))).str());
}

static Error writeShard(Run &R) {
  for (const Unit &U : R.P.Units)
    if (Error E = R.S.Files.write(inFolder(R, U.Name + StoredExtension),
                                  R.Work.storeForMerge(U)))
      return E;
  return Error::success();
}

Error checkOutputs(Run &R) {
  const Options &Opts = R.S.Opts;
  std::vector<std::string> Paths{Opts.TimeTrace};
  for (const ReportFormat &Format : reportFormats())
    Paths.push_back(Format.path(Opts));
  if (writesFolder(Opts) || Opts.Shards) {
    if (Opts.Output == "-" ||
        (sys::fs::exists(Opts.Output) && !sys::fs::is_directory(Opts.Output)))
      return createStringError("cannot write '" + Opts.Output +
                               "': a project's output must be a folder");
  } else if (sys::fs::is_directory(Opts.Output)) {
    return createStringError("cannot write '" + Opts.Output +
                             "': it is a folder");
  } else {
    Paths.push_back(Opts.Output);
  }
  if (writesFolder(Opts) && !Opts.Shards) {
    for (const Unit &U : R.P.Units)
      Paths.push_back(inFolder(R, U.Name));
    Paths.push_back(inFolder(R, RuntimeName));
    Paths.push_back(inFolder(R, DatabaseName));
  }
  for (StringRef Path : Paths)
    if (Error E = R.S.Files.check(Path))
      return E;
  return Error::success();
}

Error writeOutputs(Run &R) {
  TimeTraceScope Scope("Write");
  // Only now are all the headers known.
  if (Error E = checkOutputs(R))
    return E;
  const Options &Opts = R.S.Opts;
  if (Opts.Shards)
    return writeShard(R);
  if (Opts.Cover && Opts.What == Task::Lift)
    return writeCover(R);
  if (writesFolder(Opts)) {
    Error Failure = writeFolder(R);
    return Failure || !Opts.Build ? std::move(Failure) : buildOutputs(R);
  }
  if (Opts.What == Task::Lift ||
      (Opts.What == Task::Rewrite && Opts.isProject()) ||
      all_of(R.P.Units,
             [](auto &U) { return U.Result.Status == UnitStatus::Failed; }))
    return Error::success();

  std::string Text;
  if (Opts.What == Task::ListFeatures)
    Text = listFeatures(R);
  else
    for (const Unit &U : R.P.Units)
      Text +=
          (R.P.Units.size() > 1 ? "// " + U.Name + "\n" : "") + U.Result.Text;
  if (Error E = R.S.Files.write(Opts.Output.empty() ? "-" : Opts.Output, Text))
    return E;
  if (!Opts.isProject() && !Opts.Output.empty() && Opts.Output != "-")
    R.P.Units.front().Result.Output = absolutePath(Opts.Output);
  return Error::success();
}

} // namespace reconfigure
