//===- Slice.cpp - Only what one file's code names ------------------------===//
//
// With every option free, the headers of a Linux file have millions of tokens,
// and the file names a few percent of them. This cuts the stream into the
// declarations at file scope, and keeps those of the subject. It then keeps
// each one that declares a name in what is kept, without a function's body.
//
// It goes by tokens alone. To keep too much costs time. To keep too little
// gives an error that the source lacks, which then counts as not lifted.
//
//===----------------------------------------------------------------------===//

#include "Reader.h"
#include "llvm/Support/TimeProfiler.h"

namespace reconfigure {
namespace {

/// How far some configurations are into a declaration at file scope.
struct Nesting {
  uint16_t Braces = 0, Brackets = 0;
  bool Started = false, Initializer = false, InBody = false;
  /// What the last token or bracket at file scope was.
  bool AfterAttribute = false, AfterParameters = false;

  friend bool operator==(const Nesting &, const Nesting &) = default;

  void step(Word W) {
    bool Outermost = !Braces && !Brackets;
    Started = true;
    if (W == word::LBrace) {
      InBody |= Outermost && AfterParameters && !Initializer;
      ++Braces;
    } else if (W == word::RBrace) {
      Braces -= Braces > 0;
      if (!Braces && InBody)
        *this = {};
    } else if (W == word::LParen || W == word::LSquare) {
      ++Brackets;
    } else if (W == word::RParen || W == word::RSquare) {
      Brackets -= Brackets > 0;
      if (!Braces && !Brackets)
        AfterParameters = !std::exchange(AfterAttribute, false);
    } else if (Outermost && W == word::Semi) {
      *this = {};
    } else if (Outermost) {
      Initializer = W == word::Assign || (Initializer && W != word::Comma);
      AfterAttribute = W == word::Attribute;
      AfterParameters = false;
    }
  }
};

class StreamSlicer {
public:
  StreamSlicer(Stream &S, Space &Valid, llvm::ArrayRef<Place> Subjects)
      : S(S), Valid(Valid), Where(S.Tokens.size()), Names(S.Words->size()),
        Typedef(S.Words->find("typedef")) {
    for (const auto &[Name, Path] : S.Paths)
      for (const Place &At : Subjects)
        if (At.File == Path)
          Lines[Name].push_back(At.Line);
    for (llvm::StringRef Each :
         {"_Alignas",      "_Atomic",  "_Bool",         "_Static_assert",
          "__asm",         "__asm__",  "__attribute__", "__const",
          "__extension__", "__inline", "__inline__",    "__int128",
          "__signed__",    "__typeof", "__typeof__",    "__volatile__",
          "asm",           "char",     "const",         "double",
          "enum",          "extern",   "float",         "inline",
          "int",           "long",     "short",         "signed",
          "sizeof",        "static",   "struct",        "typedef",
          "typeof",        "union",    "unsigned",      "void",
          "volatile"})
      Names[S.Words->find(Each)].Keyword = true;
    for (llvm::StringRef Each :
         {"_Atomic", "__const", "__restrict", "__restrict__", "__seg_fs",
          "__seg_gs", "__volatile__", "const", "restrict", "volatile"})
      if (Word Known = S.Words->find(Each); Known != word::None)
        Names[Known].Qualifier = Names[Known].Keyword = true;
  }

  void run() {
    cut();
    for (uint32_t Index = 0; Index < Pieces.size(); ++Index)
      survey(Index);
    for (uint32_t Index = 0; Index < Pieces.size(); ++Index)
      if (Pieces[Index].Subject)
        keep(Index);
    while (!Open.empty())
      follow(Pieces[Open.pop_back_val()]);
    compact();
    dropOthers();
  }

private:
  /// One or more whole declarations in each configuration.
  struct Stretch {
    TokenId Begin, End;
    bool Subject = false, IsTypedef = false, Kept = false;
  };
  struct Name {
    llvm::SmallVector<uint32_t, 0> Declarers, TagDefiners;
    /// The tags that this name points to.
    llvm::SmallVector<Word, 0> Pointees;
    bool Keyword = false, Qualifier = false, IsType = false, Needed = false;
    /// Code may look through it, if it is a pointer.
    bool Used = false;
    bool TagNamed = false, TagNeeded = false;
  };

  Word text(TokenId T) const {
    return T < S.Tokens.size() ? S.Tokens[T].Text : word::None;
  }

  /// The next token in \p Direction that goes with \p T in some configuration.
  Word neighbour(TokenId T, int Direction) const {
    for (TokenId Other = T + Direction; Other < S.Tokens.size();
         Other += Direction)
      if (S.Tokens[Other].When.meets(S.Tokens[T].When))
        return text(Other);
    return word::None;
  }

  bool isTag(TokenId T) const {
    Word Before = neighbour(T, -1);
    return (Before >= word::Struct && Before <= word::Enum) ||
           (Before == word::RParen && neighbour(T, 1) == word::LBrace);
  }

  /// Ends a stretch wherever no configuration is within a declaration.
  void cut() {
    Cases<Nesting> States({}, Cond::always());
    TokenId Begin = 0;
    for (TokenId T = 0, End = 0; T < S.Tokens.size(); T = End) {
      Cond When = S.Tokens[T].When;
      llvm::SmallVector<std::tuple<Nesting, Nesting, Cond>, 2> Present;
      llvm::SmallVector<Cond, 2> Busy;
      for (const auto &[State, Within] : States) {
        if (Within.meets(When))
          Present.emplace_back(State, State, Within & When);
        if (State.Started)
          Busy.push_back(Within);
      }
      for (; End < S.Tokens.size() && S.Tokens[End].When == When; ++End) {
        bool Done = true, Hidden = true;
        for (auto &[Before, Now, Within] : Present) {
          Where[End] = Now;
          Hidden &= Now.InBody;
          Now.step(text(End));
          Hidden &= Now.InBody;
          Done &= !Now.Started;
        }
        Where[End].InBody = Hidden;
        if (Done && llvm::none_of(Busy, [&](Cond Others) {
              return Valid.possible(Others - When);
            }))
          Pieces.push_back({std::exchange(Begin, End + 1), End + 1});
      }
      for (const auto &[Before, Now, Within] : Present)
        if (Before != Now)
          States.set(Now, Within);
      // What is left open there is so only in invalid configurations.
      if (Begin == End && States.size() > 1)
        States = {{}, Cond::always()};
    }
    if (Begin < S.Tokens.size())
      Pieces.push_back({Begin, TokenId(S.Tokens.size())});
  }

  /// As in `int (f)(void)`, `int (*const table[])(void)` and `int (*p)`.
  bool isNestedDeclarator(TokenId T, Word Before, Word After) const {
    bool Pointer = Before == word::Star;
    TokenId First = T - 1;
    for (; text(First) == word::Star || Names[text(First)].Qualifier; --First)
      Pointer |= text(First) == word::Star;
    if (After != word::RParen)
      return Pointer && (After == word::LSquare || After == word::LParen);
    return text(T + 2) == word::LParen || text(T + 2) == word::LSquare ||
           (Pointer && text(First) == word::LParen);
  }

  bool declares(TokenId T, const Stretch &In, bool InEnum) const {
    const Nesting &At = Where[T];
    if (At.Initializer || (At.Braces && (!InEnum || At.Brackets)))
      return false;
    Word Before = neighbour(T, -1), After = neighbour(T, 1);
    if (At.Braces)
      return Before == word::LBrace || Before == word::Comma;
    // A typedef may come again, as when a header is read at several places.
    if (Names[text(T)].IsType &&
        (!In.IsTypedef || (After == word::LParen && text(T + 2) == word::Star)))
      return false;
    if (At.Brackets)
      return isNestedDeclarator(T, Before, After);
    return llvm::is_contained<Word>({word::LParen, word::LSquare, word::Semi,
                                     word::Comma, word::Assign,
                                     word::Attribute},
                                    After) ||
           (*S.Words)[After].trim('_') == "asm";
  }

  void survey(uint32_t Index) {
    Stretch &Own = Pieces[Index];
    bool InEnum = false;
    llvm::SmallDenseMap<Word, std::pair<uint32_t, uint32_t>, 2> Extents;
    for (TokenId T = Own.Begin; T < Own.End; ++T) {
      if (const Lexeme &At = S.Lexemes[S.Tokens[T].Lexeme];
          Lines.contains(At.File))
        Extents.try_emplace(At.File, At.Line, 0).first->second.second = At.Line;
      Own.IsTypedef |= text(T) == Typedef && !Where[T].Braces;
      InEnum |= text(T) == word::Enum;
      Name &N = Names[text(T)];
      if (!S.Tokens[T].isIdentifier() || Where[T].InBody || N.Keyword)
        continue;
      if (isTag(T)) {
        if (neighbour(T, 1) == word::LBrace)
          N.TagDefiners.push_back(Index);
      } else if (declares(T, Own, InEnum)) {
        N.Declarers.push_back(Index);
        N.IsType |= Own.IsTypedef && !Where[T].Braces;
      }
    }
    // A token of a macro's use has the line where that use starts.
    for (auto [File, Extent] : Extents)
      for (uint32_t Line : Lines[File])
        Own.Subject |= !Line || (Extent.first <= Line && Line <= Extent.second);
  }

  void keep(uint32_t Index) {
    if (!std::exchange(Pieces[Index].Kept, true))
      Open.push_back(Index);
  }

  void needTag(Word Tag) {
    if (!std::exchange(Names[Tag].TagNeeded, true))
      for (uint32_t Index : Names[Tag].TagDefiners)
        keep(Index);
  }

  /// `struct page *first` needs the members only if code uses `first`.
  void followTag(TokenId T, const Stretch &In) {
    Word Tag = text(T), After = neighbour(T, 1);
    Names[Tag].TagNamed = true;
    if (In.Subject || In.IsTypedef || neighbour(T, -1) == word::Enum ||
        (After != word::Star && After != word::Semi))
      return needTag(Tag);
    // Outside a parameter list, as in `typeof(((struct page *)0)->flags)`.
    if (Where[T].Brackets) {
      if (text(T + 2) == word::RParen && text(T - 2) == word::LParen &&
          (Names[text(T - 3)].Keyword || !S.Tokens[T - 3].isIdentifier()) &&
          text(T - 3) != word::RParen)
        needTag(Tag);
      return;
    }
    for (++T; T < In.End && text(T) != word::Semi && text(T) != word::LBrace;
         ++T) {
      Name &Pointer = Names[text(T)];
      if (!S.Tokens[T].isIdentifier() || Pointer.Keyword ||
          (Where[T].Brackets && text(T - 2) != word::LParen))
        continue;
      if (Pointer.Used)
        needTag(Tag);
      else
        Pointer.Pointees.push_back(Tag);
    }
  }

  void follow(const Stretch &Own) {
    for (TokenId T = Own.Begin; T < Own.End; ++T) {
      Name &N = Names[text(T)];
      if (!S.Tokens[T].isIdentifier() || N.Keyword ||
          (Where[T].InBody && !Own.Subject))
        continue;
      if (isTag(T)) {
        followTag(T, Own);
        continue;
      }
      Word Before = neighbour(T, -1);
      bool Member = Before == word::Dot || Before == word::Arrow;
      if ((Own.Subject || Member || neighbour(T, 1) == word::Arrow) &&
          !std::exchange(N.Used, true))
        for (Word Tag : N.Pointees)
          needTag(Tag);
      if (!Member && !std::exchange(N.Needed, true))
        for (uint32_t Index : N.Declarers)
          keep(Index);
    }
  }

  /// Any mention of a tag at file scope declares it, so one that is dropped
  /// leaves `struct tag;` behind.
  void compact() {
    std::vector<Token> Kept;
    llvm::DenseMap<Word, Cond> Declared;
    auto NextMark = S.Marks.begin();
    for (const Stretch &Own : Pieces)
      for (TokenId T = Own.Begin; T < Own.End; ++T) {
        for (; NextMark != S.Marks.end() && NextMark->Position <= T; ++NextMark)
          NextMark->Position = Kept.size();
        const Token &Each = S.Tokens[T];
        if (Where[T].InBody && !Own.Subject)
          continue;
        if (Own.Kept)
          Kept.emplace_back(Each).System |= !Own.Subject;
        Word Keyword =
            Names[Each.Text].TagNamed ? neighbour(T, -1) : word::None;
        if (Keyword < word::Struct || Keyword > word::Enum ||
            Where[T].Brackets || Where[T].InBody ||
            Each.When.implies(Declared[Each.Text]))
          continue;
        Declared[Each.Text] |= Each.When;
        if (Own.Kept)
          continue;
        for (Word Text : {Keyword, Each.Text, Word(word::Semi)}) {
          Token &New = Kept.emplace_back(Each);
          New.Text = Text;
          New.System = true;
        }
        Kept.back().Kind = TokenKind::Punctuation;
      }
    for (; NextMark != S.Marks.end(); ++NextMark)
      NextMark->Position = Kept.size();
    S.Tokens = std::move(Kept);
  }

  /// What the other files say of themselves is no part of the slice.
  void dropOthers() {
    auto IsOther = [&](const Trouble &Each) {
      return !Lines.contains(S.Lexemes[Each.Lexeme].File);
    };
    llvm::erase_if(S.Errors, [&](const Trouble &Each) {
      return IsOther(Each) && Each.Check == "error-directive";
    });
    llvm::erase_if(S.Warnings, IsOther);
    llvm::erase_if(S.Caveats, IsOther);
    llvm::erase_if(S.Regions,
                   [&](const Region &R) { return !Lines.contains(R.File); });
    llvm::erase_if(S.Marks,
                   [](const Mark &M) { return M.What != Mark::Pragma; });
    S.Invocations = {};
    S.Expansions = {};
  }

  Stream &S;
  Space &Valid;
  /// The lines of the subjects, by file.
  llvm::DenseMap<Word, llvm::SmallVector<uint32_t, 1>> Lines;
  /// Before each token, in one of its configurations. InBody is set only for a
  /// token that is between a function's braces in all of them.
  std::vector<Nesting> Where;
  std::vector<Stretch> Pieces;
  std::vector<Name> Names;
  llvm::SmallVector<uint32_t> Open;
  Word Typedef;
};

} // namespace

void sliceStream(Stream &S, Space &Valid, llvm::ArrayRef<Place> Subjects) {
  llvm::TimeTraceScope Scope("Slice");
  StreamSlicer(S, Valid, Subjects).run();
}

} // namespace reconfigure
