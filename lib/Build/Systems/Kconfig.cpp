//===- Kconfig.cpp - Kconfig with Make ------------------------------------===//
//
// Its options are not learned by trying them: the Kconfig files state them all,
// with their rules. A setting is a few lines of .config, which the tree's own
// tool then completes.
//
//===----------------------------------------------------------------------===//

#include "Host/Disk.h"
#include "Systems/MakeRecorder.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"

using namespace llvm;

namespace reconfigure::build {
namespace {

class KconfigMake : public BuildSystem {
public:
  using BuildSystem::BuildSystem;

  Error checkPrograms() const override {
    return joinErrors(requireProgram("make", "make"),
                      requireProgram("bash", "bash"));
  }
  bool buildsInPlace() const override { return true; }

  std::vector<Invocation> bootstrap(const Folders &In) const override {
    if (sys::fs::exists(Given.Source + "/.config"))
      return {};
    auto Named = find_if(Given.Arguments, isConfigGoal);
    if (Named != Given.Arguments.end())
      return {make(In, *Named)};
    return {make(In, hasGoal("defconfig") ? "defconfig" : completingGoal())};
  }

  std::vector<Invocation>
  configure(const Folders &In, const BuildRequest &Request) const override {
    std::vector<Invocation> Steps;
    if (!Request.Options.empty()) {
      Words Names;
      Invocation Edit{In.Build, {"sed", "-i", "-E"}};
      for (const auto &[Option, Value] : Request.Options) {
        Names.push_back(Option);
        append_range(
            Edit.Arguments,
            Words{"-e", "1i " + (Value == "n" ? "# " + Option + " is not set"
                                              : Option + "=" + Value)});
      }
      append_range(
          Edit.Arguments,
          Words{"-e", "/^(# )?(" + join(Names, "|") + ")[= ]/d", ".config"});
      Steps.push_back(std::move(Edit));
    }
    Invocation Complete = make(In, completingGoal());
    // Without olddefconfig, an empty answer takes each default.
    if (Complete.Arguments.back() == "oldconfig")
      Complete.Arguments.insert(Complete.Arguments.begin(),
                                {"sh", "-c", "yes \"\" | \"$@\"", "sh"});
    Steps.push_back(std::move(Complete));
    return Steps;
  }

  Words arguments(const BuildRequest &Request) const override {
    Words Result;
    for (const auto &[Option, Value] : Request.Options)
      Result.push_back(Option + "=" + Value);
    return Result;
  }

  Invocation build(const Folders &In,
                   const BuildRequest &Request) const override {
    Invocation Step = make(In, "");
    if (!Request.Sanitizers.empty())
      Step.Arguments.push_back("CC=" + Given.Compiler + " " +
                               join(Request.Sanitizers, " "));
    return Step;
  }
  Invocation test(const Folders &In, const BuildRequest &) const override {
    return make(In, "check");
  }

  bool needsFile(StringRef Name) const override {
    return Name == ".config" || Name == "Config.in" || Name == "Kbuild" ||
           Name.starts_with("Kconfig");
  }

  Expected<Plan> plan(const Folders &In, const BuildRequest &Request,
                      StringRef) const override {
    Expected<Plan> Result = planWithMake(build(In, Request), In, Given);
    // Kbuild also compiles tools for the host, which have no options.
    auto Has = [](const Invocation &Command, auto Test) {
      return any_of(Command.Arguments, Test);
    };
    auto IsKbuilds = [&](const Invocation &Command) {
      return Has(Command, [](StringRef W) {
        return W.starts_with("-DKBUILD_BASENAME");
      });
    };
    if (Result && any_of(Result->Commands, IsKbuilds))
      erase_if(Result->Commands, [&](const Invocation &Command) {
        return !IsKbuilds(Command) &&
               Has(Command, [](StringRef W) { return W.ends_with(".c"); });
      });
    return Result;
  }
  Invocation buildTarget(const Folders &In, const BuildRequest &Request,
                         StringRef, unsigned Jobs) const override {
    return keepGoing(build(In, Request), Jobs);
  }

private:
  static bool isConfigGoal(StringRef Word) {
    return Word.ends_with("config") && !Word.contains('=');
  }

  bool hasGoal(StringRef Goal) const {
    return any_of(ArrayRef<StringRef>{"Makefile", "scripts/kconfig/Makefile"},
                  [&](StringRef Name) {
                    std::string Text =
                        readFile(Given.Source + "/" + Name).value_or("");
                    SmallVector<StringRef> Pieces;
                    SplitString(Text, Pieces, " \t\n:");
                    return is_contained(Pieces, Goal);
                  });
  }

  StringRef completingGoal() const {
    return hasGoal("olddefconfig") ? "olddefconfig" : "oldconfig";
  }

  Invocation make(const Folders &In, StringRef Goal) const {
    Invocation Step{In.Build, {"make"}};
    copy_if(Given.Arguments, std::back_inserter(Step.Arguments),
            std::not_fn(isConfigGoal));
    if (!Goal.empty())
      Step.Arguments.push_back(Goal.str());
    return Step;
  }
};

} // namespace

std::unique_ptr<BuildSystem> createKconfig(SystemOptions Given) {
  return std::make_unique<KconfigMake>(std::move(Given));
}

std::string findKconfig(StringRef Folder) {
  for (StringRef Name : {"Kconfig", "Config.in", "src/Kconfig"})
    if (std::string Path = (Folder + "/" + Name).str();
        sys::fs::is_regular_file(Path))
      return Path;
  return "";
}

} // namespace reconfigure::build
