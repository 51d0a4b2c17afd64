//===- Emitter.h - Where the rules write ------------------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_CORE_EMITTER_H
#define RECONFIGURE_LIB_REWRITE_CORE_EMITTER_H

#include "Core/Code.h"
#include "Core/Journal.h"
#include "llvm/Support/StringSaver.h"

namespace reconfigure::rewriting {

/// The unit's own text, as far as it is written.
class Emitter {
public:
  enum class Position : size_t {};

  Emitter(const Stream &S, Journal &Log) : S(S), Log(Log) {}

  void token(TokenId T) { Out.push_back({Fragment::Token, T}); }
  void text(const llvm::Twine &Text) { write(Fragment::Text, NoToken, Text); }
  /// The token \p T if there is one, or else \p Text.
  void tokenOr(TokenId T, const llvm::Twine &Text) {
    T == NoToken ? text(Text) : token(T);
  }
  void before(TokenId At, const llvm::Twine &Text) {
    write(Fragment::Before, At, Text);
  }
  void replace(TokenId At, const llvm::Twine &Text) {
    write(Fragment::Replacement, At, Text);
  }
  /// The token \p T, or \p Name in its place if that is spelled otherwise.
  void named(TokenId T, llvm::StringRef Name);
  void directive(const llvm::Twine &Text) {
    write(Fragment::Directive, NoToken, Text);
  }
  void write(Fragment::Kind What, TokenId At, const llvm::Twine &Text) {
    Out.push_back({What, At, save(Text)});
  }
  void append(llvm::ArrayRef<Fragment> Text) { llvm::append_range(Out, Text); }
  /// Writes \p Prefix where \p Text starts in the source, and then \p Text.
  void prefixed(const llvm::Twine &Prefix, llvm::ArrayRef<Fragment> Text,
                Fragment::Kind What = Fragment::Before);

  Position position() const { return Position(Out.size()); }
  /// What was written after \p From. It is valid until the next write.
  llvm::ArrayRef<Fragment> since(Position From) const {
    return llvm::ArrayRef(Out).drop_front(size_t(From));
  }
  /// Removes that text, but undoes nothing else.
  Code take(Position From);
  /// Puts \p Prefix before it.
  void prefix(Position From, const llvm::Twine &Prefix) {
    prefixed(Prefix, take(From));
  }
  /// Puts it in brackets, unless it needs none.
  void parenthesize(Position From);

  llvm::ArrayRef<Fragment> all() const { return Out; }
  /// A copy of \p Text that lasts as long as this does.
  llvm::StringRef save(const llvm::Twine &Text) { return Saver.save(Text); }

private:
  friend class Transaction;
  const Stream &S;
  Journal &Log;
  Code Out;
  llvm::BumpPtrAllocator Arena;
  llvm::UniqueStringSaver Saver{Arena};
};

/// Takes back the text and the Tracked changes since its start, unless it is
/// committed. One around it can still take them back then.
class [[nodiscard]] Transaction {
public:
  explicit Transaction(Emitter &Out)
      : Out(Out), Start(Out.position()), Undos(Out.Log.Undos.size()),
        Depth(++Out.Log.Depth) {}
  Transaction(const Transaction &) = delete;
  ~Transaction();

  Emitter::Position start() const { return Start; }
  void commit() { Committed = true; }
  /// Undoes everything so far, and stays open.
  void rollBack();

private:
  Emitter &Out;
  const Emitter::Position Start;
  const size_t Undos;
  const unsigned Depth;
  bool Committed = false;
};

/// What a pass gives besides the unit's own text. No rollback touches it.
struct SideOutput {
  /// C that goes before and after that text.
  std::string Preamble, Postamble;
  std::vector<Caveat> Caveats;

  void caveat(Place Where, const llvm::Twine &Message) {
    Caveats.push_back({std::move(Where), Message.str()});
  }
};

} // namespace reconfigure::rewriting

#endif
