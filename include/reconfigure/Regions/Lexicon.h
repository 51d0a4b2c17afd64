//===- Lexicon.h - Spellings, and files as raw tokens -----------*- C++ -*-===//
//
// Every spelling is a small number, so tables about names are arrays. Units
// read the same headers, so a thread keeps one Lexicon for all of them. A
// Word's number thus depends on earlier units, and must never order output.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_REGIONS_LEXICON_H
#define RECONFIGURE_REGIONS_LEXICON_H

#include "llvm/ADT/StringMap.h"
#include "llvm/Support/Allocator.h"
#include <memory>
#include <optional>
#include <vector>

namespace clang {
class LangOptions;
} // namespace clang

namespace reconfigure {

using Word = uint32_t;

/// The words that code compares with.
namespace word {
enum : Word {
  None,
#define WORD(Name, Spelling) Name,
#include "reconfigure/Regions/Words.def"
};
} // namespace word

enum class TokenKind : uint8_t {
  Identifier,
  Number,
  Character,
  String,
  Punctuation,
  Unknown
};

struct RawToken {
  Word Text;
  uint32_t Begin, End, Line;
  uint16_t Column;
  TokenKind Kind;
  bool StartsLine : 1, AfterSpace : 1;
  /// It is no literal, and holds a character beyond ASCII.
  bool Foreign : 1;
};

struct SourceFile {
  static constexpr uint32_t NoDirective = ~0U;
  /// Of a file, and of a unit. Later stages keep a few hundred bytes for each,
  /// so more would not fit in memory. Lexing stops just past it.
  static constexpr size_t MaxTokens = 12'000'000;
  struct Directive {
    /// Its tokens, from the `#`.
    uint32_t First, End;
    /// The offset where its last line ends.
    uint32_t EndOffset;
    /// For a conditional, the #elif, #else or #endif that follows.
    uint32_t NextBranch = NoDirective;
  };

  /// Without a byte-order mark, with LF for every line end, and with spaces for
  /// the bytes of each Unicode blank between tokens.
  std::string Text;
  uint64_t Digest = 0;
  std::vector<RawToken> Tokens;
  std::vector<Directive> Directives;
  /// The macro of an #ifndef around the whole file.
  Word Guard = word::None;

  /// The word after the `#`.
  Word name(const Directive &D) const {
    return D.End > D.First + 1 ? Tokens[D.First + 1].Text : word::None;
  }
  /// X if \p D is `#ifndef X` or `#if !defined(X)`.
  Word testedAbsent(const Directive &D) const;
};

class Lexicon {
public:
  Lexicon();
  Word intern(llvm::StringRef Spelling);
  /// None if nothing has this spelling.
  Word find(llvm::StringRef Spelling) const { return Words.lookup(Spelling); }
  llvm::StringRef operator[](Word W) const { return Spellings[W]; }
  size_t size() const { return Spellings.size(); }

  /// Lexes \p Text, or finds that this was done before.
  const SourceFile &read(llvm::StringRef Text,
                         const clang::LangOptions &Language);
  /// \p Text as a token, if it is exactly one.
  std::optional<RawToken> single(llvm::StringRef Text,
                                 const clang::LangOptions &Language);
  /// The bytes of source that are held.
  size_t bytes() const { return Bytes; }

private:
  void lex(SourceFile &File, const clang::LangOptions &Language);

  llvm::StringMap<Word, llvm::BumpPtrAllocator> Words;
  std::vector<llvm::StringRef> Spellings;
  /// By a hash of the text and of the options that lexing depends on.
  llvm::StringMap<std::unique_ptr<SourceFile>> Files;
  size_t Bytes = 0;
};

} // namespace reconfigure

#endif
