//===- SymbolTable.h - The copies of each global name -----------*- C++ -*-===//
//
//     #ifdef A                          int n_1;
//     int n;                            long n_2;
//     #else                      =>
//     long n;                           ... cfg_A ? (n_1 = 0) : (n_2 = 0)
//     #endif
//     ... n = 0
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_COPIES_SYMBOLTABLE_H
#define RECONFIGURE_LIB_REWRITE_COPIES_SYMBOLTABLE_H

#include "Copies/TagTable.h"
#include "Core/Splitter.h"

namespace reconfigure::rewriting {

class SymbolTable {
public:
  SymbolTable(const UnitIndex &Index, const RewriteOptions &Options,
              Domain &Configs, SymbolPlan &Plan, TagTable &Tags,
              const LocalScopes &Locals, NameAllocator &Names, Journal &Log)
      : Index(Index), Words(*Index.S.Words), Options(Options), Configs(Configs),
        Plan(Plan), Tags(Tags), Locals(Locals), Names(Names), Log(Log) {}

  /// Made and named at the first need. They stay valid for the whole pass.
  llvm::ArrayRef<Copy *> copies(Word Name);
  /// The same, but none if this pass has not needed them.
  llvm::ArrayRef<Copy *> usedCopies(Word Name) const;
  /// The local or global that \p Name means throughout \p When, or a split.
  /// Null for a name that nothing declares, which is the compiler's own.
  Result<Copy *> resolve(Word Name, Cond When);

  /// Whether an array has too many lengths for a copy of each.
  bool hasManyLengths(const Value &Length, Cond When);
  /// Gives such an array its BackingArrays.
  void addBackingArrays(Copy &C);
  /// Where other units have a main too, the symbol that this one's gets. Its
  /// name stays, so that it still returns 0 at its end.
  llvm::StringRef mainLabel();

  /// After a pass: plans more copies, or dynamic initialization, for each copy
  /// whose declarations turned out to differ.
  void refinePlan();

private:
  llvm::SmallVector<Cond> partition(Word Name, const Global &G, bool Backed);
  void nameCopies(Word Name, llvm::ArrayRef<Copy *> All);
  Copy *heirOfName(Word Name, llvm::ArrayRef<Copy *> All, bool KeepsSymbol);
  bool definesSymbol(const Copy &C);
  bool isUsed(const Copy &C);
  const std::vector<LinkPlan::Provider> *providers(Word Name) const;
  bool isForeign(Word Name, const LinkPlan::Provider &Each) const;
  std::string ownLinkName(Word Name) const;

  const UnitIndex &Index;
  const Lexicon &Words;
  const RewriteOptions &Options;
  Domain &Configs;
  SymbolPlan &Plan;
  TagTable &Tags;
  const LocalScopes &Locals;
  NameAllocator &Names;
  Journal &Log;
  std::deque<Copy> Storage;
  llvm::MapVector<Word, std::vector<Copy *>> Copies;
  std::string MainLabel;
};

} // namespace reconfigure::rewriting

#endif
