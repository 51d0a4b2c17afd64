//===- TagTable.h - The copies of each record and enum ----------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_COPIES_TAGTABLE_H
#define RECONFIGURE_LIB_REWRITE_COPIES_TAGTABLE_H

#include "Copies/Plans.h"
#include "Copies/Scopes.h"

namespace reconfigure::rewriting {

class TagTable {
public:
  TagTable(const UnitIndex &Index, Domain &Configs, RecordPlan &Plan,
           const LocalScopes &Locals, NameAllocator &Names, Journal &Log,
           unsigned MaxVariants)
      : Index(Index), Tree(Index.Tree), Configs(Configs), Plan(Plan),
        Locals(Locals), Names(Names), Log(Log), MaxVariants(MaxVariants) {}

  /// Made at the first need. They divide all configurations among them.
  llvm::MutableArrayRef<TagCopy> copies(const Tag *Of);
  bool anyRunTime() const { return Plan.anyRunTime(); }
  /// Whether this pass has needed them.
  bool isUsed(const Tag *Of) const { return Copies.count(Of); }
  /// The one copy in \p When, or a split.
  Result<TagCopy *> pick(const Tag *Of, Cond When);
  /// Succeeds if \p Ty is one type in the output throughout \p When.
  Status requireOneType(const Type *Ty, Cond When);
  /// One of \p From, if they all have one type in the output; else a split.
  Result<const Fact *> pickFact(const Cases<const Fact *> &From, Cond When);
  /// A different text for each type that \p Ty becomes in the output.
  Cases<std::string> typeKeys(const Type *Ty, Cond When);
  /// Whether it mentions a tag that has several copies.
  bool hasCopies(const Type *Ty);

  /// The names that a member has in the output, where they are written so far.
  const Cases<llvm::StringRef> &writtenNames(const Tag *Of, Word Member) {
    return *Members[{Of, Member}];
  }
  /// Those in \p When, with its own name for the rest.
  Cases<llvm::StringRef> memberNames(const Tag *Of, Word Member,
                                     Cond When) const;
  void nameMember(const Tag *Of, Word Member, llvm::StringRef Name, Cond When);
  Cases<MemberView> memberViews(const Tag *Of, Word Member, Cond When) {
    return Views[{Of, Member}]->within(When);
  }
  void addView(const Tag *Of, Word Member, MemberView View, Cond When);

  /// Whether it is, or holds, a merged record.
  bool isMerged(const Type *Ty, Cond When);
  /// Whether its variants differ at most in what their pointers point to.
  bool hasOneLayout(const Tag *Of, Cond When);
  /// Plans for an initializer that reaches its members, and theirs, by
  /// position.
  void requirePositional(const Tag *Of);
  /// Plans for exact copies that are positional too, if it can have them.
  Status requireExact(const Tag *Of, TokenId At);
  /// Plans for copies in place of a layout at run time, which \p Construct
  /// cannot work with.
  Status requireCopies(const Tag *Of, TokenId At, llvm::StringRef Construct);

private:
  Cond whenInSystemHeader(const Tag *Of) const;

  const UnitIndex &Index;
  const ChoiceTree &Tree;
  Domain &Configs;
  RecordPlan &Plan;
  const LocalScopes &Locals;
  NameAllocator &Names;
  Journal &Log;
  const unsigned MaxVariants;
  std::map<const Tag *, std::vector<TagCopy>> Copies;
  std::map<std::pair<const Tag *, Word>, Tracked<Cases<llvm::StringRef>>>
      Members;
  std::map<std::pair<const Tag *, Word>, Tracked<Cases<MemberView>>> Views;
};

} // namespace reconfigure::rewriting

#endif
