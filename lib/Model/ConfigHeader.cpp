#include "reconfigure/Model/ConfigHeader.h"
#include "Directives.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"

using namespace llvm;

namespace reconfigure {
namespace {

/// All that the header says about one macro.
struct Setting {
  /// Its unconditional directives, commented or not.
  SmallVector<const Directive *, 2> Lines;
  bool Derived = false;

  const Directive *definition() const {
    for (const Directive *D : reverse(Lines))
      if (!D->Commented)
        return D->Keyword == "define" ? D : nullptr;
    return nullptr;
  }
};

using Settings = MapVector<StringRef, Setting>;

/// The macro of `#ifndef X`, `#if !defined(X)` or `#if !defined(X) || ...`.
StringRef testedAbsent(const Directive &D) {
  if (D.Keyword == "ifndef")
    return D.Name;
  StringRef Test = D.Rest;
  if (D.Keyword != "if" || !D.Name.empty() || !Test.consume_front("!"))
    return "";
  Test = Test.ltrim();
  if (!Test.consume_front("defined"))
    return "";
  Test = Test.split("||").first.trim(" \t()");
  return isIdentifier(Test) ? Test : "";
}

/// For each live directive that opens a conditional, the one that closes it.
Expected<std::vector<size_t>> matchConditionals(const TextFile &File,
                                                ArrayRef<Directive> All) {
  std::vector<size_t> Closer(All.size()), Open;
  for (auto [I, D] : enumerate(All)) {
    if (D.opens()) {
      Open.push_back(I);
    } else if (D.Keyword == "endif") {
      if (Open.empty())
        return File.error(D.Line, "#endif without #if");
      Closer[Open.back()] = I;
      Open.pop_back();
    }
  }
  if (!Open.empty())
    return File.error(All[Open.back()].Line, "unterminated conditional");
  return Closer;
}

Expected<Settings> collect(const TextFile &File, ArrayRef<Directive> All) {
  auto Closer = matchConditionals(File, All);
  if (!Closer)
    return Closer.takeError();
  Settings Result;
  size_t ConditionalUntil = 0;
  bool First = true;
  for (size_t I = 0; I < All.size(); ++I) {
    const Directive &D = All[I];
    bool Conditional = I < ConditionalUntil;
    if (D.sets() && isIdentifier(D.Name)) {
      if (!Conditional)
        Result[D.Name].Lines.push_back(&D);
      else if (!D.Commented)
        Result[D.Name].Derived = true;
      First = First && D.Commented;
    }
    if (!D.opens() || Conditional)
      continue;
    size_t End = (*Closer)[I];
    const Directive &Next = All[I + 1];
    bool Defaults = Next.Keyword == "define" && !Next.Commented &&
                    Next.Name == testedAbsent(D);
    // Some guards are defined at their end.
    bool Guards = First && !testedAbsent(D).empty() &&
                  (Defaults ? End > I + 2
                            : End + 1 == All.size() &&
                                  All[End - 1].Name == testedAbsent(D));
    if (Guards)
      Result[testedAbsent(D)].Derived = true;
    else if (!Defaults || End != I + 2)
      ConditionalUntil = End;
    First = false;
  }
  return Result;
}

/// 1 for `#define X`.
std::optional<int64_t> valueOf(const Directive &D) {
  int64_t Value = 1;
  if (D.FunctionLike ||
      (!D.Rest.empty() &&
       StringRef(D.Rest).trim("() \t").rtrim("uUlL").getAsInteger(0, Value)))
    return std::nullopt;
  return Value;
}

/// Whether a macro of this name can be a switch, though its value is 0 or 1.
bool namesSwitch(StringRef Name) {
  static const StringSet<> Keywords = {
      "const", "inline", "restrict", "volatile", "signed",
      "vfork", "malloc", "realloc",  "typeof",   "mode_t"};
  static const StringSet<> Numbers = {"VERSION",  "MAJOR", "MINOR",
                                      "MICRO",    "PATCH", "PATCHLEVEL",
                                      "REVISION", "MIN",   "MAX"};
  bool Tests = Name.starts_with("HAVE_");
  return !Name.starts_with("_") && !Keywords.contains(Name) &&
         !Name.ends_with("_t") && !Name.starts_with("PACKAGE") &&
         !Name.contains("SIZEOF_") &&
         (Tests || !Numbers.contains(Name.substr(Name.rfind('_') + 1)));
}

/// Whether its 0 or 1 is one of many values: `#define MEM_ALIGNMENT 1U`.
bool isQuantity(const Directive &D) {
  static const StringSet<> Nouns = {"ALIGNMENT", "COUNT", "DEPTH",
                                    "LEN",       "PRIO",  "SIZE"};
  StringRef Name = D.Name;
  auto Says = [&](StringRef Word) {
    return is_contained(split(Name, '_'), Word);
  };
  return StringRef(D.Rest).find_first_of("uUlL") != StringRef::npos ||
         (!D.Rest.empty() &&
          none_of(ArrayRef<StringRef>{"HAVE", "HAS", "USE", "ENABLE", "DISABLE",
                                      "NO", "WITH"},
                  Says) &&
          (Says("NUM") || Nouns.contains(Name.rsplit('_').second)));
}

bool isSwitch(StringRef Name, const Setting &S) {
  unsigned Definitions = 0;
  for (const Directive *D : S.Lines) {
    if (D->Keyword != "define")
      continue;
    Definitions += !D->Commented;
    if (std::optional<int64_t> V = valueOf(*D);
        !V || *V < 0 || *V > 1 || isQuantity(*D))
      return false;
  }
  return !S.Derived && !S.Lines.empty() && Definitions <= 1 &&
         namesSwitch(Name);
}

/// Whether the header turns switches off by 0 alone. Only then does
/// `#define X 1` mean that X is always defined.
bool usesZeroForOff(const Settings &All) {
  bool Zero = false;
  for (const auto &[Name, S] : All) {
    if (!isSwitch(Name, S))
      continue;
    if (!S.definition())
      return false;
    Zero |= valueOf(*S.definition()) == 0;
  }
  return Zero;
}

} // namespace

Expected<ConfigHeader> parseConfigHeader(const TextFile &File,
                                         const Selection &Selected) {
  std::vector<Directive> Directives = findDirectives(File.Text);
  auto All = collect(File, Directives);
  if (!All)
    return All.takeError();
  bool ZeroForOff = usesZeroForOff(*All);

  ConfigHeader Header;
  std::string Blanked = File.Text;
  std::map<size_t, std::string> Insertions;
  for (const auto &[Name, S] : *All) {
    const Directive *Definition = S.definition();
    std::optional<int64_t> Value = Definition ? valueOf(*Definition) : 0;
    if (Value && !S.Derived)
      Header.Values.emplace(Name, *Value);
    const Feature *Named = Selected.named(Name);
    if (!Named && !(Selected.wants(Name) && isSwitch(Name, S)))
      continue;
    if (Named && Named->Boolean && Definition && (!Value || *Value > 1))
      return File.error(Definition->Line,
                        "'" + Name +
                            "' is no switch here; give an integer as "
                            "--feature=" +
                            Name + "=LO..HI");
    Header.Features.push_back(Named ? *Named : Feature{Name.str()});
    for (const Directive *D : S.Lines)
      blank(Blanked, *D);
    if (!Definition || Definition->Rest.empty() ||
        !Header.Features.back().Boolean || (Value != 0 && !ZeroForOff))
      continue;
    Header.ZeroWhenOff.push_back(Name.str());
    // The #line takes the directive's place, and so names the line after it.
    Insertions[Definition->Begin] =
        ("#ifndef " + Name + "\n#define " + Name + " 0\n#endif\n#line " +
         Twine(Definition->Line + 1))
            .str();
  }

  size_t Copied = 0;
  for (const auto &[At, Text] : Insertions) {
    Header.Text.append(Blanked, Copied, At - Copied).append(Text);
    Copied = At;
  }
  Header.Text.append(Blanked, Copied);
  return Header;
}

} // namespace reconfigure
