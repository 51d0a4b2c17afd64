//===- Make.cpp - Plain Make, which has no options of its own -------------===//
//
// Its features are macros. They are passed with the compiler's name, because a
// CFLAGS on the command line would replace the makefile's own.
//
//===----------------------------------------------------------------------===//

#include "Systems/MakeRecorder.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure::build {
namespace {

class Make : public BuildSystem {
public:
  using BuildSystem::BuildSystem;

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
    Words Flags = compilerFlags(Request);
    if (Flags.empty())
      return {};
    return {"CC=" + (Given.Compiler.empty() ? "cc" : Given.Compiler) + " " +
            join(Flags, " ")};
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
};

} // namespace

std::unique_ptr<BuildSystem> createMake(SystemOptions Given) {
  return std::make_unique<Make>(std::move(Given));
}

} // namespace reconfigure::build
