//===- Meson.cpp - Meson, which lists its options as JSON -----------------===//

#include "Host/Disk.h"
#include "Host/Shell.h"
#include "Systems/Ninja.h"
#include "Systems/Tests.h"
#include "reconfigure/Model/TextFile.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/JSON.h"

using namespace llvm;

namespace reconfigure::build {
namespace {

Expected<json::Value> readMesonInfo(StringRef Folder, StringRef Name) {
  std::string Path = (Folder + "/meson-info/" + Name).str();
  Expected<json::Value> Value = json::parse(readFile(Path).value_or(""));
  if (!Value)
    return createStringError("cannot read '" + Path +
                             "': " + toString(Value.takeError()));
  return Value;
}

BuildOption mesonOption(const json::Object &Entry) {
  BuildOption Option{Entry.getString("name").value_or("?").str(),
                     BuildOption::Text};
  if (std::optional<bool> On = Entry.getBoolean("value"))
    return {Option.Name, BuildOption::Switch, {"false", "true"}, *On};
  const json::Array *Choices = Entry.getArray("choices");
  std::optional<StringRef> Value = Entry.getString("value");
  if (!Choices || !Value)
    return Option;
  for (const json::Value &Choice : *Choices)
    Option.Values.push_back(Choice.getAsString().value_or("").str());
  if (Option.Values == Words{"enabled", "disabled", "auto"})
    return {Option.Name,
            BuildOption::Switch,
            {"disabled", "enabled"},
            Value != "disabled",
            Value == "auto" ? BuildOption::Guessed : BuildOption::ByValue};
  Option.What = BuildOption::Choice;
  Option.Start = find(Option.Values, *Value) - Option.Values.begin();
  if (Option.Start == Option.Values.size())
    Option.Values.push_back(Value->str());
  return Option;
}

class Meson : public BuildSystem {
public:
  using BuildSystem::BuildSystem;

  Error checkPrograms() const override {
    return joinErrors(requireProgram("meson", "meson"),
                      requireProgram("ninja", "ninja-build"));
  }
  bool buildsInPlace() const override { return false; }
  bool isScript(StringRef Name) const override {
    return Name.contains("meson") || Name.ends_with(".h.in");
  }

  std::vector<Invocation>
  configure(const Folders &In, const BuildRequest &Request) const override {
    Invocation Step{"", {"meson", "setup", In.Build, In.Source}};
    append_range(Step.Arguments, Given.Arguments);
    append_range(Step.Arguments, arguments(Request));
    return {Step};
  }

  Words arguments(const BuildRequest &Request) const override {
    Words Result;
    for (const auto &[Option, Value] : Request.Options)
      Result.push_back("-D" + Option + "=" + Value);
    if (Words Flags = compilerFlags(Request); !Flags.empty()) {
      std::string Own;
      for (StringRef Argument : Given.Arguments)
        if (Argument.consume_front("-Dc_args="))
          Own = Argument.str() + " ";
      Result.push_back("-Dc_args=" + Own + join(Flags, " "));
    }
    if (!Request.Sanitizers.empty())
      Result.push_back("-Dc_link_args=" + join(Request.Sanitizers, " "));
    return Result;
  }

  Invocation build(const Folders &In, const BuildRequest &) const override {
    return {"", {"meson", "compile", "-C", In.Build}};
  }
  Invocation test(const Folders &In, const BuildRequest &) const override {
    return {"", {"meson", "test", "-C", In.Build}};
  }

  Error adapt(Invocation &Step, const Folders &, StringRef) const override {
    if (none_of(Given.Arguments, [](StringRef Argument) {
          return Argument.contains("wrap-mode") ||
                 Argument.contains("wrap_mode");
        }))
      Step.Arguments.push_back("--wrap-mode=nodownload");
    return Error::success();
  }

  Expected<std::vector<BuildOption>> options(const Folders &In) const override {
    auto Listed = readMesonInfo(In.Build, "intro-buildoptions.json");
    if (!Listed)
      return Listed.takeError();
    std::vector<BuildOption> Options;
    if (const json::Array *Entries = Listed->getAsArray())
      for (const json::Value &Entry : *Entries)
        if (const json::Object *Fields = Entry.getAsObject();
            Fields && Fields->getString("section") == "user")
          Options.push_back(mesonOption(*Fields));
    return Options;
  }

  Expected<Plan> plan(const Folders &In, const BuildRequest &,
                      StringRef Memory) const override {
    if (!Given.Tests)
      return planWithNinja(In, Memory, Given.Seconds);
    Expected<json::Value> Tests = readMesonInfo(In.Build, "intro-tests.json");
    if (!Tests)
      return Tests.takeError();
    Expected<Plan> Result = planWithNinja(In, Memory, Given.Seconds,
                                          {"all", MesonTestPrograms.str()});
    if (Result)
      Result->Tests = listMesonTests(In, *Tests);
    return Result;
  }
  Invocation buildTarget(const Folders &In, const BuildRequest &,
                         StringRef Target, unsigned Jobs) const override {
    return buildWithNinja(In, Target, Jobs);
  }
};

} // namespace

std::unique_ptr<BuildSystem> createMeson(SystemOptions Given) {
  return std::make_unique<Meson>(std::move(Given));
}

std::optional<SystemOptions> readMesonFolder(StringRef Folder) {
  auto Info = expectedToOptional(readMesonInfo(Folder, "meson-info.json"));
  const json::Object *Fields = Info ? Info->getAsObject() : nullptr;
  const json::Object *Paths =
      Fields ? Fields->getObject("directories") : nullptr;
  if (!Paths || !Paths->getString("source"))
    return std::nullopt;
  SystemOptions Given{realPath(*Paths->getString("source"))};
  // `name = value`, for the options and then for the machine files.
  std::string Text =
      readFile(Folder + "/meson-private/cmd_line.txt").value_or("");
  for (StringRef Line : split(Text, '\n')) {
    auto [Name, Value] = Line.split(" = ");
    if (Name == "cross_file" || Name == "native_file") {
      SmallVector<StringRef> Pieces;
      Value.split(Pieces, '\'');
      for (size_t I = 1; I < Pieces.size(); I += 2)
        Given.Arguments.push_back(
            ("--" + Name.split('_').first + "-file=" + Pieces[I]).str());
    } else if (Name.size() < Line.size()) {
      Given.Arguments.push_back(("-D" + Name + "=" + Value).str());
    }
  }
  return Given;
}

} // namespace reconfigure::build
