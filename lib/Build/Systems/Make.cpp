//===- Make.cpp - Plain Make, which lists no options ----------------------===//
//
// Its features are the makefile's switches, and the macros that none of those
// sets. Macros are passed with the compiler's name, because a CFLAGS on the
// command line would replace the makefile's own.
//
//===----------------------------------------------------------------------===//

#include "Systems/MakeRecorder.h"
#include "Systems/MakeVariables.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure::build {
namespace {

class Make : public BuildSystem {
public:
  explicit Make(SystemOptions Options)
      : BuildSystem(std::move(Options)),
        Switches(makeSwitches(Given.Source, Given.Arguments)) {}

  Error checkPrograms() const override {
    return joinErrors(requireProgram("make", "make"),
                      requireProgram("bash", "bash"));
  }
  bool buildsInPlace() const override { return true; }

  std::vector<Invocation> configure(const Folders &,
                                    const BuildRequest &) const override {
    return {};
  }

  Words arguments(const BuildRequest &Request) const override {
    Words Result;
    for (const auto &[Option, Value] : Request.Options)
      Result.push_back(Option + "=" + Value);
    if (Words Flags = compilerFlags(Request); !Flags.empty())
      Result.push_back(
          "CC=" + (Given.Compiler.empty() ? "cc" : Given.Compiler) + " " +
          join(Flags, " "));
    return Result;
  }

  std::optional<Invocation>
  examine(const Folders &In, const BuildRequest &Request) const override {
    if (Request.Options.empty())
      return std::nullopt;
    return readingOnly(build(In, Request), "");
  }
  std::string reason(StringRef Output) const override {
    StringRef Message = Output.split("*** ").second.split(".  Stop.").first;
    return Message.empty() ? BuildSystem::reason(Output) : Message.str();
  }
  Expected<std::vector<BuildOption>> options(const Folders &) const override {
    return Switches;
  }

  Invocation build(const Folders &In,
                   const BuildRequest &Request) const override {
    Invocation Step{In.Build, {"make"}};
    append_range(Step.Arguments, Given.Arguments);
    append_range(Step.Arguments, arguments(Request));
    return Step;
  }
  Invocation test(const Folders &In,
                  const BuildRequest &Request) const override {
    Invocation Step = build(In, Request);
    Step.Arguments.push_back("check");
    return Step;
  }

  Expected<Plan> plan(const Folders &In, const BuildRequest &Request,
                      StringRef) const override {
    return planWithMake(build(In, Request), In, Given);
  }
  Invocation buildTarget(const Folders &In, const BuildRequest &Request,
                         StringRef, unsigned Jobs) const override {
    return keepGoing(build(In, Request), Jobs);
  }

private:
  std::vector<BuildOption> Switches;
};

} // namespace

std::unique_ptr<BuildSystem> createMake(SystemOptions Given) {
  return std::make_unique<Make>(std::move(Given));
}

} // namespace reconfigure::build
