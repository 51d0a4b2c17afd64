//===- Cppcheck.cpp - cppcheck, on one configuration at a time ------------===//

#include "BuildCompiler.h"
#include "External.h"
#include "Target.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;

namespace reconfigure::analysis {
namespace {

/// These say that cppcheck stopped, not that the program is wrong.
constexpr StringRef Refusals[] = {
    "syntaxError",        "unknownMacro",
    "internalError",      "internalAstError",
    "cppcheckError",      "cppcheckLimit",
    "instantiationError", "preprocessorErrorDirective"};

std::string platformFile(const DataModel &M) {
  return formatv(
      "<?xml version=\"1.0\"?>\n<platform><char_bit>8</char_bit>"
      "<default-sign>{0}</default-sign><sizeof><bool>1</bool>"
      "<short>{1}</short><int>{2}</int><long>{3}</long>"
      "<long-long>{4}</long-long><float>{5}</float><double>{6}</double>"
      "<long-double>{7}</long-double><pointer>{8}</pointer>"
      "<size_t>{8}</size_t><wchar_t>{9}</wchar_t></sizeof></platform>\n",
      M.SignedChar ? "signed" : "unsigned", M.Short, M.Int, M.Long, M.LongLong,
      M.Float, M.Double, M.LongDouble, M.Pointer, M.WideChar);
}

class Cppcheck : public ExternalAnalyzer {
public:
  explicit Cppcheck(const Setup &With)
      : ExternalAnalyzer({.Name = "cppcheck"}, With) {}

private:
  Expected<Outcome> run(const std::string &Text,
                        std::vector<std::string> Flags) override {
    Expected<DataModel> Model = DataModel::of(With.In.Cmd);
    if (!Model)
      return Model.takeError();
    // Given any -D, cppcheck tries no other configuration.
    std::vector<std::string> Arguments = {
        "cppcheck",
        "--quiet",
        "--language=c",
        "--platform=platform.xml",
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
    if (const GCCTraits *GCC = gccOf(With.In.Cmd))
      for (const auto &[Name, Rest] : GCC->Macros)
        Macros += "#undef " + Name + "\n#define " + Name + Rest + "\n";
    Macros += macroDirectives(Flags);
    for (StringRef Flag : Flags)
      if (Flag.starts_with("-I"))
        Arguments.push_back(Flag.str());
    append_range(Arguments, With.Arguments);
    Expected<Finished> Done = runProgram(
        Arguments,
        {{UnitFile, Macros + Text}, {"platform.xml", platformFile(*Model)}},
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
