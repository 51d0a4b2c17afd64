//===- LinkCheck.cpp - The settings in which a target does not link -------===//

#include "Link/LinkCheck.h"
#include "reconfigure/Logic/Cond.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure::build {
namespace {

/// Many targets link the same library, and so ask the same of it.
class Answers {
public:
  explicit Answers(Solver &S) : S(S) {}

  bool possible(const Formula &F) {
    if (F.isFalse())
      return false;
    constexpr uint64_t MaxKey = 2000;
    if (F.size() > MaxKey)
      return S.satisfiable(F);
    auto [It, New] = Known.try_emplace(F.str());
    if (New)
      It->second = S.satisfiable(F);
    return It->second;
  }

  Solver &S;
  /// How often following the linker has taken too many nodes.
  unsigned Exhaustions = 0;

private:
  StringMap<bool> Known;
};

class TargetCheck {
public:
  TargetCheck(const Translation &Build, size_t Index, ArrayRef<UnitNames> Units,
              OutsideLibraries &Outside, Answers &Ask)
      : Target(Build.Targets[Index]), Index(Index), Units(Units),
        Outside(Outside), Ask(Ask), Line(linkLineOf(Build, Target)),
        Options(Target.linkerOptions()) {}

  void run(std::vector<LinkError> &Errors) {
    indexNames();
    for (const auto &[Spelling, N] : Names) {
      if (mustResolve())
        suspectUndefined(Spelling, N);
      suspectDoubled(Spelling, N);
    }
    if (Suspects.empty())
      return;
    bool Followed = followLinker();
    for (const Suspect &Each : Suspects)
      report(Each, Followed, Errors);
  }

private:
  static constexpr size_t NoMember = ~size_t(0);

  /// A use or a definition. Its condition leaves out that of its member.
  struct Site {
    size_t Member;
    Formula When;
    Place Where;
    bool Weak = false;
  };
  struct Name {
    std::vector<Site> Uses, Definitions;
  };
  /// A use that may be undefined, or a definition that may be a second one.
  struct Suspect {
    StringRef Spelling;
    const Name *Of;
    const Site *At, *Earlier;
    /// If every member were linked.
    Formula When;
    /// When something outside the project defines the name.
    Formula Supplied;
  };

  bool has(StringRef Option) const { return is_contained(Options, Option); }

  /// The values of an option such as --wrap=malloc.
  std::set<std::string> valuesOf(StringRef Option) const {
    std::set<std::string> Values;
    for (auto [I, Text] : enumerate(Options))
      if (StringRef Word = Text; Word.consume_front(Option)) {
        if (Word.consume_front("="))
          Values.insert(Word.split('=').first.str());
        else if (Word.empty() && I + 1 < Options.size())
          Values.insert(StringRef(Options[I + 1]).split('=').first.str());
      }
    return Values;
  }

  /// When the link line has --wrap for \p Spelling.
  Formula wraps(StringRef Spelling) const {
    Formula When = Formula::truth(false);
    if (!Wrapped.contains(Spelling.str()))
      return When;
    for (const TargetInput &Input : Target.Inputs)
      if (Input.What == TargetInput::Flag &&
          any_of(BuiltTarget{.Inputs = {Input}}.linkerOptions(),
                 [&](StringRef Option) {
                   return Option == Spelling ||
                          Option == ("--wrap=" + Spelling).str();
                 }))
        When = When || Input.When;
    return When;
  }

  bool mustResolve() const {
    return Target.What == Product::Program || has("--no-undefined") ||
           has("defs") || has("-zdefs");
  }

  void addUse(size_t Member, const Symbol &Sym) {
    Formula When = Sym.Used && !Sym.Weak;
    auto Add = [&](const Twine &Spelling, const Formula &Under) {
      if (Formula Both = When && Under; !Both.isFalse())
        Names[Spelling.str()].Uses.push_back({Member, Both, Sym.FirstUse});
    };
    StringRef Real = Sym.Name;
    if (Line.Members[Member].What == LinkMember::InSharedLibrary) {
      // Only a program's link looks into its shared libraries.
      if (Target.What == Product::Program && !Line.Members[Member].Optional &&
          !has("--allow-shlib-undefined") && !Real.starts_with("__real_"))
        Add(Real, {});
      return;
    }
    // A unit's references to its own definitions are not wrapped.
    Formula Turned = Real.consume_front("__real_") || Sym.Definitions.empty()
                         ? wraps(Real)
                         : Formula::truth(false);
    Add(Sym.Name, !Turned);
    Add(Real == Sym.Name ? "__wrap_" + Sym.Name : Real.str(), Turned);
  }

  void indexNames() {
    Wrapped = valuesOf("--wrap");
    Assigned = valuesOf("--defsym");
    std::vector<Formula> Unbuilt;
    for (auto [Member, Own] : enumerate(Line.Members)) {
      const UnitResult *Result = Units[Own.Unit].Result;
      if (!Result) {
        Foreign.push_back(Member);
        continue;
      }
      Unbuilt.push_back(Own.When && (Result->Broken || Result->Uncovered));
      for (const Symbol &Sym : Result->Symbols) {
        addUse(Member, Sym);
        for (const SymbolDefinition &D : Sym.Definitions)
          Names[Sym.Name].Definitions.push_back(
              {Member, D.When, D.Where, D.Weak});
      }
    }
    Compiles = !Formula::make(Formula::Or, std::move(Unbuilt));
    auto Main = Names.find("main");
    if (Target.What == Product::Program && Main != Names.end() &&
        !Main->second.Definitions.empty() && !has("-nostartfiles") &&
        !has("-nostdlib"))
      Main->second.Uses.push_back(
          {NoMember, {}, Main->second.Definitions.front().Where});
  }

  Formula present(const Site &At) const {
    return At.Member == NoMember ? At.When
                                 : Line.Members[At.Member].When && At.When;
  }

  /// Searches the disk, which is too slow to do for each name.
  void findLibraries() {
    Implied = Outside.implied(Target);
    for (const LinkLibrary &Library : Line.Libraries)
      Listed.push_back(&Outside.find(*Library.On, Library.Name));
  }

  /// When something other than the project's C may define \p Spelling.
  Formula supplied(StringRef Spelling, bool InProject) {
    auto Defines = [&](const OutsideLibrary &Library) {
      // A library that could not be read will hardly have the project's names.
      return Library.Names.contains(Spelling) || (!Library.Known && !InProject);
    };
    static constexpr StringLiteral FromLinker[] = {
        "_etext", "etext", "_edata",       "edata",
        "_end",   "end",   "__dso_handle", "_GLOBAL_OFFSET_TABLE_"};
    if (!Implied)
      findLibraries();
    if (Assigned.contains(Spelling.str()) ||
        is_contained(FromLinker, Spelling) ||
        (Spelling.starts_with("__") && !InProject &&
         !Spelling.starts_with("__wrap_") &&
         !Spelling.starts_with("__real_")) ||
        any_of(make_pointee_range(*Implied), Defines))
      return {};
    Formula When = Formula::truth(false);
    for (auto [Library, Contents] : zip_equal(Line.Libraries, Listed))
      if (Defines(*Contents))
        When = When || Library.When;
    for (size_t Member : Foreign)
      if (const Libraries *Text = Units[Line.Members[Member].Unit].Mentions;
          !Text || Text->mentions(Spelling))
        When = When || Line.Members[Member].When;
    return When;
  }

  bool matters(const Formula &When) {
    Formula Made = Target.When && When;
    return Ask.possible(Made) &&
           (Compiles.isTrue() || Ask.S.satisfiable(Made && Compiles));
  }

  void suspectUndefined(StringRef Spelling, const Name &N) {
    std::optional<Formula> Supplied;
    for (const Site &Use : N.Uses) {
      Formula Missing = present(Use);
      unsigned From =
          Use.Member == NoMember ? 0 : Line.Members[Use.Member].Position;
      for (const Site &D : N.Definitions)
        if (const LinkMember &Own = Line.Members[D.Member];
            Own.What != LinkMember::InArchive || Own.Position >= From)
          Missing = Missing && !present(D);
      if (!Ask.possible(Target.When && Missing))
        continue;
      if (!Supplied)
        Supplied = supplied(Spelling, !N.Definitions.empty());
      if (Missing = Missing && !*Supplied; matters(Missing))
        Suspects.push_back({Spelling, &N, &Use, nullptr, Missing, *Supplied});
    }
  }

  void suspectDoubled(StringRef Spelling, const Name &N) {
    if (has("--allow-multiple-definition") || has("muldefs"))
      return;
    auto IsStrong = [&](const Site &D) {
      return !D.Weak &&
             Line.Members[D.Member].What != LinkMember::InSharedLibrary;
    };
    for (auto [I, Second] : enumerate(N.Definitions))
      for (const Site &First : ArrayRef(N.Definitions).take_front(I))
        if (Formula Both = present(First) && present(Second);
            IsStrong(First) && IsStrong(Second) &&
            Line.Members[First.Member].Unit !=
                Line.Members[Second.Member].Unit &&
            matters(Both))
          Suspects.push_back({Spelling, &N, &Second, &First, Both});
  }

  Cond condOf(const Formula &F) { return L->fromFormula(F, Ask.S.model()); }

  /// When one of \p Sites is linked, so far.
  Cond anyLinked(ArrayRef<Site> Sites) {
    Cond Any;
    for (const Site &At : Sites)
      if (Cond In = At.Member == NoMember ? Cond::always() : Linked[At.Member];
          !In.isNever())
        Any |= In & condOf(At.When);
    return Any;
  }

  /// Works out when each member is linked. False if that is too much work.
  bool followLinker() {
    constexpr size_t MaxNodes = 300'000;
    constexpr unsigned MaxExhaustions = 3;
    auto InArchive = [](auto &M) { return M.What == LinkMember::InArchive; };
    if (Ask.Exhaustions >= MaxExhaustions || none_of(Line.Members, InArchive))
      return false;
    L.emplace(MaxNodes);
    Linked.resize(Line.Members.size());
    std::vector<std::vector<std::pair<const Name *, const Site *>>> Defines(
        Linked.size());
    for (const Name &N : make_second_range(Names))
      for (const Site &D : N.Definitions)
        Defines[D.Member].emplace_back(&N, &D);
    // Another language's needs are unknown, so it may need any name.
    bool NeedsAll = !Foreign.empty();

    for (size_t Begin = 0, End = 0; Begin < Linked.size(); Begin = End) {
      for (; End < Linked.size() &&
             Line.Members[End].Position == Line.Members[Begin].Position;
           ++End)
        if (!InArchive(Line.Members[End]))
          Linked[End] = condOf(Line.Members[End].When);
      for (bool Grew = true; std::exchange(Grew, false) && !L->exhausted();)
        for (size_t Member = Begin; Member < End; ++Member) {
          Cond Before = Linked[Member],
               Present = condOf(Line.Members[Member].When);
          for (auto [N, D] : Defines[Member])
            if (Linked[Member] != Present)
              Linked[Member] |=
                  (Present & condOf(D->When) &
                   (NeedsAll ? Cond::always() : anyLinked(N->Uses))) -
                  anyLinked(N->Definitions);
          Grew |= Linked[Member] != Before;
        }
    }
    Ask.Exhaustions += L->exhausted();
    return !L->exhausted();
  }

  void report(const Suspect &Each, bool Followed,
              std::vector<LinkError> &Errors) {
    Formula When = Each.When;
    if (Followed) {
      Cond Exactly = anyLinked(*Each.At) &
                     (Each.Earlier ? anyLinked(*Each.Earlier)
                                   : !anyLinked(Each.Of->Definitions));
      if ((Followed = !L->exhausted()))
        When = L->toFormula(Exactly);
      if (!Each.Earlier)
        When = When && !Each.Supplied;
      if (!matters(When))
        return;
    }
    // Nothing is known of the name where one of its units does not compile.
    std::set<size_t> Involved{Each.At->Member};
    for (const Site &D : Each.Of->Definitions)
      Involved.insert(D.Member);
    Involved.erase(NoMember);
    bool Exact = Foreign.empty() || !Followed;
    for (size_t Member : Involved) {
      const LinkMember &Own = Line.Members[Member];
      const UnitResult &Result = *Units[Own.Unit].Result;
      When = When && !(Own.When && (Result.Broken || Result.Uncovered));
      Exact &= Result.Uncovered.isFalse() &&
               (Followed || Own.What != LinkMember::InArchive);
    }

    LinkError New{{Each.At->Where, Severity::Error, "link",
                   "undefined reference to '" + Each.Spelling.str() + "'",
                   Ask.S.simplify(Target.When && When)},
                  Each.Spelling.str(),
                  Index};
    if (Each.Earlier)
      New.Found.Message =
          ("multiple definition of '" + Each.Spelling + "'; first defined at " +
           sys::path::filename(Each.Earlier->Where.File) + ":" +
           Twine(Each.Earlier->Where.Line))
              .str();
    else if (Each.At->Member != NoMember)
      New.MayBeDiscarded =
          has("--gc-sections") ||
          any_of(Options, [](StringRef O) { return O.starts_with("-flto"); });
    New.Found.Exact = Exact && !New.MayBeDiscarded;
    Errors.push_back(std::move(New));
  }

  const BuiltTarget &Target;
  size_t Index;
  ArrayRef<UnitNames> Units;
  OutsideLibraries &Outside;
  Answers &Ask;
  LinkLine Line;
  Words Options;
  std::set<std::string> Wrapped, Assigned;
  std::optional<std::vector<const OutsideLibrary *>> Implied;
  /// For each library of the line, once Implied is set.
  std::vector<const OutsideLibrary *> Listed;

  std::map<std::string, Name> Names;
  /// The members whose names are not known exactly.
  std::vector<size_t> Foreign;
  Formula Compiles;
  std::vector<Suspect> Suspects;
  std::optional<Logic> L;
  std::vector<Cond> Linked;
};

} // namespace

std::vector<LinkError> checkLinks(const Translation &Build,
                                  ArrayRef<UnitNames> Units,
                                  OutsideLibraries &Outside, Solver &S) {
  std::vector<LinkError> Errors;
  Answers Ask(S);
  for (auto [Index, Target] : enumerate(Build.Targets))
    if (Target.isLinked())
      TargetCheck(Build, Index, Units, Outside, Ask).run(Errors);
  return Errors;
}

} // namespace reconfigure::build
