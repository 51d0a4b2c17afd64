//===- Stage.cpp - A configured folder in which tests run -----------------===//
//
// A project's tests need its test runner, scripts and data, so they run in a
// folder that its build system has configured. That folder gets either a real
// build, or the rewritten programs.
//
//===----------------------------------------------------------------------===//

#include "Host/Disk.h"
#include "LearnedBuild.h"
#include "Systems/MakeRecorder.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include <filesystem>

using namespace llvm;

namespace reconfigure::build {

/// Keeps the mode, and a link stays a link.
static Error copyOver(const std::string &From, const std::string &To) {
  if (Error E = createFolder(sys::path::parent_path(To)))
    return E;
  sys::fs::remove(To);
  std::error_code EC;
  std::filesystem::copy(From, To, std::filesystem::copy_options::copy_symlinks,
                        EC);
  return EC ? createFileError(To, EC) : Error::success();
}

static bool belongsToBuildSystem(StringRef Name) {
  return Name.contains("CMakeFiles/") || Name.starts_with("meson-") ||
         Name.contains(".ninja") || Name.ends_with(".cmake") ||
         Name.ends_with(".o") || Name == "CMakeCache.txt";
}

/// The build folder gets the programs. Places::Output gets the files that it
/// lacks, since the programs know it as their build folder.
Error LearnedBuild::exchangeFiles(const Folders &In) const {
  std::set<std::string> Programs;
  for (const BuiltTarget &Target : Translated.Targets)
    Programs.insert(Target.Name);
  for (const std::string &Name : filesBelow(At.Output))
    if (std::string Path = At.Output + "/" + Name;
        Programs.contains(Name) ||
        (sys::fs::is_symlink_file(Path) && StringRef(Name).contains(".so")))
      if (Error E = copyOver(Path, In.Build + "/" + Name))
        return E;
  for (const std::string &Name : filesBelow(In.Build))
    if (std::string Path = At.Output + "/" + Name;
        !belongsToBuildSystem(Name) && !Programs.contains(Name) &&
        !sys::fs::exists(Path))
      if (Error E = copyOver(In.Build + "/" + Name, Path))
        return E;
  return Error::success();
}

Expected<Stage> LearnedBuild::stage(const Setting &Flips,
                                    const BuildRequest &Others) {
  if (Error E = startWorkshop())
    return E;
  auto [Request, Result] = configure(Flips, Others);
  if (Result.How != Probe::Accepted)
    return createStringError("the setting cannot be configured: " +
                             Result.Reason);
  return Stage{Shop->folders(), Shop->tests(), std::move(Request)};
}

Expected<Stage> LearnedBuild::stageRewritten(const Setting &Flips,
                                             const BuildRequest &Others) {
  Expected<Stage> Ready = stage(Flips, Others);
  if (!Ready)
    return Ready;
  for (TestCase &Test : Ready->Tests)
    Test.RunAsIs.Environment[ProgramsVariable.str()] = At.Output;
  if (Error E = exchangeFiles(Ready->In))
    return E;
  return Ready;
}

/// One line of a failed build's output, since a verdict has no more.
static StringRef firstComplaint(StringRef Output) {
  for (StringRef Line : split(Output, '\n'))
    if (Line.contains("error: ") || Line.contains("undefined reference"))
      return Line.trim();
  Output = Output.rtrim();
  return Output.substr(Output.rfind('\n') + 1);
}

Expected<Stage> LearnedBuild::stageReal(const Setting &Flips,
                                        const BuildRequest &Others) {
  Expected<Stage> Ready = stage(Flips, Others);
  if (!Ready)
    return Ready;
  Expected<Exit> Built = Shop->buildTarget(Ready->Request, "");
  if (!Built)
    return Built.takeError();
  // The tests of one build have the same preparation.
  if (Built->succeeded() && !Ready->Tests.empty() &&
      Ready->Tests[0].Preparation)
    *Built = runProgram(*Ready->Tests[0].Preparation, Given.Limits.Seconds);
  if (!Built->succeeded())
    return createStringError("the real build fails: " +
                             firstComplaint(Built->Output));
  return Ready;
}

Place LearnedBuild::placeOfTest(StringRef Name) const {
  Place Best{At.Top};
  unsigned BestScore = 0;
  // Automake's other files are generated, so its own come first.
  for (StringRef Script :
       {"CMakeLists.txt", "meson.build", "Makefile.am", "GNUmakefile",
        "Makefile.in", "Makefile", "makefile"})
    for (const std::string &Path : Tree.otherFiles()) {
      if (sys::path::filename(Path) != Script ||
          Script.contains_insensitive("makefile") != System->buildsInPlace() ||
          (Script == "CMakeLists.txt" && kind() != SystemKind::CMake))
        continue;
      std::string File = At.Root + "/" + Path,
                  Text = readFile(File).value_or("");
      StringRef Word = Name.substr(Name.find_last_of("/ ") + 1);
      for (auto [Index, Line] : enumerate(to_vector(split(Text, '\n')))) {
        bool Defines = Line.contains_insensitive("test(") ||
                       Line.contains("TESTS") ||
                       Line.starts_with((Word + ":").str());
        if (unsigned Score = 1 + 2 * Line.contains(Word) + Defines;
            Score > BestScore) {
          Best = {File, unsigned(Index + 1), 1};
          BestScore = Score;
        }
      }
    }
  return Best;
}

} // namespace reconfigure::build
