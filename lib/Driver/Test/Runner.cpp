//===- Runner.cpp - One run of one test -----------------------------------===//

#include "Test/Runner.h"
#include "Build/ProjectBuild.h"
#include "Host/Disk.h"
#include "Systems/Tests.h"
#include "Test/Marks.h"
#include "llvm/ADT/ScopeExit.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Process.h"

using namespace llvm;

namespace reconfigure::testing {

Runner::Runner(const Run &R, std::string Folder)
    : Folder(std::move(Folder)), Marks(R.Marks->size()),
      Sanitizes(!R.S.Opts.Sanitizers.empty()) {
  for (const Unit &U : concat<const Unit>(R.P.Units, R.P.PassedThrough)) {
    Sources.add(U.Build.File);
    for (const std::string &Path : U.Result.Inputs)
      if (isWithin(Path, R.P.Root))
        Sources.add(Path);
  }
}

Expected<Outcome> Runner::run(build::Invocation Test,
                              std::optional<std::string> Selection,
                              unsigned Seconds) {
  std::string Own = Folder + "/" + utostr(Count++), MarksFile = Own + "/marks";
  auto Remove = make_scope_exit([&] { build::removeTree(Own); });
  if (Error E = build::writeFile(MarksFile, std::string(Marks, '\0')))
    return E;
  if (Selection) {
    Test.Environment["RECONFIGURE"] = *Selection;
    Test.Environment[MarkTable::Variable.str()] = MarksFile;
  }
  // A script may discard what a program prints, so reports go to files.
  if (Sanitizes)
    for (StringRef Name : {"ASAN_OPTIONS", "UBSAN_OPTIONS", "LSAN_OPTIONS",
                           "TSAN_OPTIONS", "MSAN_OPTIONS"})
      Test.Environment[Name.str()] = sys::Process::GetEnv(Name).value_or("") +
                                     ":log_path='" + Own + "/" + Name.str() +
                                     "'";

  auto Start = std::chrono::steady_clock::now();
  build::Exit Ended = build::runProgram(Test, Seconds);
  Outcome Result{
      {},
      build::readFile(MarksFile).value_or(""),
      Ended.How == build::Exit::TimedOut,
      std::chrono::duration<double>(std::chrono::steady_clock::now() - Start)
          .count()};
  bool Explained = false;
  if (Sanitizes) {
    std::string Log;
    for (const std::string &Name : build::filesBelow(Own))
      if (Name != "marks")
        Log += build::readFile(Own + "/" + Name).value_or("") + "\n";
    Explained = addSanitizerReports(Log + Ended.Output, Sources, Result.Found);
  }
  if (!Ended.succeeded() && !Explained)
    Result.Found[{}] =
        describeFailure(build::withoutSummary(Ended.Output), Sources);
  return Result;
}

} // namespace reconfigure::testing
