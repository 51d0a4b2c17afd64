#include "Project/Names.h"
#include "reconfigure/Regions/Regions.h"

using namespace llvm;

namespace reconfigure {

Expected<std::optional<Formula>> NameResolver::resolve(StringRef Name,
                                                       bool InModel) {
  if (Model.Features.count(Name))
    return Formula::name(Name);
  if (auto It = V.BuildValues.find(Name); It != V.BuildValues.end())
    return Formula::number(It->second);
  bool Fixed = V.Selected.fixes(Name), Wanted = V.Selected.wants(Name);
  if (InModel && !Fixed && !Wanted)
    return std::nullopt;
  // A model's name may be that of a variable, say.
  if (InModel && !Fixed && V.Sources && V.Sources->isNoMacro(Name))
    return std::nullopt;
  if (!Build) {
    Command Cmd = P.Units.front().Cmd;
    for (const std::string &Header : V.ConfigHeaders)
      Cmd.Flags.insert(Cmd.Flags.end(), {"-include", Header});
    if (Error E = BuildMacros::read(Cmd).moveInto(Build))
      return E;
  }
  // A model lists features, where a condition only mentions names.
  bool Guessed = !InModel && !V.Selected.restricts();
  if (Fixed || Build->hasValue(Name) || (Guessed && isPlatformName(Name))) {
    std::optional<int64_t> Value = Build->value(Name);
    // A model has a string's variable for whether it is set.
    if (Value || InModel)
      return Formula::number(Value.value_or(1));
    return createStringError("'" + Name +
                             "' is fixed, and the build's value of it is no "
                             "integer that an #if could test");
  }
  if (!Wanted)
    return std::nullopt;
  Model.Features.emplace(Name, Feature{Name.str()});
  Implicit.emplace(Name);
  if (Guessed)
    V.Fam.Guessed.emplace(Name);
  return Formula::name(Name);
}

Expected<Formula> NameResolver::adopt(const Formula &Written) {
  StringMap<Formula> Meanings;
  for (const std::string &Name : Written.names()) {
    std::optional<Formula> Meaning;
    if (Error E = resolve(Name, /*InModel=*/false).moveInto(Meaning))
      return E;
    if (!Meaning)
      return createStringError("'" + Name +
                               "' is no feature; add --feature=" + Name);
    Meanings[Name] = *Meaning;
  }
  Formula Result =
      Written.substitute([&](StringRef Name) { return Meanings[Name]; });
  if (Error E = checkComparisons(Result))
    return E;
  return Result;
}

Expected<std::optional<Formula>> NameResolver::inModel(StringRef Name) {
  // kconfigreader leaves out the prefix.
  std::string Prefixed = "CONFIG_" + Name.str();
  if (!V.BuildValues.count(Prefixed))
    if (auto Meaning = resolve(Name, /*InModel=*/true); !Meaning || *Meaning)
      return Meaning;
  return resolve(Prefixed, /*InModel=*/true);
}

Error NameResolver::checkComparisons(const Formula &F) const {
  ArrayRef<Formula> Operands = F.operands();
  if (F.kind() >= Formula::Equal && F.kind() <= Formula::GreaterEqual)
    for (unsigned Side : {0, 1})
      if (const Formula &A = Operands[Side], &B = Operands[1 - Side];
          A.kind() == Formula::Name && Implicit.contains(A.name()) &&
          B.kind() == Formula::Number && (B.value() < 0 || B.value() > 1))
        return createStringError("'" + A.name() +
                                 "' is 0 or 1, but is compared with " +
                                 Twine(B.value()) +
                                 "; give its range as "
                                 "--feature=" +
                                 A.name() + "=LO..HI");
  for (const Formula &Operand : Operands)
    if (Error E = checkComparisons(Operand))
      return E;
  return Error::success();
}

Error checkGuessedFeatures(const Project &P, const Variability &V) {
  std::map<StringRef, StringRef> Fixed;
  for (const Unit &U : P.Units)
    for (const MacroInfo &M : U.Result.Macros)
      if (!M.Varies && V.Fam.Guessed.contains(M.Name))
        Fixed.emplace(M.Name, M.Reason);
  for (const Unit &U : P.Units)
    for (const MacroInfo &M : U.Result.Macros)
      if (M.Varies && !M.FirstTest.File.empty())
        Fixed.erase(M.Name);
  if (Fixed.empty())
    return Error::success();
  auto [Name, Reason] = *Fixed.begin();
  return createStringError("a condition names '" + Name +
                           "', which is fixed: " + Reason +
                           "; write its value, or add --feature=" + Name);
}

} // namespace reconfigure
