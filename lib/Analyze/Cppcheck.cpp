//===- Cppcheck.cpp - cppcheck, on one configuration at a time ------------===//

#include "External.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace reconfigure::analysis {
namespace {

/// These say that cppcheck stopped, not that the program is wrong.
constexpr StringRef Refusals[] = {
    "syntaxError",        "unknownMacro",
    "internalError",      "internalAstError",
    "cppcheckError",      "cppcheckLimit",
    "instantiationError", "preprocessorErrorDirective"};

class Cppcheck : public ExternalAnalyzer {
public:
  explicit Cppcheck(const Setup &With)
      : ExternalAnalyzer({.Name = "cppcheck"}, With) {}

private:
  Expected<Outcome> run(const std::string &Text,
                        std::vector<std::string> Flags) override {
    // Given any -D, cppcheck tries no other configuration.
    std::vector<std::string> Arguments = {
        "cppcheck",
        "--quiet",
        "--language=c",
        "--enable=warning",
        "--library=posix",
        "--library=gnu",
        "--template={file}:{line}:{column}: {severity}: {message} [{id}]",
        "--template-location={file}:{line}:{column}: note: {info}",
        "-D__GNUC__=4",
        UnitFile};
    // It splits a -D at semicolons, and takes -U for "never defined". It knows
    // the system's functions better without their headers.
    std::string Macros;
    for (StringRef Flag : Flags) {
      auto [Name, Value] = Flag.drop_front(2).split('=');
      if (Flag.starts_with("-I"))
        Arguments.push_back(Flag.str());
      else if (Flag.starts_with("-U"))
        Macros += "#undef " + Name.str() + "\n";
      else if (Flag.starts_with("-D"))
        Macros += "#define " + Name.str() + " " +
                  (Flag.contains('=') ? Value.str() : "1") + "\n";
    }
    append_range(Arguments, With.Arguments);
    Expected<Finished> Done = runProgram(Arguments, {{UnitFile, Macros + Text}},
                                         With.Options.Seconds);
    if (!Done)
      return Done.takeError();
    if (Done->Status)
      return createStringError(Done->complaint());

    Outcome Result;
    for (Alarm &A : readDiagnostics(Done->Log)) {
      if (A.Where.File.empty())
        A.Where = {With.In.Cmd.File};
      erase_if(A.Path, [](const Step &S) { return S.Message.empty(); });
      if (is_contained(Refusals, A.Check))
        Result.Gaps.push_back({A.Where, "cppcheck stopped: " + A.Message});
      else if (A.Where.Line)
        Result.Alarms.push_back(std::move(A));
    }
    return Result;
  }
};

} // namespace

const Registration CppcheckRegistration = {.Name = "cppcheck",
                                           .Description = "cppcheck's warnings",
                                           .Package = "cppcheck",
                                           .Make = {makeAnalyzer<Cppcheck>}};

} // namespace reconfigure::analysis
