//===- EvidenceInCode.cpp - What code and #include say of a macro ---------===//

#include "Infer/Collector.h"
#include "Infer/Naming.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {

static void readUse(MacroEvidence &M, Tokens Line, size_t I) {
  auto [First, Last] = withParentheses(Line, I);
  Word Before = wordAt(Line, First - 1), After = wordAt(Line, Last + 1);
  auto IsLogical = [](Word W) {
    return W == word::AmpAmp || W == word::PipePipe;
  };
  if (Before == word::HashHash || After == word::HashHash ||
      Before == word::Defined || followsDefined(Line, I))
    return;
  if (After == word::LParen)
    M.Called = true;
  else if (isComparison(Before) || isComparison(After))
    M.InNumber = true;
  else if ((IsLogical(Before) && !isArithmetic(After)) ||
           Before == word::Bang ||
           ((IsLogical(After) || After == word::Question) &&
            !isArithmetic(Before)) ||
           (wordAt(Line, First - 2) == word::If && After == word::RParen))
    M.InCondition = true;
  // A `*` or a `&` may be part of a declarator.
  else if (any_of(ArrayRef<Word>{Before, After},
                  [](Word W) {
                    return isArithmetic(W) && W != word::Star && W != word::Amp;
                  }) ||
           (Before == word::LSquare && After == word::RSquare))
    M.InNumber = true;
  else
    M.InOther = true;
}

static bool isForUserToWrite(StringRef Header, const OutlinedBranch &Branch) {
  return !Branch.HasOther &&
         any_of(
             ArrayRef<StringRef>{"conf", "opt", "site", "local", "user",
                                 "custom", "settings"},
             [&](StringRef Part) { return Header.contains_insensitive(Part); });
}

void Evidence::Collector::readUses(const OutlinedFile &File, bool ProbesOnly) {
  Braces = EnumBraces = 0;
  for (const OutlinedText &Text : File.Texts) {
    if (!Text.Directive) {
      readCode(File, Text.Tokens, {}, ProbesOnly);
      if (!ProbesOnly)
        readDeclarations(Text);
    } else if (Text.keyword() == word::Include && !ProbesOnly) {
      readInclude(Text);
    }
  }
}

void Evidence::Collector::readCode(const OutlinedFile &File, Tokens Line,
                                   Tokens Parameters, bool ProbesOnly) {
  for (auto [I, T] : enumerate(Line)) {
    bool Probed = !Probes.empty() && isArgumentOf(Probes, Line, I);
    if ((ProbesOnly ? !Probed : Probed || !Known[T.Text]) ||
        any_of(Parameters, [&, &T = T](auto &P) { return P.Text == T.Text; }))
      continue;
    if (Probed)
      tested(File, T).Probed = true;
    else if (!isArgumentOf(Stringizers, Line, I))
      readUse(Out.about(T.Text), Line, I);
  }
}

/// Notes the enumerators, and which functions are called or declared.
void Evidence::Collector::readDeclarations(const OutlinedText &Code) {
  Tokens Line = Code.Tokens;
  for (auto [I, T] : enumerate(Line)) {
    if (T.Text == word::LBrace) {
      bool Linkage = I && Line[I - 1].Kind == TokenKind::String;
      Braces += !Linkage;
      if (wordAt(Line, I - 1) == word::Enum ||
          wordAt(Line, I - 2) == word::Enum)
        EnumBraces = Braces;
    } else if (T.Text == word::RBrace && Braces) {
      EnumBraces = 0;
      // Branches may open braces that only one of them closes.
      Braces = T.Column == 1 ? 0 : Braces - 1;
    } else if (T.Kind != TokenKind::Identifier) {
      continue;
    } else if (wordAt(Line, I + 1) == word::LParen) {
      (Braces ? Out.CalledInBodies : Out.DeclaredOutside).insert(T.Text);
      if (T.Text != word::Main || Braces)
        continue;
      if (Code.In)
        forEachSwitch(*Code.In, [](MacroEvidence &M) { M.AddsMain = true; });
      else
        Out.HasMain = true;
    } else if (EnumBraces && Known[T.Text] &&
               (!I ||
                is_contained({word::LBrace, word::Comma}, Line[I - 1].Text))) {
      Out.about(T.Text).Enumerator = true;
    }
  }
}

void Evidence::Collector::readInclude(const OutlinedText &Include) {
  if (Include.Tokens.empty())
    return;
  if (Include.Tokens[0].Kind == TokenKind::Identifier)
    for (const RawToken &T : Include.Tokens)
      if (T.Kind == TokenKind::Identifier)
        Out.about(T.Text).InInclude = true;

  // A header of the project's own that is missing is an error to report,
  // unless it is one that the user is meant to write.
  StringRef Header = Project.missingHeader(Include);
  const OutlinedBranch *Branch = Include.In;
  if (Header.empty() || !Branch || isForOtherPlatform(*Branch))
    return;
  // LIB_AES_ALT says that the user supplies an "aes_alt.h".
  std::string Stem = sys::path::stem(Header.drop_front().drop_back()).upper();
  for (const OutlinedBranch *B : {Branch, Branch->Previous})
    for (const RawToken &T : B ? B->Test : Tokens())
      if (StringRef(Stem).contains('_') &&
          Words[T.Text].ends_with("_" + Stem) && testsPresence(*Branch, T.Text))
        Out.about(T.Text).Needs = Header;
  if ((Header[0] == '"' && !isForUserToWrite(Header, *Branch)) ||
      any_of(Branch->Test, [](auto &T) { return T.Text == word::AmpAmp; }))
    return;
  forEachSwitch(*Branch, [&](MacroEvidence &M) {
    if (M.Needs.empty())
      M.Needs = Header;
  });
}

/// Whether a test around \p Branch may keep it to another platform.
bool Evidence::Collector::isForOtherPlatform(
    const OutlinedBranch &Branch) const {
  for (const OutlinedBranch *B = Branch.Outer; B; B = B->Outer)
    if (any_of(B->Test,
               [&](const RawToken &T) { return isForeignName(Words[T.Text]); }))
      return true;
  return false;
}

} // namespace reconfigure
