//===- GCC.cpp - GCC's -fanalyzer -----------------------------------------===//

#include "BuildCompiler.h"
#include "External.h"
#include "Target.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace reconfigure::analysis {
namespace {

/// Whether \p Flag changes what a program means, and GCC knows it.
bool matters(StringRef Flag) {
  constexpr StringRef Known[] = {"-funsigned-char",
                                 "-fsigned-char",
                                 "-ffreestanding",
                                 "-fno-builtin",
                                 "-fshort-wchar",
                                 "-fshort-enums",
                                 "-fwrapv",
                                 "-fms-extensions",
                                 "-fgnu89-inline",
                                 "-nostdinc",
                                 "-pthread",
                                 "-ansi",
                                 "-m32",
                                 "-m64"};
  return is_contained(Known, Flag) || Flag.starts_with("-fno-builtin-");
}

bool choosesTarget(StringRef Flag) {
  return Flag.starts_with("-m") || Flag.starts_with("-specs=") ||
         Flag.starts_with("--sysroot=") || Flag == "-fno-short-enums";
}

class GCC : public ExternalAnalyzer {
public:
  explicit GCC(const Setup &With) : ExternalAnalyzer({.Name = "gcc"}, With) {}

private:
  Expected<Outcome> run(const std::string &Text,
                        std::vector<std::string> Flags) override {
    // Without -O, since optimization removes undefined behaviour before the
    // analyzer sees it.
    std::vector<std::string> Arguments = {"gcc",
                                          "-fanalyzer",
                                          "-Wanalyzer-too-complex",
                                          "-fdiagnostics-plain-output",
                                          "-fdiagnostics-column-unit=byte",
                                          "-fno-diagnostics-show-cwe",
                                          "-S",
                                          UnitFile};
    const Command &Cmd = With.In.Cmd;
    if (gccOf(Cmd)) {
      Arguments[0] = Cmd.Builder->Path;
      copy_if(Cmd.Builder->Flags, std::back_inserter(Arguments), choosesTarget);
    } else if (Expected<DataModel> Model = DataModel::of(Cmd); !Model) {
      return Model.takeError();
    } else if (!Model->isHost()) {
      return createStringError("it cannot model the target " +
                               Model->Target.str() +
                               "; use a database that names a GCC for it");
    }
    for (StringRef Flag : Cmd.Flags)
      if (matters(Flag))
        Arguments.push_back(Flag.str());
      else if (Flag.starts_with("-std="))
        Arguments.push_back(Flag.consume_back("23") ? Flag.str() + "2x"
                                                    : Flag.str());
    append_range(Arguments, Flags);
    append_range(Arguments, With.Arguments);
    Expected<Finished> Done =
        runProgram(Arguments, {{UnitFile, Text}}, With.Options.Seconds);
    if (!Done)
      return Done.takeError();
    if (Done->Status)
      return createStringError(Done->complaint());

    Outcome Result;
    for (Alarm &A : readDiagnostics(Done->Log))
      if (A.Check.starts_with("-Wanalyzer-") &&
          !A.Check.ends_with("too-complex") && !A.Where.File.empty())
        Result.Alarms.push_back(std::move(A));
    if (StringRef(Done->Log).contains("[-Wanalyzer-too-complex]"))
      Result.Gaps.push_back({{With.In.Cmd.File},
                             "gcc ran out of budget before it had seen all "
                             "paths"});
    return Result;
  }
};

} // namespace

const Registration GCCRegistration = {.Name = "gcc",
                                      .Description =
                                          "-fanalyzer of the build's GCC",
                                      .Package = "gcc",
                                      .Make = {makeAnalyzer<GCC>}};

} // namespace reconfigure::analysis
