#include "Options/OptionTable.h"
#include "reconfigure/Model/TextFile.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {

std::string spellOption(StringRef Name) {
  return (Name.size() == 1 ? "-" : "--") + Name.str();
}

std::string Argument::str() const {
  std::string Text = Origin.empty() ? spellOption(Name) : Origin + ": " + Name;
  if (Value)
    Text += (!Origin.empty() ? ": " : Name.size() == 1 ? " " : "=") + *Value;
  return Text;
}

static const OptionInfo *findOption(StringRef Name) {
  Name = Name == "output"     ? "o"
         : Name == "database" ? "p"
         : Name == "jobs"     ? "j"
                              : Name;
  for (const OptionGroup &Group : optionTable())
    for (const OptionInfo &Option : Group.Members)
      if (Option.Name == Name)
        return &Option;
  return nullptr;
}

static Error unknownOption(const Argument &Arg) {
  StringRef Nearest;
  unsigned Distance = 3;
  for (const OptionGroup &Group : optionTable())
    for (const OptionInfo &Option : Group.Members)
      if (unsigned D = Option.Name.edit_distance_insensitive(Arg.Name);
          D < Distance && D < Option.Name.size())
        std::tie(Nearest, Distance) = std::pair(Option.Name, D);
  auto Quote = [&](StringRef Name) {
    return "'" + (Arg.Origin.empty() ? spellOption(Name) : Name.str()) + "'";
  };
  return createStringError((Arg.Origin.empty() ? "" : Arg.Origin + ": ") +
                           "unknown option " + Quote(Arg.Name) +
                           (Nearest.empty()
                                ? "; see --help"
                                : "; did you mean " + Quote(Nearest) + "?"));
}

Error applyArgument(Options &Opts, const Argument &Written, StringRef Folder) {
  const OptionInfo *Option = findOption(Written.Name);
  if (!Option)
    return unknownOption(Written);
  auto Fail = [&](const Twine &Cause) {
    return createStringError(Written.str() + ": " + Cause);
  };

  Argument Arg = Written;
  if (Option->Meta.empty()) {
    Arg.Value = StringRef(Arg.Value.value_or("true")).lower();
    if (Arg.Value != "true" && Arg.Value != "false")
      return Fail("expected true or false");
  } else if (Option->Traits & OptionInfo::OptionalValue) {
    Arg.Value = Arg.Value.value_or("");
  } else if (Arg.Value.value_or("").empty()) {
    return Fail("expected " + Option->Meta);
  }
  bool IsPath = (Option->Traits & OptionInfo::Path) && Arg.Value != "-";
  // No shell has expanded it, in a settings file or after an equals sign.
  if (StringRef Path = *Arg.Value;
      IsPath && (Path == "~" || Path.starts_with("~/"))) {
    SmallString<256> Home;
    if (!sys::path::home_directory(Home))
      return Fail("'~' cannot be expanded, as there is no home folder");
    Arg.Value = (Home + Path.drop_front()).str();
  }
  if (IsPath && !Folder.empty())
    Arg.Value = absolutePath(*Arg.Value, Folder);
  if (Error E = Option->Apply(Opts, Arg))
    return Fail(toString(std::move(E)));
  if (Option->Traits & OptionInfo::Decisive)
    Opts.Decisive.push_back(
        {Arg.Name, IsPath ? absolutePath(*Arg.Value) : Arg.Value, Arg.Origin});
  return Error::success();
}

/// Goes on after an error, so that a later --report is still honoured.
static Error applyAll(Options &Opts, ArrayRef<Argument> Args,
                      StringRef Folder) {
  Error All = Error::success();
  for (const Argument &Arg : Args)
    All = joinErrors(std::move(All), applyArgument(Opts, Arg, Folder));
  return All;
}

static Error applySettings(Options &Opts, const Options &Given,
                           StringRef Near) {
  if (Given.NoSettings || Given.Help || Given.Version)
    return Error::success();
  if (Near.empty())
    Near = Given.Project.empty() ? Given.Database : Given.Project;
  std::string Path =
      Given.Settings.empty() ? findSettings(Near) : Given.Settings;
  if (Path.empty())
    return Error::success();
  Opts.Settings = Path;
  auto Args = readSettings(Path);
  if (!Args)
    return Args.takeError();
  return applyAll(Opts, *Args, sys::path::parent_path(absolutePath(Path)));
}

Error applyArguments(Options &Opts, ArrayRef<Argument> Args, StringRef Near) {
  // The arguments say which settings to read, and then override them.
  Options Given;
  consumeError(applyAll(Given, Args, ""));
  Error Settings = applySettings(Opts, Given, Near);
  return joinErrors(std::move(Settings), applyAll(Opts, Args, ""));
}

/// Whether \p Args say what to do, but not to what, and neither do the
/// settings.
static bool impliesProject(ArrayRef<Argument> Args) {
  Options Given;
  consumeError(applyArguments(Given, Args, ""));
  return !Given.isProject() && (Given.What != Task::Rewrite || Given.Build);
}

Error parseCommandLine(Options &Opts, ArrayRef<const char *> Words,
                       ArrayRef<Argument> Earlier, StringRef Near) {
  std::vector<Argument> Args = Earlier;
  Error Misplaced = Error::success();
  while (!Words.empty()) {
    StringRef Word = Words.front(), Written = Word;
    Words = Words.drop_front();
    if (Word == "--") {
      Opts.CompilerFlags.assign(Words.begin(), Words.end());
      break;
    }
    if (Word.size() < 2 || !Word.consume_front("-")) {
      Opts.Sources.push_back(Word.str());
      continue;
    }
    bool Long = Word.consume_front("-");
    auto [Name, Value] = Word.split('=');
    Argument Arg{Name == "h" ? "help" : Name.str(), std::nullopt, ""};
    if (Name.size() < Word.size())
      Arg.Value = Value.str();
    const OptionInfo *Option = findOption(Arg.Name);
    if (!Option && !Long) {
      if (Word.starts_with("j") && all_of(Word.drop_front(), isDigit)) {
        Args.push_back({"j", Word.drop_front().str(), ""});
        continue;
      }
      Misplaced =
          joinErrors(std::move(Misplaced),
                     createStringError("unknown option '" + Written +
                                       "'; compiler flags go after '--'"));
      continue;
    }
    if (Option && !Arg.Value && !Option->Meta.empty() &&
        !(Option->Traits & OptionInfo::OptionalValue) && !Words.empty() &&
        !StringRef(Words.front()).starts_with("--")) {
      Arg.Value = Words.front();
      Words = Words.drop_front();
    }
    Args.push_back(std::move(Arg));
  }
  if (Near.empty() && !Opts.Sources.empty())
    Near = Opts.Sources[0];
  if (Opts.Sources.empty() && impliesProject(Args))
    Args.push_back({"project", ".", ""});
  return joinErrors(std::move(Misplaced), applyArguments(Opts, Args, Near));
}

} // namespace reconfigure
