//===- Covers.h - Where each observation holds ------------------*- C++ -*-===//
//
// One walk over the tree in source order, like a compiler's, but over all
// configurations at once and knowing no typing rule: a node's type is what
// Clang gave it when its children's types, and the names in it, were the same.
// Where no parse has shown that, the statement around it has a hole, and the
// hole is a goal for a later parse.
//
// Only decisions are stored. Covers are worked out anew after each parse, since
// a declaration that is first seen later narrows those that were made without.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_LIFT_COVER_COVERS_H
#define RECONFIGURE_LIB_LIFT_COVER_COVERS_H

#include "Extract/Parse.h"
#include "Scopes.h"
#include "llvm/ADT/UniqueVector.h"

namespace reconfigure {

/// Sets Node::Syntax, and the bounds of each slot, below an item.
/// At \p Insist, if given, the fresh nodes win over any that match too.
void findSyntax(const Runs &R, Node &Item, const Point *Insist);
/// Calls \p Found for each run of tokens that no item accounts for.
void forEachHole(const Runs &R, const Slot &List, Cond Within,
                 Cond Node::*Matches,
                 llvm::function_ref<void(TokenId, Cond)> Found);

/// Configurations that have something at a token.
struct Occurrence {
  TokenId At;
  Cond When;
  /// An earlier token that is to blame, though it shows only here.
  TokenId Cause = NoToken;
};

/// What one pass leaves to do, and to report.
struct Coverage {
  struct Error : Occurrence {
    uint32_t Message;
    /// The Broken node, if it breaks one.
    Node *From = nullptr;
  };
  /// No parse has shown what is here.
  std::vector<Occurrence> Goals;
  /// Parts of the goals, one for each node, so that a parse can meet many.
  std::vector<Occurrence> Hints;
  std::vector<Error> Errors;
  /// Errors, once Clang has given one at their Cause.
  std::vector<Occurrence> Suspicions;
  /// A constant here has too many values, so one was taken for all.
  std::vector<Occurrence> Guesses;
};

class Coverer {
public:
  Coverer(ChoiceTree &Tree, const Runs &R, Logic &L, unsigned MaxVariants,
          bool ExactLayouts, bool FoldsOnlyFromLeft)
      : Tree(Tree), R(R), S(R.stream()), L(L), MaxVariants(MaxVariants),
        MostSizes(ExactLayouts ? MaxVariants : MostLayouts),
        FoldsOnlyFromLeft(FoldsOnlyFromLeft), Names(Tree) {}

  /// Learns from the nodes that \p Latest left fresh, and covers the tree.
  Coverage run(const Parse &From, bool Insist);
  void finish() { Names.exportGlobals(); }

  // For a Broken node that the original source has shown to be wrong. Each
  // takes effect in the next run().
  /// The configuration whose parse made \p N hold at \p At.
  const Point &origin(const Node &N, const Point &At) const;
  /// \p N holds only where \p Feature is as it was in a parse that gave it.
  void split(Node &N, unsigned Feature);
  /// \p N holds even where other nodes account for its tokens.
  void overrule(const Node &N);

private:
  using Facts = Cases<const Fact *>;
  using Answers = Cases<uint64_t>;
  /// The answer where there are too many to tell apart.
  static constexpr uint64_t AnyAnswer = ~uint64_t(0);
  /// The most layouts of a record that Clang is shown.
  static constexpr size_t MostLayouts = 16;

  struct Outcome {
    Cond When;
    Facts Is;
    Value Constant;
    /// Where a constant is wanted: what tells two that are no integers apart.
    Answers Identity;
  };
  /// What an initializer is for.
  struct Target {
    Facts Is;
    Value Length;
  };
  /// What a node's decisions can ask about.
  struct Frame {
    llvm::SmallVector<Outcome, 2> Children;
    llvm::SmallVector<Answers, 1> Context;
    /// Its value follows from those of its children, where they are known.
    bool Computed = false;
    /// Where a record has too many layouts, measure() is tried before a guess.
    bool Measures = false;
  };
  /// A declaration at file scope, and what the last pass over it gave.
  struct Memo {
    Item *Summary;
    Cond Context;
    Scopes::Log Log;
    Coverage Left;
    /// The objects that need their type completed by the end of the unit.
    std::vector<std::pair<Occurrence, const Tag *>> Tentative;
  };
  /// What no jump may enter: the scope of a variably modified type or of a
  /// cleanup, or a statement expression.
  struct ProtectedScope {
    TokenId At;
    Cond When;
    /// Nor may an indirect jump leave it.
    bool HasCleanup = false;
  };
  /// Where a jump starts or ends.
  struct JumpEnd {
    TokenId At;
    Cond When;
    std::vector<ProtectedScope> Inside;
  };
  struct Label {
    Word Name;
    Cond Declared, Defined, AddressTaken;
    std::vector<Occurrence> Uses;
    std::vector<JumpEnd> Definitions, Gotos, AsmGotos;
  };
  struct Switch {
    JumpEnd Start;
    Cond Live, Default;
    Value Tested;
    std::map<int64_t, Cond> Values;
    std::vector<std::tuple<Integer, Integer, Cond>> Ranges;
  };

  // Covers.cpp: the walk.
  Cond item(Node &N, Cond Context);
  Cond visit(Node &N, Cond Context, llvm::function_ref<Cond()> Body);
  Cond node(Node &N, Cond Context, const Target *For = nullptr);
  Outcome slot(Slot &From, Cond Context, const Target *For = nullptr);
  Cond children(Node &N, Cond Context, Frame &F);
  Cond tile(Slot &List, Cond Context,
            llvm::function_ref<Cond(Node &, Cond)> Each);
  Cond alternate(Slot &List, Cond Context,
                 llvm::function_ref<Cond(Node &, Cond)> Each);
  Cond generic(Node &N, Cond Context, Frame &F);
  void refer(TokenId At, Cond When, bool IsTag = false);
  Word text(TokenId T) const { return S.Tokens[T].Text; }
  static TokenId position(const Node &N);

  // Decisions.cpp
  Cond observe(Node &N, Cond Context, const Frame &F);
  const Observation *learn(Node &N, const Frame &F,
                           llvm::ArrayRef<Decision> All);
  void listDecisions(const Node &N, const Frame &F,
                     llvm::SmallVectorImpl<Decision> &All);
  void listNameDecisions(const Node &N, llvm::SmallVectorImpl<Decision> &All);
  Answers answers(const Decision &D, const Frame &F, Cond Context);
  Answers identity(const Value &Constant, const Answers &Otherwise,
                   Cond Context);
  static Answers classes(const Value &Constant, Cond Context);

  /// Odd, so that it is neither a pointer nor the lack of an answer.
  static uint64_t asAnswer(int64_t Number) { return uint64_t(Number) * 2 + 1; }
  template <typename T> static Answers asAnswers(const Cases<const T *> &From) {
    Answers Result;
    for (auto [Each, When] : From)
      Result.add(reinterpret_cast<uintptr_t>(Each), When);
    return Result;
  }

  // Errors.cpp
  Cond broken(Node &N, Cond Context);
  void listBrokenDecisions(const Node &N, llvm::SmallVectorImpl<Decision> &All);
  void listPlacementDecisions(const Node &N,
                              llvm::ArrayRef<const Tag *> Reached,
                              llvm::SmallVectorImpl<Decision> &All);

  // Members.cpp
  Cond hasConstMember(const Tag *Of);
  Decision memberOfType(const Tag *Of, const Type *Value);
  Cond hasMemberOfType(const Decision &D);
  Answers nthMember(const Decision &D, Cond Context);
  void listMemberDecisions(const Node &N, llvm::SmallVectorImpl<Decision> &All);
  void noteAssigned(const Tag *Of, TokenId At);

  // Layouts.cpp
  std::optional<Answers> layout(const Tag *Of, Cond Context);
  Value measure(const Node &N, const Observation &O, Cond Context);

  // Exprs.cpp
  Cond expression(Node &N, Cond Context);
  Cond chain(Node &N, Cond Context);
  Cond call(Node &N, Cond Context);
  Cond strings(Node &N, Cond Context);
  Value compute(const Node &N, const Observation &O, const Frame &F);
  Answers identityOf(const Node &N);
  static Value integerOf(const Outcome &From);

  // Decls.cpp
  Cond declarators(Slot &List, Cond Context);
  Cond specifiers(Node &N, Cond Context);
  Cond declarator(Node &N, Cond Context, const Answers &Specifiers);
  Cond initialized(Node &N, Cond Context, const Answers &Specifiers);
  Cond function(Node &N, Cond Context);
  Cond record(Node &N, Cond Context);
  Cond enumeration(Node &N, Cond Context);
  Cond assertion(Node &N, Cond Context);
  void declare(Node &N, const Value &Constant = {});
  void declareName(TokenId At, Role Does, const Facts &Is,
                   const Value &Constant);
  void adoptMembers(const Tag *Owner, const Tag *Inner, Cond When, TokenId At);
  unsigned declarationDepth() const {
    return InFunctionHead ? 0 : Names.depth();
  }

  // Initializers.cpp
  class Cursor;
  Cond initializer(Node &N, Cond Context, const Target &For);
  Cond elements(Node &N, Cond Context, const Target &For);
  Cond designation(Node &N, Cond Context, const Target &For, Cursor &Place);

  // Stmts.cpp
  Cond statement(Node &N, Cond Context);
  /// Returns the value of the last statement.
  Facts statements(Slot &List, Cond Context);
  Cond ifChain(Node &N, Cond Context);
  Cond loop(Node &N, Cond Context);
  Cond caseLabel(Node &N, Cond Context);

  // Jumps.cpp
  void labels(const Node &N, Cond When);
  void closeLabel(const Label &Ended, TokenId End);
  void closeFunction(TokenId End);
  void checkJump(const JumpEnd &From, const JumpEnd &To, TokenId Blamed,
                 bool Indirect = false);

  ChoiceTree &Tree;
  const Runs &R;
  const Stream &S;
  Logic &L;
  unsigned MaxVariants;
  /// The most values of a constant that follows from layouts that Clang is
  /// shown.
  size_t MostSizes;
  bool FoldsOnlyFromLeft;
  Scopes Names;
  llvm::DenseMap<const Node *, std::unique_ptr<Memo>> Memos;
  llvm::DenseSet<Scopes::Key> Changed;
  const Parse *Latest = nullptr;
  /// The sizes that Clang gave another value than measure() did.
  llvm::DenseSet<const Node *> Mismeasured;
  /// For Decision::MemberOfType.
  llvm::UniqueVector<const Type *> MemberTypes;
  /// For the observations of Broken nodes, the configuration that was parsed.
  llvm::DenseMap<const Observation *, Point> Origins;
  llvm::DenseMap<const Node *, llvm::SmallVector<unsigned, 2>> Splits;
  llvm::DenseSet<const Node *> Overruling;
  /// One of these two has changed, so no memo can be replayed.
  bool Stale = false;

  // Where the walk is.
  Memo *Current = nullptr;
  /// Where each name is among the current declaration's references.
  llvm::DenseMap<Word, size_t> Referenced;
  TokenId Here = 0;
  /// The configurations in which this code can run, as far as constants show.
  Cond Live;
  bool WantsValue = false, WantsLength = false;
  /// In the test of an `if`, where a record's size can make a branch dead.
  bool InTest = false;
  /// The next block is that of a statement expression.
  bool WantsLast = false;
  /// The record whose members are being declared.
  Cases<const Tag *> Owner;
  /// In a definition's head, only parameters belong to the function's scope.
  bool InFunctionHead = false;
  Facts Returns;
  /// Those of `__label__`, innermost last; and the others.
  std::vector<Label> Labels;
  llvm::MapVector<Word, Label> FunctionLabels;
  Switch *InSwitch = nullptr;
  /// Those around the walk, outermost first.
  std::vector<ProtectedScope> Protected;
  /// In this function: each `goto *`, and each label that one can reach.
  std::vector<JumpEnd> IndirectGotos, IndirectTargets;
};

} // namespace reconfigure

#endif
