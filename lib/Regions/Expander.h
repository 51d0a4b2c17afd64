//===- Expander.h - Macro expansion under conditions ------------*- C++ -*-===//
//
// The usual algorithm, over tokens that each have a condition. A name with
// several definitions expands once for each, and takes from the tokens that
// follow only their share of that condition. Alternatives thus lie one after
// the other, and two optional pieces never multiply, unless they decide where
// an argument ends or are pasted or stringized together.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REGIONS_EXPANDER_H
#define RECONFIGURE_LIB_REGIONS_EXPANDER_H

#include "MacroTable.h"
#include "reconfigure/Logic/Integer.h"

namespace reconfigure {

/// A token on its way through expansion, or a note between tokens.
struct Piece : Token {
  enum Role : uint8_t {
    Real,
    /// The next token is after a space.
    Space,
    /// Around the tokens of the MacroUse numbered Text, and of its argument
    /// numbered Lexeme.
    Open,
    Close,
    OpenArgument,
    CloseArgument,
    /// From _Pragma. Text is the directive.
    Pragma,
  };
  Role What = Real;
  /// It named a macro that was being expanded, so it never expands.
  bool Painted = false;
  /// The expansions that it is inside: an index into Expander::Contexts.
  uint32_t Context = 0;
  /// What __LINE__ would give here.
  uint32_t Line = 0;

  bool is(Word W) const { return What == Real && Text == W; }
};
using Pieces = std::vector<Piece>;

/// The file being read, as far as expansion cares.
class Source {
public:
  virtual ~Source() = default;
  /// The next token of this file, after any directives; false at its end.
  virtual bool next(Piece &P) = 0;
  /// Whether the very next token, with no directive between, is `(`.
  virtual bool atParenthesis() const = 0;
  virtual llvm::StringRef fileName() const = 0;
  virtual unsigned includeLevel() const = 0;
  virtual bool hasHeader(llvm::StringRef Spelled, bool Next) = 0;
};

class Expander {
public:
  Expander(MacroTable &Macros, Lexicon &Words, Environment &Env, Space &Valid,
           Stream &Out, Source &Reader, unsigned MaxVariants, bool OnlyChecked)
      : Macros(Macros), Words(Words), Env(Env), Valid(Valid), Out(Out),
        Reader(Reader), MaxVariants(MaxVariants), OnlyChecked(OnlyChecked) {}

  /// What it took to expand one token of a file.
  struct Trace {
    std::vector<Need> Needs;
    /// Some macro expanded; nothing expanded in two ways.
    bool Expanded = false, Uniform = true;
  };
  /// Expands \p First, with as many more of the file's tokens as that takes.
  const Trace &expandInFile(const Piece &First, Pieces &Result);
  /// Expands the operands of a directive. In a conditional, `defined` applies.
  Pieces expandLine(Pieces Line, bool InConditional);
  /// Whether a name whose meaning varies was read since the last call.
  bool takeVaried() { return std::exchange(Varied, false); }

  /// Each text that \p Tokens spell within \p When. \p Quoted escapes it.
  Cases<std::string> spell(llvm::ArrayRef<Piece> Tokens, Cond When,
                           bool Quoted = false);
  void error(const Piece &At, Cond When, const llvm::Twine &Message);
  void giveUp(const Piece &At, Cond When, const llvm::Twine &What);
  /// Set when a limit on size was passed; nothing expands after that.
  const std::string &failure() const { return Failure; }

private:
  /// Tokens to expand, last first.
  struct Input {
    Pieces Stack;
    bool FromFile = false, InConditional = false;
  };
  struct Call {
    Piece Name;
    Macro *Definition;
    /// The context and line that the expansion's tokens get.
    uint32_t Outer, Inner, Line;
    std::vector<Pieces> Arguments;
    std::vector<std::optional<Pieces>> Expanded;
    /// No comma came before the variable arguments.
    bool Elided = false;
    /// Its number in Stream::Uses, if the output might name it again.
    std::optional<uint32_t> Use;
  };
  struct Context {
    Word Macro;
    uint32_t Outer;
  };

  // Expander.cpp: finding invocations.
  void run(Input &In, Pieces &Result);
  void step(Piece Name, const MacroTable::Definitions &Meanings, Input &In,
            Pieces &Result);
  void note(const Piece &P, Pieces &Result);
  void record(Word Name, const Macro *Definition, bool Expands);
  void diverge();
  bool disabled(const Piece &Name) const;
  Cond beforeParenthesis(const Input &In, Cond When) const;
  std::optional<Cond> collect(Call &C, Input &In, Pieces &Taken);
  bool checkCount(Call &C);
  void breakCutUses(llvm::ArrayRef<Piece> Tokens);
  void evaluateDefined(const Piece &Operator, Input &In, Pieces &Result);
  void tested(const Piece &Name);

  // Substitution.cpp: building an expansion.
  Pieces substitute(Call &C);
  void startUse(Call &C);
  void substituteRange(Call &C, size_t Begin, size_t End, Cond When,
                       Pieces &Result);
  size_t appendOperand(Call &C, size_t At, Cond When, bool Raw, Pieces &Result);
  void appendArgument(Call &C, unsigned Index, Cond When, bool Raw,
                      Pieces &Result);
  const Pieces &expanded(Call &C, unsigned Index);
  void paste(const Call &C, Pieces &Result, size_t Left, size_t Right);
  void stringize(const Call &C, llvm::ArrayRef<Piece> Tokens, Cond When,
                 Pieces &Result);
  Cases<std::string> spellings(const Piece &P, Cond When);
  Piece make(const Call &C, Word Text, TokenKind Kind, Cond When) const;

  // Builtins.cpp
  void expandBuiltin(Call &C, Pieces &Result);
  void expandCounter(Call &C, Pieces &Result);

  MacroTable &Macros;
  Lexicon &Words;
  Environment &Env;
  Space &Valid;
  Stream &Out;
  Source &Reader;
  unsigned MaxVariants;
  bool OnlyChecked;

  Trace Current;
  std::vector<Context> Contexts{{word::None, 0}};
  /// The uses whose tokens are being scanned, outermost first.
  std::vector<uint32_t> OpenUses;
  /// By word, the last trace whose Needs have it.
  std::vector<uint32_t> Stamps;
  uint32_t Stamp = 0;
  bool Varied = false, InConditional = false;
  unsigned Depth = 0;
  uint64_t Work = 0;
  std::string Failure;

  Integer Counter;
  int64_t CounterUses = 0;
  bool CounterIsLoose = false;
};

/// Within \p When, where \p Tokens hold a real token.
Cond nonEmpty(llvm::ArrayRef<Piece> Tokens, Cond When);

/// Where an expanded #if expression is true, within \p When.
Cond evaluateConditional(llvm::ArrayRef<Piece> Tokens, const Piece &Directive,
                         Expander &Owner, Environment &Env,
                         const Lexicon &Words, Logic &L, unsigned MaxVariants);

} // namespace reconfigure

#endif
