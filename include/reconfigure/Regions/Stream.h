//===- Stream.h - A unit's tokens, in all configurations --------*- C++ -*-===//
//
// What Regions leaves for the later stages: one sequence of fully expanded
// tokens, each with its presence condition. Dropping those that are absent in a
// configuration gives exactly what Clang's preprocessor gives for it.
//
//     #ifdef BIG                  int  t  [  15     10      ]  ;
//     #define N 15                           BIG    !BIG
//     #else
//     #define N 10
//     #endif
//     int t[N];
//
// A token's index is its identity in every parse. The rest of the stream is the
// way back to the text: comments, directives, and macros that can stay.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_REGIONS_STREAM_H
#define RECONFIGURE_REGIONS_STREAM_H

#include "reconfigure/Logic/Cond.h"
#include "reconfigure/Regions/Lexicon.h"
#include "reconfigure/Support/Results.h"
#include <deque>

namespace reconfigure {

using TokenId = uint32_t;
constexpr TokenId NoToken = ~0U;

/// A token or directive of one inclusion of a file.
struct Lexeme {
  /// As #line and __FILE__ have them.
  Word File;
  uint32_t Line, Column;
  /// In Stream::Text: the blanks and comments before it, then itself. All equal
  /// for a file that stays an #include.
  uint32_t Trivia, Begin, End;
};

struct Token {
  Cond When;
  Word Text = word::None;
  /// Where it was written; for a macro's body, where the macro was named.
  uint32_t Lexeme = 0;
  TokenKind Kind = TokenKind::Unknown;
  bool AfterSpace : 1 = false;
  /// It comes from a system header.
  bool System : 1 = false;
  /// It comes from a file that the output includes rather than holds.
  bool Included : 1 = false;
  /// It is a number: the value of the integer feature named Text.
  bool FeatureValue : 1 = false;
  /// Clang may spell it otherwise: it holds the time, or a counter.
  bool Loose : 1 = false;
  /// It is in a macro's body rather than at its lexeme.
  bool InBody : 1 = false;

  bool isIdentifier() const { return Kind == TokenKind::Identifier; }
};

/// One definition. Definitions with the same text are the same Macro.
struct Macro {
  enum class Origin : uint8_t {
    User,     ///< A file that the output holds.
    Included, ///< The compiler, its flags, or a file that the output includes.
    Feature,
  };
  enum class Builtin : uint8_t {
    None,
    Value,
    Line,
    File,
    FileName,
    BaseFile,
    IncludeLevel,
    Counter,
    Clock,
    Constant,
    Query,
    ExpandedQuery,
    HasInclude,
    HasIncludeNext,
    Pragma,
  };
  struct Part {
    Word Text;
    TokenKind Kind;
    bool AfterSpace;
    /// The parameter that it names, or -1.
    int Parameter;
  };

  Word Name = word::None;
  Origin From = Origin::User;
  Builtin Special = Builtin::None;
  bool FunctionLike = false, Variadic = false;
  /// Defined by the compiler or a system header.
  bool System = false;
  /// At some point the name has this definition in some configurations and
  /// another in others, so the output cannot keep it.
  bool Contested = false;
  llvm::SmallVector<Word, 2> Parameters;
  std::vector<Part> Body;

  /// The #define that makes it.
  std::string directive(const Lexicon &Words) const;
};

/// Text with macros in it stays right if these names mean the same.
struct Need {
  Word Name;
  /// Null if the name must be no macro.
  const Macro *Definition;
  friend bool operator==(const Need &, const Need &) = default;
};

/// A macro's name and arguments in a file, and all that they expand to.
struct Invocation {
  TokenId First, End;
  uint32_t FirstLexeme, LastLexeme;
  /// A range of Stream::Needs.
  uint32_t FirstNeed, EndNeed;
  /// It expands in one way wherever it is present.
  bool Uniform;
};

/// A use of a named constant or a system macro, at any depth of an invocation.
/// The output can name it again even where it expands what is around it.
struct MacroUse {
  struct Argument {
    /// As it was written, if it is safe to write that again.
    std::optional<std::string> Text;
    /// The body stringizes or pastes it, so only Text will do.
    bool Verbatim = false;
  };
  const Macro *Definition;
  llvm::SmallVector<Need, 2> Needs;
  std::vector<Argument> Arguments;
  /// The value of __LINE__, if it was read.
  uint32_t Line = 0;
  /// Its tokens were cut, pasted or expanded further.
  bool Broken = false;
  bool Finished = false;
};

/// Where the tokens of a MacroUse ended up.
struct Expansion {
  struct Argument {
    unsigned Index;
    TokenId First, End;
  };
  const MacroUse *Use;
  TokenId First, End;
  llvm::SmallVector<Argument, 0> Arguments;
};

/// What stands between tokens.
struct Mark {
  enum Kind : uint8_t {
    Conditional, ///< Its line is free for a guard.
    Silent,      ///< Only the comments before it stay.
    Define,
    Undefine,
    Include, ///< One that stays. Name is the header, as written.
    Pragma,  ///< Name is the directive.
    Empty,   ///< An invocation without tokens.
  };
  Kind What;
  /// The token that follows.
  TokenId Position;
  uint32_t Lexeme;
  Cond When;
  Word Name = word::None;
  const Macro *Definition = nullptr;
  /// For Include, the user's macros that the header reads. For Empty, the
  /// invocation's needs. A range of Stream::Needs.
  uint32_t FirstNeed = 0, EndNeed = 0;
  /// It is in a file that the output includes, and so happens by itself.
  bool Included = false;
  /// For Undefine: some configuration keeps a definition.
  bool Partial = false;
};

/// One branch of one inclusion of a conditional.
struct Region {
  /// The file's path, and lines in it whatever #line says.
  Word File;
  /// Its directive's lines, and those of the directive that ends it.
  uint32_t FirstLine, BodyLine, EndLine, AfterLine;
  Cond When, Reached;
  bool System, Main;
  /// Features take part in its conditional.
  bool Varies;
};

/// An error, or something that was given up.
struct Trouble {
  uint32_t Lexeme;
  Cond When;
  std::string Check, Message;
};

struct Stream {
  const Lexicon *Words = nullptr;
  std::vector<Token> Tokens;
  std::vector<Lexeme> Lexemes;
  /// The files that the output holds, in the order in which they are read.
  std::string Text;
  std::vector<Mark> Marks;
  /// Both by first token; of two expansions there, the outer comes first.
  std::vector<Invocation> Invocations;
  std::vector<Expansion> Expansions;
  std::vector<Need> Needs;
  std::vector<Region> Regions;
  std::vector<Trouble> Errors, Warnings, Limits, Caveats;

  std::deque<Macro> Macros;
  std::deque<MacroUse> Uses;
  /// The features that the build's own flags or forced headers define.
  std::vector<Word> Shadowed;
  std::vector<MacroInfo> Tested;
  std::vector<std::string> Inputs;
  uint64_t SourceBytes = 0;
  /// Some system header or -include reads a feature, so one #include cannot
  /// stand for it.
  bool IncludesVary = false;
  /// From each name that __FILE__ gives to the absolute path.
  llvm::DenseMap<Word, std::string> Paths;
  /// And to the digest of the file's text, unless only a #line gives the name.
  llvm::DenseMap<Word, uint64_t> Digests;

  llvm::StringRef spelling(TokenId T) const { return (*Words)[Tokens[T].Text]; }
  Place lexemePlace(uint32_t Index) const {
    const Lexeme &At = Lexemes[Index];
    return {Paths.lookup(At.File), At.Line, At.Column};
  }
  Place place(TokenId T) const {
    return lexemePlace(T < Tokens.size() ? Tokens[T].Lexeme
                                         : Lexemes.size() - 1);
  }
};

} // namespace reconfigure

#endif
