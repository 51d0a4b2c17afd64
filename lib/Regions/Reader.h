//===- Reader.h - The walk through a unit's files ---------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REGIONS_READER_H
#define RECONFIGURE_LIB_REGIONS_READER_H

#include "Expander.h"
#include "reconfigure/Regions/Regions.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringSet.h"

namespace reconfigure {

class Reader : private Source {
public:
  Reader(const Compiler &Clang, const Family &F, Environment &Env,
         Lexicon &Words, Preprocessed &Unit, const RegionOptions &Options,
         Discovery &Found);
  llvm::Error run();

private:
  using Zone = MacroTable::Zone;
  using Directive = SourceFile::Directive;

  struct Conditional {
    /// Around it; and where none of its branches so far is taken.
    Cond Outer, Untaken;
    uint32_t Lexeme;
    /// Its branches, in Stream::Regions.
    llvm::SmallVector<size_t, 2> Regions;
    bool SawElse = false, Varies = false;
  };
  /// One inclusion of a file.
  struct Inclusion {
    const Header *File;
    Zone Where;
    /// The output holds its text.
    bool Held;
    /// For -imacros: only its definitions count.
    bool MacrosOnly;
    /// Of the whole file, and of the current region.
    Cond Whole, When;
    Word Path, Presumed;
    int64_t LineShift = 0;
    uint32_t NextToken = 0, NextDirective = 0, TextPosition = 0;
    std::vector<Conditional> Open;
  };

  // Reader.cpp: files and tokens.
  void read(const Header &File, Zone Where, Cond When, bool MacrosOnly);
  void addInput(const Header &File);
  void checkSize();
  bool next(Piece &P) override;
  bool atParenthesis() const override;
  llvm::StringRef fileName() const override { return Words[In->Presumed]; }
  unsigned includeLevel() const override { return Depth - 1; }
  bool hasHeader(llvm::StringRef Spelled, bool Next) override;
  Word path(llvm::StringRef Name);
  uint32_t addLexeme(const RawToken &First, uint32_t End);
  Piece piece(const RawToken &Raw, uint32_t Lexeme) const;
  void skipBody();
  void expand(const Piece &First);
  void emit(const Pieces &Result);
  Mark &mark(Mark::Kind What, uint32_t Lexeme, Cond When,
             Word Name = word::None);
  void addNeeds(Mark &M, llvm::ArrayRef<Need> Needs);

  // Directives.cpp
  void directive(const Directive &D);
  Pieces operands(const Directive &D, const Piece &Hash) const;
  void conditional(const Directive &D, Piece Hash);
  Cond test(const Directive &D, const Piece &Hash);
  llvm::StringRef defaultReason(const Directive &D, Word Name,
                                bool Decides) const;
  void define(const Directive &D, const Piece &Hash);
  void include(const Directive &D, const Piece &Hash);
  void includeOne(llvm::StringRef Spelled, Word Kind, const Piece &Hash);
  void embed(const Directive &D, const Piece &Hash);
  void line(const Directive &D, const Piece &Hash);
  void pragma(const Pieces &Operands, const Piece &Hash);
  llvm::StringRef text(const Directive &D) const;

  // Strays.cpp
  void checkCharacters(const Piece &P);
  void poison(llvm::ArrayRef<Piece> Names);
  void checkPoison(const Piece &P);
  void checkPoison(const Directive &D, Piece Hash);

  const Compiler &Clang;
  Environment &Env;
  Lexicon &Words;
  Space &Valid;
  Stream &Out;
  const RegionOptions &Options;
  MacroTable Macros;
  Expander Expand;

  Inclusion *In = nullptr;
  unsigned Depth = 0;
  /// Where each file has said `#pragma once`.
  llvm::DenseMap<const void *, Cond> Once;
  llvm::DenseSet<const void *> Seen;
  /// Stream::Inputs. A file may be there under several paths.
  llvm::StringSet<> Inputs;
  /// Where each name has been poisoned.
  llvm::DenseMap<Word, Cond> Poisoned;
  /// A directive stood among the arguments of the current invocation.
  bool Interrupted = false, Expanding = false;
  std::string Failure;
  bool TooLarge = false;
};

/// Leaves only the code at \p Subjects, and the declarations that it names.
void sliceStream(Stream &S, Space &Valid, llvm::ArrayRef<Place> Subjects);

void closeBlocksEarly(std::vector<Token> &Tokens);

} // namespace reconfigure

#endif
