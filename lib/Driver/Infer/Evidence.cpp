#include "Infer/Collector.h"

using namespace llvm;

namespace reconfigure {

void Evidence::Collector::run(function_ref<bool(StringRef)> Also) {
  for (const OutlinedFile &File : Project.files())
    for (const OutlinedText &Text : File.Texts)
      readDefinition(Text);
  findWrappers();
  for (const OutlinedFile &File : Project.files()) {
    for (const OutlinedBranch &Branch : File.Branches)
      if (!Branch.Disabled && !File.Installed)
        readTest(File, Branch);
    findPorts(File);
    findDllSwitches(File);
    findGeneratorSwitches(File);
  }
  AmongPlatforms = false;
  for (Word W = 0; W < Words.size(); ++W)
    if (Also(Words[W]))
      Out.about(W);

  // A probe in code can be the first test of a name, so those come first.
  for (bool ProbesOnly : {true, false}) {
    Known.resize(Words.size());
    for (Word Name : make_first_range(Out.Index))
      Known.set(Name);
    for (const OutlinedFile &File : Project.files())
      if (!File.Installed && !(ProbesOnly && Probes.empty()))
        readUses(File, ProbesOnly);
    for (size_t I = 0; I < Out.All.size(); ++I)
      for (const MacroDefinition &D : Out.All[I].Definitions)
        if (!D.At->File->Installed)
          readCode(*D.At->File, D.Body, D.Parameters, ProbesOnly);
  }
}

void Evidence::Collector::readDefinition(const OutlinedText &Text) {
  if (Text.Tokens.empty() || Text.Tokens[0].Kind != TokenKind::Identifier)
    return;
  Word Name = Text.Tokens[0].Text;
  if (Text.keyword() == word::Undef)
    Out.about(Name).Undefinitions.push_back(&Text);
  if (Text.keyword() != word::Define)
    return;
  MacroDefinition D{&Text, false, {}, Text.Tokens.drop_front()};
  if (wordAt(D.Body, 0) == word::LParen && !D.Body[0].AfterSpace) {
    D.FunctionLike = true;
    D.Parameters = D.Body.drop_front().take_until(
        [](const RawToken &T) { return T.Text == word::RParen; });
    D.Body =
        D.Body.drop_front(std::min(D.Body.size(), D.Parameters.size() + 2));
  }
  Out.about(Name).Definitions.push_back(D);
}

/// `#define PLACEHOLDER_1 0,` is what tells IS_ENABLED() that a value is 1.
bool Evidence::Collector::isPlaceholderPrefix(Word Prefix) const {
  const MacroEvidence *M = Out.find(Words.find(Words[Prefix].str() + "1"));
  return M && any_of(M->Definitions, [](const MacroDefinition &D) {
           return any_of(D.Body, [](auto &T) { return T.Text == word::Comma; });
         });
}

/// Whether \p D makes strings of its first argument, and nothing else.
bool Evidence::Collector::onlyQuotes(const MacroDefinition &D) {
  bool Quotes = false;
  for (auto [I, T] : enumerate(D.Body))
    if (!D.Parameters.empty() && T.Text == D.Parameters[0].Text) {
      if (wordAt(D.Body, I - 1) != word::Hash &&
          !isArgumentOf(Stringizers, D.Body, I))
        return false;
      Quotes = true;
    }
  return Quotes;
}

/// Finds the macros that probe their first argument as IS_ENABLED() does, and
/// those that make a string of it. Both usually go through several others.
void Evidence::Collector::findWrappers() {
  DenseMap<Word, SmallVector<Word, 2>> Callers;
  for (auto [Name, M] : Out.Index)
    for (const MacroDefinition &D : M->Definitions)
      for (size_t I = 1; !D.Parameters.empty() && I < D.Body.size(); ++I) {
        if (D.Body[I].Text != D.Parameters[0].Text)
          continue;
        Word Before = D.Body[I - 1].Text, Callee = wordAt(D.Body, I - 2);
        if (Before == word::HashHash && isPlaceholderPrefix(Callee))
          Probes.insert(Name);
        else if (Before == word::LParen && Callee)
          Callers[Callee].push_back(Name);
      }
  for (bool Grew = true; std::exchange(Grew, false);)
    for (auto [Name, M] : Out.Index)
      for (const MacroDefinition &D : M->Definitions)
        if (onlyQuotes(D))
          Grew |= Stringizers.insert(Name);
  for (SetVector<Word> *Kind : {&Probes, &Stringizers})
    for (size_t I = 0; I < Kind->size(); ++I)
      for (Word Caller : Callers.lookup((*Kind)[I]))
        Kind->insert(Caller);
}

MacroEvidence &Evidence::Collector::tested(const OutlinedFile &File,
                                           const RawToken &Name) {
  MacroEvidence &M = Out.about(Name.Text);
  M.TestedApart |= !AmongPlatforms;
  if (!M.tested())
    M.FirstTest = {File.Path, Name.Line, Name.Column};
  return M;
}

bool Evidence::Collector::isArgumentOf(const SetVector<Word> &Macros,
                                       Tokens Line, size_t I) {
  return wordAt(Line, I - 1) == word::LParen &&
         Line[I].Kind == TokenKind::Identifier &&
         is_contained({word::RParen, word::Comma}, wordAt(Line, I + 1)) &&
         Macros.contains(wordAt(Line, I - 2));
}

/// Calls \p Each for the macros that take \p Branch when they are on.
void Evidence::Collector::forEachSwitch(
    const OutlinedBranch &Branch, function_ref<void(MacroEvidence &)> Each) {
  for (auto [I, T] : enumerate(Branch.Test))
    if (T.Kind == TokenKind::Identifier && T.Text != word::Defined &&
        !isNegated(Branch, I) && !isComparison(wordAt(Branch.Test, I + 1)))
      Each(Out.about(T.Text));
}

Evidence::Evidence(const Outline &Project, function_ref<bool(StringRef)> Also)
    : Words(Project.words()) {
  Collector(*this, Project).run(Also);
}

MacroEvidence &Evidence::about(Word Name) {
  MacroEvidence *&Known = Index[Name];
  return *(Known ? Known : Known = &All.emplace_back());
}

std::optional<int64_t> Evidence::constant(Tokens Line, unsigned Depth) const {
  while (Line.size() > 2 && Line.front().Text == word::LParen &&
         Line.back().Text == word::RParen)
    Line = Line.drop_front().drop_back();
  if (Line.size() != 1 || Depth > 8)
    return std::nullopt;
  StringRef Text = Words[Line[0].Text];
  if (int64_t Value; !Text.rtrim("uUlL").getAsInteger(0, Value))
    return Value;
  const MacroEvidence *M = find(Line[0].Text);
  if (!M || M->Definitions.size() != 1 || M->Definitions[0].FunctionLike)
    return std::nullopt;
  // A default may be overridden, so it is no constant.
  const MacroDefinition &D = M->Definitions[0];
  if (D.At->In && testsAbsence(*D.At->In, Line[0].Text))
    return std::nullopt;
  return constant(D.Body, Depth + 1);
}

bool Evidence::callsForeign(StringRef Function) const {
  Word Name = Words.find(Function);
  return CalledInBodies.contains(Name) && !DeclaredOutside.contains(Name);
}

} // namespace reconfigure
