#include "Infer/Evidence.h"
#include "Infer/Naming.h"
#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {

using Tokens = ArrayRef<RawToken>;

/// word::None past either end.
static Word wordAt(Tokens Line, size_t I) {
  return I < Line.size() ? Line[I].Text : Word(word::None);
}

/// The word before the operand at \p I, past any `defined` and parentheses.
static size_t startOfOperand(Tokens Line, size_t I) {
  while (I && is_contained({word::LParen, word::Defined}, Line[I - 1].Text))
    --I;
  return I - 1;
}

static bool isNegated(const OutlinedBranch &Branch, size_t I) {
  return Branch.Keyword == word::Ifndef || Branch.Keyword == word::Elifndef ||
         wordAt(Branch.Test, startOfOperand(Branch.Test, I)) == word::Bang;
}

static bool followsDefined(Tokens Line, size_t I) {
  return wordAt(Line, I - 1 - (wordAt(Line, I - 1) == word::LParen)) ==
         word::Defined;
}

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

static bool isComparison(Word W) {
  return W >= word::Less && W <= word::NotEqual;
}

static bool isArithmetic(Word W) {
  return (W >= word::Plus && W <= word::Tilde) || W == word::ShiftLeft ||
         W == word::ShiftRight;
}

/// The token at \p I, with the parentheses that hold nothing else.
static std::pair<size_t, size_t> withParentheses(Tokens Line, size_t I) {
  size_t First = I, Last = I;
  while (wordAt(Line, First - 1) == word::LParen &&
         wordAt(Line, Last + 1) == word::RParen &&
         (First < 2 || Line[First - 2].Kind != TokenKind::Identifier))
    --First, ++Last;
  return {First, Last};
}

class Evidence::Collector {
public:
  Collector(Evidence &Out, const Outline &Project)
      : Out(Out), Project(Project), Words(Project.words()) {}

  void run(function_ref<bool(StringRef)> Also) {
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

private:
  void readDefinition(const OutlinedText &Text) {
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
  bool isPlaceholderPrefix(Word Prefix) const {
    const MacroEvidence *M = Out.find(Words.find(Words[Prefix].str() + "1"));
    return M && any_of(M->Definitions, [](const MacroDefinition &D) {
             return any_of(D.Body,
                           [](auto &T) { return T.Text == word::Comma; });
           });
  }

  /// Whether \p D makes strings of its first argument, and nothing else.
  bool onlyQuotes(const MacroDefinition &D) {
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
  void findWrappers() {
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

  MacroEvidence &tested(const OutlinedFile &File, const RawToken &Name) {
    MacroEvidence &M = Out.about(Name.Text);
    M.TestedApart |= !AmongPlatforms;
    if (!M.tested())
      M.FirstTest = {File.Path, Name.Line, Name.Column};
    return M;
  }

  bool isArgumentOf(const SetVector<Word> &Macros, Tokens Line, size_t I) {
    return wordAt(Line, I - 1) == word::LParen &&
           Line[I].Kind == TokenKind::Identifier &&
           is_contained({word::RParen, word::Comma}, wordAt(Line, I + 1)) &&
           Macros.contains(wordAt(Line, I - 2));
  }

  /// A guard may also keep a part of a file from being read twice.
  static bool guardsSection(const OutlinedBranch &Branch,
                            const MacroEvidence &M, Word Name) {
    return (Branch.HasInclude || Branch.HasCode) && !Branch.Next &&
           Branch.Test.size() <= 5 && testsAbsence(Branch, Name) &&
           any_of(M.Definitions, [&](auto &D) {
             return D.At->In == &Branch && D.Body.empty() &&
                    D.At->Tokens[0].Line <= Branch.Line + 2;
           });
  }

  void readTest(const OutlinedFile &File, const OutlinedBranch &Branch) {
    Tokens Line = Branch.Test;
    AmongPlatforms = listsPlatforms(Branch);
    bool Expression =
        Branch.Keyword == word::If || Branch.Keyword == word::Elif;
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
  void findPorts(const OutlinedFile &File) {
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
  void findDllSwitches(const OutlinedFile &File) {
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
  void findGeneratorSwitches(const OutlinedFile &File) {
    if (File.Includers.empty() || !saysItIsGenerated(File.Source->Text))
      return;
    for (const OutlinedText *Line : File.Includers)
      for (const RawToken &T : Line->In ? Line->In->Test : Tokens())
        if (T.Kind == TokenKind::Identifier && testsAbsence(*Line->In, T.Text))
          Out.about(T.Text).KeepsOut.insert(&File);
  }

  /// Whether the conditional that \p Branch is part of chooses among platforms.
  bool listsPlatforms(const OutlinedBranch &Branch) const {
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

  /// Calls \p Each for the macros that take \p Branch when they are on.
  void forEachSwitch(const OutlinedBranch &Branch,
                     function_ref<void(MacroEvidence &)> Each) {
    for (auto [I, T] : enumerate(Branch.Test))
      if (T.Kind == TokenKind::Identifier && T.Text != word::Defined &&
          !isNegated(Branch, I) && !isComparison(wordAt(Branch.Test, I + 1)))
        Each(Out.about(T.Text));
  }

  /// \p Refuses says that the expression only guards an #error.
  void readExpression(const OutlinedFile &File, Tokens Line, bool Refuses) {
    for (size_t I = 0; I < Line.size(); ++I) {
      if (Line[I].Kind != TokenKind::Identifier ||
          Line[I].Text == word::Defined)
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
  size_t readCall(const OutlinedFile &File, Tokens Line, size_t I) {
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

  void readValue(const OutlinedFile &File, Tokens Line, size_t I,
                 bool Refuses) {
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

  /// The constant that starts at \p I and goes on in the direction \p Step.
  std::optional<int64_t> operandAt(Tokens Line, size_t I, int Step) const {
    while (wordAt(Line, I) == (Step > 0 ? word::LParen : word::RParen))
      I += Step;
    if (I >= Line.size() || isArithmetic(wordAt(Line, I + Step)))
      return std::nullopt;
    return Out.constant(Line.slice(I, 1));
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

  void readUses(const OutlinedFile &File, bool ProbesOnly) {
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

  void readCode(const OutlinedFile &File, Tokens Line, Tokens Parameters,
                bool ProbesOnly) {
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
                      return isArithmetic(W) && W != word::Star &&
                             W != word::Amp;
                    }) ||
             (Before == word::LSquare && After == word::RSquare))
      M.InNumber = true;
    else
      M.InOther = true;
  }

  /// Notes the enumerators, and which functions are called or declared.
  void readDeclarations(const OutlinedText &Code) {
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
                 (!I || is_contained({word::LBrace, word::Comma},
                                     Line[I - 1].Text))) {
        Out.about(T.Text).Enumerator = true;
      }
    }
  }

  void readInclude(const OutlinedText &Include) {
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
            Words[T.Text].ends_with("_" + Stem) &&
            testsPresence(*Branch, T.Text))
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
  bool isForOtherPlatform(const OutlinedBranch &Branch) const {
    for (const OutlinedBranch *B = Branch.Outer; B; B = B->Outer)
      if (any_of(B->Test, [&](const RawToken &T) {
            return isForeignName(Words[T.Text]);
          }))
        return true;
    return false;
  }

  static bool isForUserToWrite(StringRef Header, const OutlinedBranch &Branch) {
    return !Branch.HasOther &&
           any_of(ArrayRef<StringRef>{"conf", "opt", "site", "local", "user",
                                      "custom", "settings"},
                  [&](StringRef Part) {
                    return Header.contains_insensitive(Part);
                  });
  }

  Evidence &Out;
  const Outline &Project;
  const Lexicon &Words;
  SetVector<Word> &Probes = Out.Probes;
  SetVector<Word> Stringizers;
  /// Of the conditional that is being read.
  bool AmongPlatforms = false;
  /// The names in Out.
  BitVector Known;
  /// How deep the code is in braces, and at what depth an enum is open.
  unsigned Braces = 0, EnumBraces = 0;
};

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
