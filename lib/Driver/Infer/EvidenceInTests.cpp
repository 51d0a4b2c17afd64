//===- EvidenceInTests.cpp - What conditionals say of a macro -------------===//

#include "Infer/Collector.h"
#include "Infer/Naming.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure {

static bool asksIfDefined(const OutlinedBranch &Branch, size_t I) {
  return Branch.Keyword == word::If || Branch.Keyword == word::Elif
             ? followsDefined(Branch.Test, I)
             : I == 0;
}

static bool testsDefinition(const OutlinedBranch &Branch, Word Name,
                            bool Negated) {
  for (auto [I, T] : enumerate(Branch.Test))
    if (T.Text == Name && asksIfDefined(Branch, I) &&
        isNegated(Branch, I) == Negated)
      return true;
  return false;
}

bool testsPresence(const OutlinedBranch &Branch, Word Name) {
  if (Branch.Keyword == word::Else)
    return Branch.Previous && !Branch.Previous->Previous &&
           Branch.Previous->Test.size() <= 5 &&
           testsDefinition(*Branch.Previous, Name, /*Negated=*/true);
  return Branch.Test.size() <= 4 &&
         testsDefinition(Branch, Name, /*Negated=*/false);
}

bool testsAbsence(const OutlinedBranch &Branch, Word Name) {
  if (Branch.Keyword == word::Else)
    return Branch.Previous && !Branch.Previous->Previous &&
           testsPresence(*Branch.Previous, Name);
  return testsDefinition(Branch, Name, /*Negated=*/true);
}

/// A guard may also keep a part of a file from being read twice.
static bool guardsSection(const OutlinedBranch &Branch, const MacroEvidence &M,
                          Word Name) {
  return (Branch.HasInclude || Branch.HasCode) && !Branch.Next &&
         Branch.Test.size() <= 5 && testsAbsence(Branch, Name) &&
         any_of(M.Definitions, [&](auto &D) {
           return D.At->In == &Branch && D.Body.empty() &&
                  D.At->Tokens[0].Line <= Branch.Line + 2;
         });
}

/// Whether \p M, which is compared with the token at \p Left, is the
/// constant.
static bool namesValue(const MacroEvidence &M, Tokens Line, size_t Left) {
  while (wordAt(Line, Left) == word::RParen)
    --Left;
  return Left < Line.size() && Line[Left].Kind == TokenKind::Identifier &&
         M.Definitions.size() == 1 && !M.Definitions[0].Body.empty() &&
         none_of(
             M.Definitions[0].Body,
             [](auto &T) { return T.Kind == TokenKind::Identifier; });
}

static Word mirrored(Word Comparison) {
  return Comparison == word::Less           ? word::Greater
         : Comparison == word::Greater      ? word::Less
         : Comparison == word::LessEqual    ? word::GreaterEqual
         : Comparison == word::GreaterEqual ? word::LessEqual
                                            : Comparison;
}

static void compare(MacroEvidence &M, Word How, std::optional<int64_t> With) {
  if (!With) {
    M.Computed = true;
    return;
  }
  M.Points.insert(*With);
  if (How == word::Equal || How == word::NotEqual)
    return;
  M.Ordered = true;
  bool Above = How == word::Greater || How == word::LessEqual;
  if (Above ? *With < INT64_MAX : *With > 0)
    M.Points.insert(*With + (Above ? 1 : -1));
}

void Evidence::Collector::readTest(const OutlinedFile &File,
                                   const OutlinedBranch &Branch) {
  Tokens Line = Branch.Test;
  AmongPlatforms = listsPlatforms(Branch);
  bool Expression = Branch.Keyword == word::If || Branch.Keyword == word::Elif;
  for (auto [I, T] : enumerate(Line)) {
    if (T.Kind != TokenKind::Identifier || Branch.Keyword == word::Else ||
        !asksIfDefined(Branch, I))
      continue;
    MacroEvidence &M = tested(File, T);
    M.Guard |= Branch.Guard || guardsSection(Branch, M, T.Text);
    bool ReadToo = count_if(Line, [&, &T = T](const RawToken &Other) {
                     return Other.Text == T.Text;
                   }) > 1;
    bool Defaults = any_of(M.Definitions, [&, &T = T](auto &D) {
      return (D.At->In == &Branch ||
              (Branch.Next && D.At->In == Branch.Next)) &&
             testsAbsence(*D.At->In, T.Text);
    });
    M.ByDefinition |= !ReadToo && !Defaults && !Branch.onlyRefuses();
  }
  if (Expression)
    readExpression(File, Line, Branch.onlyRefuses());
}

/// Finds the macros that choose among many headers of one name, such as
/// "avr/port.h" and "pic/port.h".
void Evidence::Collector::findPorts(const OutlinedFile &File) {
  constexpr size_t Many = 4;
  StringMap<StringMap<SmallVector<const OutlinedBranch *, 1>>> ByName;
  for (const OutlinedText &Text : File.Texts)
    if (Text.In && Text.keyword() == word::Include && !Text.Tokens.empty() &&
        Text.Tokens[0].Kind == TokenKind::String) {
      StringRef Path = Words[Text.Tokens[0].Text].trim('"');
      ByName[Path.substr(Path.find_last_of("/\\") + 1)][Path].push_back(
          Text.In);
    }
  SmallVector<const OutlinedBranch *> Ports;
  for (const auto &Paths : ByName)
    if (Paths.second.size() >= Many)
      for (const auto &Branches : Paths.second)
        append_range(Ports, Branches.second);
  // In such a list, a header of another name that is not there is a port too.
  if (!Ports.empty())
    for (const OutlinedText &Text : File.Texts)
      if (Text.In && !Project.missingHeader(Text).empty())
        Ports.push_back(Text.In);
  for (const OutlinedBranch *Branch : Ports)
    forEachSwitch(*Branch, [](MacroEvidence &M) { M.ChoosesPort = true; });
}

/// Finds the macros that only a build for Windows can set.
void Evidence::Collector::findDllSwitches(const OutlinedFile &File) {
  Word Declspec = Words.find("__declspec");
  auto IsName = [](const RawToken &T) {
    return T.Kind == TokenKind::Identifier && T.Text != word::Defined;
  };
  auto IsForeign = [&](const RawToken &T) {
    return IsName(T) && isForeignName(Words[T.Text]);
  };
  for (const OutlinedText &Text : File.Texts) {
    if (!Declspec || Text.keyword() != word::Define || !Text.In ||
        none_of(drop_begin(Text.Tokens, !Text.Tokens.empty()),
                [&](const RawToken &T) { return T.Text == Declspec; }))
      continue;
    SmallVector<Word> Switches;
    for (const OutlinedBranch *In = Text.In; In; In = In->Outer)
      for (auto [I, T] : enumerate(In->Test))
        if (IsName(T) && !isNegated(*In, I))
          Switches.push_back(T.Text);
    // An earlier branch for `OTHER && __GNUC__` keeps no platform out.
    auto NeedsOther = [&](const RawToken &T) {
      return IsName(T) && !IsForeign(T) && !is_contained(Switches, T.Text);
    };
    bool AsksPlatform = false;
    for (const OutlinedBranch *In = Text.In; In; In = In->Outer)
      for (const OutlinedBranch *B = In; B; B = B->Previous)
        AsksPlatform |= any_of(B->Test, IsForeign) &&
                        (B == In || none_of(B->Test, NeedsOther));
    for (Word Name : Switches)
      Out.about(Name).MakesDll |= !AsksPlatform;
  }
}

/// A build may read the sources with such a macro, to make those headers.
void Evidence::Collector::findGeneratorSwitches(const OutlinedFile &File) {
  if (File.Includers.empty() || !saysItIsGenerated(File.Source->Text))
    return;
  for (const OutlinedText *Line : File.Includers)
    for (const RawToken &T : Line->In ? Line->In->Test : Tokens())
      if (T.Kind == TokenKind::Identifier && testsAbsence(*Line->In, T.Text))
        Out.about(T.Text).KeepsOut.insert(&File);
}

/// Whether the conditional that \p Branch is part of chooses among platforms.
bool Evidence::Collector::listsPlatforms(const OutlinedBranch &Branch) const {
  const OutlinedBranch *B = &Branch;
  while (B->Previous)
    B = B->Previous;
  DenseSet<Word> Platforms;
  for (; B; B = B->Next)
    for (const RawToken &T : B->Test)
      if (T.Kind == TokenKind::Identifier && isForeignName(Words[T.Text]))
        Platforms.insert(T.Text);
  return Platforms.size() > 1 &&
         none_of(Branch.Test, [](auto &T) { return T.Text == word::AmpAmp; });
}

/// \p Refuses says that the expression only guards an #error.
void Evidence::Collector::readExpression(const OutlinedFile &File, Tokens Line,
                                         bool Refuses) {
  for (size_t I = 0; I < Line.size(); ++I) {
    if (Line[I].Kind != TokenKind::Identifier || Line[I].Text == word::Defined)
      continue;
    if (followsDefined(Line, I))
      tested(File, Line[I]);
    else if (wordAt(Line, I + 1) == word::LParen)
      I = readCall(File, Line, I);
    else
      readValue(File, Line, I, Refuses);
  }
}

/// Returns where the call ends.
size_t Evidence::Collector::readCall(const OutlinedFile &File, Tokens Line,
                                     size_t I) {
  Out.about(Line[I].Text).Called = true;
  bool Query = Words[Line[I].Text].starts_with("__");
  for (int Depth = 0; ++I < Line.size();) {
    Depth += (Line[I].Text == word::LParen) - (Line[I].Text == word::RParen);
    if (!Depth)
      break;
    if (isArgumentOf(Probes, Line, I))
      tested(File, Line[I]).Probed = true;
    else if (Line[I].Kind == TokenKind::Identifier &&
             (Query || none_of(Words[Line[I].Text], isUpper)))
      Out.about(Line[I].Text).InQuery = true;
  }
  return I;
}

void Evidence::Collector::readValue(const OutlinedFile &File, Tokens Line,
                                    size_t I, bool Refuses) {
  MacroEvidence &M = tested(File, Line[I]);
  // With `#define BOTH (A && B)`, a test of BOTH is one of A and B.
  if (!std::exchange(M.ByValue, true))
    for (const MacroDefinition &D : M.Definitions)
      if (!D.FunctionLike && !D.At->File->Installed)
        readExpression(*D.At->File, D.Body, /*Refuses=*/false);
  if (Refuses)
    return;

  auto [First, Last] = withParentheses(Line, I);
  // `X + 0` and `X - 0` allow for an empty X.
  if (is_contained({word::Plus, word::Minus}, wordAt(Line, Last + 1)) &&
      wordAt(Line, Last + 2) == word::Zero) {
    Last += 2;
    if (wordAt(Line, First - 1) == word::LParen &&
        wordAt(Line, Last + 1) == word::RParen)
      --First, ++Last;
  }
  Word Before = wordAt(Line, First - 1), After = wordAt(Line, Last + 1);
  if (Before == word::Plus || After == word::Plus)
    return;
  if (isArithmetic(Before) || isArithmetic(After))
    M.Computed = true;
  else if (isComparison(Before) && namesValue(M, Line, First - 2))
    M.NamesValue = true;
  else if (isComparison(After))
    compare(M, After, operandAt(Line, Last + 2, 1));
  else if (isComparison(Before))
    compare(M, mirrored(Before), operandAt(Line, First - 2, -1));
  else
    M.ByTruth = true;
}

/// The constant that starts at \p I and goes on in the direction \p Step.
std::optional<int64_t> Evidence::Collector::operandAt(Tokens Line, size_t I,
                                                      int Step) const {
  while (wordAt(Line, I) == (Step > 0 ? word::LParen : word::RParen))
    I += Step;
  if (I >= Line.size() || isArithmetic(wordAt(Line, I + Step)))
    return std::nullopt;
  return Out.constant(Line.slice(I, 1));
}

} // namespace reconfigure
