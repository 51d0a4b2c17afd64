#include "reconfigure/Model/Selection.h"
#include "reconfigure/Model/TextFile.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure {

static bool matchesAny(ArrayRef<GlobPattern> Globs, StringRef Name) {
  return any_of(Globs, [&](const GlobPattern &G) { return G.match(Name); });
}

static Error addGlob(StringRef Text, std::deque<std::string> &Storage,
                     std::vector<GlobPattern> &Globs) {
  if (Text.contains(','))
    return createStringError("give one name each time, without commas");
  if (Text.empty() || isDigit(Text.front()) ||
      !all_of(Text,
              [](char C) {
                return isAlnum(C) || StringRef("_*?[]!^-").contains(C);
              }) ||
      (!isIdentifier(Text) && Text.find_first_of("*?[") == StringRef::npos))
    return createStringError("'" + Text + "' is no macro name or glob");
  auto Glob = GlobPattern::create(Storage.emplace_back(Text));
  if (!Glob)
    return Glob.takeError();
  Globs.push_back(std::move(*Glob));
  return Error::success();
}

Error Selection::addFeature(StringRef Text) {
  auto [Name, Range] = Text.split('=');
  bool Integer = Name.size() < Text.size();
  Name = Name.trim();
  if (!Integer && !isIdentifier(Name))
    return addGlob(Name, GlobText, Globs);
  if (!isIdentifier(Name) || Name == "defined")
    return createStringError("'" + Name + "' is no macro name");

  Feature New{Name.str(), !Integer};
  auto [Low, High] = Range.split("..");
  if (Integer && (Low.trim().getAsInteger(10, New.Low) ||
                  High.trim().getAsInteger(10, New.High)))
    return createStringError("expected a range of integers, as in " + Name +
                             "=0..3");
  if (New.Low > New.High)
    return createStringError("the range is empty");
  const Feature &Old = Named.emplace(New.Name, New).first->second;
  if (std::tie(Old.Boolean, Old.Low, Old.High) !=
      std::tie(New.Boolean, New.Low, New.High))
    return createStringError("'" + Name + "' was given with other values");
  return Error::success();
}

Error Selection::addFixed(StringRef Glob) {
  return addGlob(Glob.trim(), FixedText, Fixed);
}

bool Selection::fixes(StringRef Name) const { return matchesAny(Fixed, Name); }

bool Selection::wants(StringRef Name) const {
  return !fixes(Name) &&
         (!restricts() || Named.count(Name) || matchesAny(Globs, Name));
}

const Feature *Selection::named(StringRef Name) const {
  auto It = Named.find(Name);
  return It == Named.end() || fixes(Name) ? nullptr : &It->second;
}

Family Selection::family() const {
  Family F;
  for (const auto &Entry : Named)
    if (!fixes(Entry.first))
      F.Model.Features.insert(Entry);
  F.FeatureGlobs = Globs;
  F.FixedGlobs = Fixed;
  F.Discover = !restricts();
  return F;
}

Expected<Configuration> parseConfiguration(StringRef Text) {
  Configuration Config;
  for (StringRef Item : split(Text, ',')) {
    if (Item.trim().empty())
      continue;
    auto [Name, Written] = Item.split('=');
    int64_t Value = 1;
    if (!isIdentifier(Name.trim()) ||
        (Name.size() < Item.size() && Written.trim().getAsInteger(10, Value)))
      return createStringError("'" + Item + "' is not NAME or NAME=INTEGER");
    if (Config.emplace(Name.trim(), Value).first->second != Value)
      return createStringError("'" + Name.trim() + "' has two values");
  }
  return Config;
}

} // namespace reconfigure
