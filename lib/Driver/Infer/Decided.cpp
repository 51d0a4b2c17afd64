#include "Infer/Decided.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace reconfigure {

namespace {

/// What the outcome of a conditional, or the meaning of a macro, depends on.
struct Dependence {
  bool OnFeatures = false, OnFixed = false;

  Dependence &operator|=(Dependence Other) {
    OnFeatures |= Other.OnFeatures;
    OnFixed |= Other.OnFixed;
    return *this;
  }
};

class DependenceFinder {
public:
  DependenceFinder(const Survey &Sources, const Family &F,
                   ArrayRef<UnitResult> Units, const StringSet<> &Held)
      : Words(Sources.outline().words()), Facts(Sources.evidence()), F(F),
        BuildOptions(Sources.BuildOptions), Held(Held) {
    for (const UnitResult &U : Units)
      for (const Feature &Each : U.Features)
        Features.insert(Each.Name);
  }

  bool isDecided(const OutlinedFile &File, const OutlinedBranch &Branch) {
    if (ofConditional(Branch).OnFixed || !isIncludedFreely(File))
      return false;
    // A conditional of fixed macros alone tells nothing about the features.
    for (const OutlinedBranch *B = Branch.Outer; B; B = B->Outer)
      if (Dependence D = ofConditional(*B); D.OnFixed && D.OnFeatures)
        return false;
    return true;
  }

private:
  Dependence ofTokens(ArrayRef<RawToken> Tokens,
                      ArrayRef<RawToken> Except = {}) {
    Dependence D;
    for (const RawToken &T : Tokens)
      if (T.Kind == TokenKind::Identifier && T.Text != word::Defined &&
          T.Text != word::VaArgs &&
          none_of(Except, [&](auto &P) { return P.Text == T.Text; }))
        D |= ofMacro(T.Text);
      // The value of a character is the platform's.
      else if (T.Kind == TokenKind::Character)
        D.OnFixed = true;
    return D;
  }

  Dependence ofConditional(const OutlinedBranch &Branch) {
    Dependence D;
    for (const OutlinedBranch *B = &Branch; B; B = B->Previous)
      D |= ofTokens(B->Test);
    return D;
  }

  Dependence ofLine(const OutlinedText &Line) {
    Dependence D;
    for (const OutlinedBranch *B = Line.In; B; B = B->Outer)
      D |= ofConditional(*B);
    return D;
  }

  /// Whether the conditionals may tell apart more values than it takes here.
  bool hasMoreValues(StringRef Name, const MacroEvidence &M) const {
    Feature Range = F.Model.lookup(Name);
    if (!Range.Boolean)
      return F.Surveyed.contains(Name) || M.ByDefinition;
    // -DX=0 is defined and false.
    return !M.Points.empty() || M.Computed ||
           (M.ByDefinition && F.Model.spelling(Name).UndefinedAt != 0) ||
           (M.ByValue && M.ByDefinition && F.Model.Spellings.contains(Name));
  }

  Dependence ofMacro(Word Name) {
    if (Held.contains(Words[Name]))
      return {.OnFixed = true};
    const MacroEvidence *M = Facts.find(Name);
    // The macro USE_TLS may need a library besides the option of that name.
    bool Feature = (Features.contains(Words[Name]) ||
                    F.Model.Features.contains(Words[Name])) &&
                   !BuildOptions.contains(Words[Name]);
    // As in `#ifndef X` / `#define X`.
    if (Name == Asked)
      return {};
    SaveAndRestore Inner(Asked, Name);
    auto [It, New] = Macros.try_emplace(Name, Dependence{Feature, !Feature});
    if (!New || !M)
      return It->second;

    Dependence D{Feature, Feature ? hasMoreValues(Words[Name], *M)
                                  : M->Definitions.empty()};
    for (const MacroDefinition &Each : M->Definitions) {
      Dependence Own = ofLine(*Each.At);
      // A macro like IS_ENABLED() only passes on what its argument is.
      if (Each.FunctionLike && Facts.isProbe(Name))
        continue;
      Own |= ofTokens(Each.Body, Each.Parameters);
      // A constant is a fixed macro too.
      Own.OnFixed |= !Own.OnFeatures && !Feature;
      D |= Own;
    }
    for (const OutlinedText *Line : M->Undefinitions)
      D |= ofLine(*Line);
    return Macros[Name] = D;
  }

  /// Whether no fixed macro has a say in when \p File is read.
  bool isIncludedFreely(const OutlinedFile &File) {
    if (auto [It, New] = Files.try_emplace(&File, true); !New)
      return It->second;
    bool Free = all_of(File.Includers, [&](const OutlinedText *Line) {
      return !ofLine(*Line).OnFixed && isIncludedFreely(*Line->File);
    });
    return Files[&File] = Free;
  }

  const Lexicon &Words;
  const Evidence &Facts;
  const Family &F;
  const StringSet<> &BuildOptions, &Held;
  StringSet<> Features;
  /// The macro whose definitions are being read.
  Word Asked = word::None;
  DenseMap<Word, Dependence> Macros;
  DenseMap<const OutlinedFile *, bool> Files;
};

} // namespace

void keepDecidedRegions(std::vector<Finding> &Findings, const Survey &Sources,
                        const Family &F, ArrayRef<UnitResult> Units,
                        const StringSet<> &Held) {
  DependenceFinder Finder(Sources, F, Units, Held);
  erase_if(Findings, [&](const Finding &Found) {
    const OutlinedFile *File = Sources.outline().find(Found.Where.File);
    if (!File)
      return true;
    auto Branch = partition_point(File->Branches, [&](const OutlinedBranch &B) {
      return B.Line < Found.Where.Line;
    });
    return Branch == File->Branches.end() || Branch->Line != Found.Where.Line ||
           !Finder.isDecided(*File, *Branch);
  });
}

} // namespace reconfigure
