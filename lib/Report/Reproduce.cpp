//===- Reproduce.cpp - How to build a finding's witness -------------------===//
//
//   when TLS && !NET; reproduce with -DTLS and #undef NET in config.h
//
// If the build's own configuration is known, only what differs from it is
// listed.
//
//===----------------------------------------------------------------------===//

#include "reconfigure/Report/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {

/// \p Word as a shell takes it literally.
static std::string quotedForShell(StringRef Word) {
  if (all_of(Word,
             [](char C) { return isAlnum(C) || StringRef("_=-").contains(C); }))
    return Word.str();
  return "'" + Word.str() + "'";
}

/// What the macro \p Name is in \p Witness. None if it is undefined.
static std::optional<std::string> macroValue(const FeatureModel &Model,
                                             const Configuration &Witness,
                                             StringRef Name) {
  int64_t Value = Witness.find(Name)->second;
  if (auto It = Model.Inactive.find(Name);
      It != Model.Inactive.end() && It->second.When.holds(Witness))
    return It->second.Zero ? std::optional<std::string>("0") : std::nullopt;
  FeatureModel::Spelling Spelled = Model.spelling(Name);
  // The flag for a default is clearer than the absence of a flag.
  if (Spelled.UndefinedAt == Value && Value == 0)
    return std::nullopt;
  return Spelled.Empty && Value ? "" : itostr(Value);
}

static bool isAsInBuild(const FeatureModel &Model, StringRef Name,
                        int64_t Value) {
  if (!Model.Build)
    return false;
  auto It = Model.Build->find(Name);
  return It != Model.Build->end() ? It->second == Value
                                  : Model.lookup(Name).Boolean && !Value;
}

/// Empty if there is nothing to say.
static std::string describeWitness(const Finding &F,
                                   const FeatureModel &Model) {
  // In a long witness, the features that are merely off would hide the others.
  constexpr size_t MaxListed = 8, MaxChanges = 16;
  std::set<std::string> Named = F.Condition.names();
  std::vector<std::string> On, Off;
  std::map<StringRef, std::vector<std::string>> Edits;
  size_t Changes = 0;
  bool Omitted = false;
  for (const auto &[Name, Value] : F.Witness) {
    if (isAsInBuild(Model, Name, Value))
      continue;
    std::optional<std::string> Macro = macroValue(Model, F.Witness, Name);
    bool Boolean = Model.lookup(Name).Boolean,
         IsOn = Macro && (Value || !Boolean);
    Changes += IsOn || Model.Build;
    std::string Flag = quotedForShell(
        !Macro ? "-U" + Name
               : "-D" + Name + (Boolean && Macro == "1" ? "" : "=" + *Macro));
    if (auto It = Model.Spellings.find(Name);
        It != Model.Spellings.end() && !It->second.Header.empty())
      Edits[sys::path::filename(It->second.Header)].push_back(
          Macro ? StringRef("#define " + Name + " " + *Macro).rtrim().str()
                : "#undef " + Name);
    else if (IsOn)
      On.push_back(Flag);
    else if (Model.Build || F.Witness.size() <= MaxListed ||
             Named.contains(Name))
      Off.push_back(Flag);
    else
      Omitted = true;
  }
  // Part of a witness might not reproduce anything.
  if (Changes > MaxChanges)
    return "--witnesses=FOLDER writes a configuration to try";
  append_range(On, Off);
  if (Omitted)
    On.push_back(On.empty() ? "all features off" : "and the others off");

  std::vector<std::string> Steps;
  if (!On.empty())
    Steps.push_back(join(On, " "));
  for (const auto &[Header, Lines] : Edits)
    Steps.push_back(join(Lines, ", ") + " in " + Header.str());
  if (Steps.empty())
    return Model.Build && F.Confirmed && !F.Condition.isTrue()
               ? "the build has it as it is"
               : "";
  return (F.Confirmed ? "reproduce with " : "tried ") + join(Steps, " and ");
}

std::string describeCondition(const Finding &F, const FeatureModel &Model) {
  std::string Text = F.Condition.isTrue()
                         ? (F.Exact ? "in every configuration"
                                    : "in every configuration that was tried")
                         : (F.Exact          ? "when "
                            : F.Test.empty() ? "at least when "
                                             : "by a sample of runs, when ") +
                               F.Condition.str();
  // With no budget left to widen it, such a condition is little but the
  // witness.
  constexpr size_t MostNames = 40;
  if (size_t Names = F.Condition.names().size(); !F.Exact && Names > MostNames)
    Text = "at least under a condition on " + std::to_string(Names) +
           " features, which is in the --report";
  std::string Witness = F.Reproduce.empty() ? describeWitness(F, Model)
                                            : "reproduce with: " + F.Reproduce;
  return Witness.empty() ? Text : Text + "; " + Witness;
}

} // namespace reconfigure
