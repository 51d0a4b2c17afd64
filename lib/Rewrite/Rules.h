//===- Rules.h - What the rule families share -------------------*- C++ -*-===//
//
// Each rule writes a node for all the configurations of a context at once. If
// it cannot, it names a condition to split on, and returns. The nearest node
// that can hold a choice then writes itself once for each side:
//
//     int x; or long x;  two copies, x and x_2
//     y = x + 1;         `x` and the sum split, since their types differ;
//                        the assignment holds the choice
//
// A declaration can turn out to need more copies after it has been used. That
// is remembered, and the unit is written again until nothing new turns up.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_RULES_H
#define RECONFIGURE_LIB_REWRITE_RULES_H

#include "Code.h"
#include "Copies.h"
#include "reconfigure/Rewrite/Rewrite.h"
#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/SaveAndRestore.h"
#include "llvm/Support/StringSaver.h"

namespace reconfigure {

/// Up to this many copies of a construct are simpler than filling it in.
constexpr unsigned FewVariants = 4;

class Rules {
public:
  Rules(const Compiler &Clang, Preprocessed &Unit, const Lifted &From,
        Cond Presence, const RewriteOptions &Options, Budget OverBudget);
  Rewritten run();

private:
  using Render = llvm::function_ref<void(Cond)>;
  struct Variant {
    Cond When;
    Code Text;
  };
  using Variants = llvm::SmallVector<Variant, 2>;
  struct Checkpoint {
    size_t Fragments, Undos;
  };
  enum class Scope : uint8_t { File, Block, Record };
  /// A declaration being written, which may become several.
  struct Line {
    const Slot &List;
    Scope Where;
    /// The specifiers of the declaration that is open, if one is.
    std::optional<std::string> Open;
    /// The comma before the current declarator, and the `=` after it.
    TokenId Comma = NoToken, Assign = NoToken;
    bool Packed = false;
    unsigned Count = 0;
  };

  struct Assembly {
    const Node *First;
    Cond When;
  };
  struct Definition {
    const Node *Body;
    Cond When;
  };

  // Rewrite.cpp: the passes over the unit.
  void survey();
  void surveyNode(const Node &N, Cond Context);

  void pass();
  void item(const Item &Each);

  std::string assemble(const Runtime &Start);

  // Choices.cpp: splitting, and writing.
  bool possible(Cond C) {
    return !C.isNever() && (C == Known || Valid.possible(C & Sound));
  }
  bool covers(Cond C, Cond Context) {
    return C == Context || !possible(Context - C);
  }
  bool failed() const { return Split || Impossible; }
  void splitOn(Cond C);
  void cannot(TokenId At, const llvm::Twine &Why);
  /// The value throughout \p Context; null, and a split, if there are several.
  template <typename T> const T *pick(const Cases<T> &From, Cond Context) {
    const typename Cases<T>::Case *Found = nullptr;
    for (const auto &Each : From) {
      if (From.size() > 1 && !possible(Each.When & Context))
        continue;
      if (Found) {
        splitOn(Found->When);
        return nullptr;
      }
      Found = &Each;
    }
    return Found ? &Found->Value : nullptr;
  }
  const Node *pick(llvm::ArrayRef<Node *> From, Cond Context);
  /// Whether \p C holds throughout \p Context; a split if it only sometimes
  /// does.
  bool decide(Cond C, Cond Context);
  Checkpoint checkpoint() const { return {Out.size(), Undos.size()}; }
  void rollBack(Checkpoint To);
  Code take(size_t From);
  template <typename T> void change(T &Variable, T Value) {
    Undos.push_back(
        [&Variable, Old = std::exchange(Variable, std::move(Value))] {
          Variable = Old;
        });
  }
  /// Runs \p Body; undoes it and returns false if it fails.
  bool attempt(llvm::function_ref<void()> Body);
  /// Runs \p Body for each part of \p Context that it needs. False, with all
  /// undone, if that is more than \p Limit, or some part is impossible.
  bool forFewVariants(Cond Context, unsigned Limit, Render Body);
  /// Likewise, but gives up the configurations that it cannot write.
  void forEachVariant(Cond Context, TokenId At, Render Body);
  /// Equal texts merge.
  Variants collect(Cond Context, TokenId At, Render Body);
  static void addVariant(const Stream &S, Variants &To, Cond When, Code Text);
  void giveUp(TokenId At, Cond When, llvm::StringRef Why);
  void caveat(TokenId At, const llvm::Twine &Message);
  /// C that tests \p C, within \p Context; parenthesized if \p Operand.
  std::string guard(Cond C, Cond Context, bool Operand = false);
  std::string diagram(Cond C);
  std::string number(int64_t Value, const Type *Ty) const;
  /// C for any integer, as \p Ty.
  std::string integer(const Integer &Bits, Cond Context, const Type *Ty);
  void token(TokenId T) { Out.push_back({Fragment::Token, T}); }
  void write(Fragment::Kind What, TokenId At, const llvm::Twine &Text) {
    Out.push_back({What, At, Saver.save(Text)});
  }
  void text(const llvm::Twine &Text) { write(Fragment::Text, NoToken, Text); }
  void named(TokenId T, llvm::StringRef Name);
  void append(llvm::ArrayRef<Fragment> Text) { llvm::append_range(Out, Text); }
  /// Writes \p Prefix where \p Text starts, and then \p Text.
  void prefixed(Fragment::Kind What, const llvm::Twine &Prefix,
                llvm::ArrayRef<Fragment> Text);
  Word wordAt(TokenId T) const { return S.Tokens[T].Text; }
  TokenId firstToken(const Node &N, Cond Context);

  // Nodes.cpp: what has no rule of its own.
  void node(const Node &N, Cond Context);
  void parts(const Node &N, Cond Context, size_t Begin = 0,
             size_t End = ~size_t(0));
  void child(const Node &Parent, unsigned Index, Cond Context);
  void ownToken(const Node &N, const Part &P, Cond Context);
  void separated(const Slot &List, Cond Context);
  bool contains(const Node &N, NodeKind Kind) const;

  // Names.cpp
  llvm::StringRef fresh(const llvm::Twine &Base, llvm::StringRef Original = "");
  bool isTaken(llvm::StringRef Name) const;
  Cases<std::string> typeKeys(const Type *Ty, Cond Context);
  /// The one type that \p From have in the output; else a split.
  const Fact *pickFact(const Cases<const Fact *> &From, Cond Context);
  llvm::ArrayRef<Copy *> copies(Word Name);
  Cases<std::string> copyKeys(Word Name, const Global &G);
  Cond yielding(Word Name) const;
  std::string ownLinkName(Word Name) const;
  std::string systemAlias(Copy &C);
  void nameCopies(Word Name, llvm::ArrayRef<Copy *> All);
  void refine(std::vector<Cond> &Cuts, Cond By);
  Cases<Copy *> bindings(Word Name, Cond Context);
  Copy &newLocal(TokenId At, const Fact *What, Cond When,
                 llvm::StringRef Name = "");
  void bind(Copy *C, Cond When);
  void use(TokenId At, Cond Context);
  void inScope(Cond Context, llvm::function_ref<void()> Body);

  // Expressions.cpp
  void expression(const Slot &From, Cond Context,
                  const Cases<const Type *> &Converted = {});
  void constant(const Slot &From, Cond Context);
  bool hasOneType(const Slot &From, Cond Context,
                  const Cases<const Type *> &Converted);
  void choice(const Slot &From, Cond Context,
              const Cases<const Type *> &Converted);
  void conditional(const Variants &All, Cond Context);
  static Cases<const Type *> converted(const Node &N, unsigned Index);
  static bool reads(const Slot &From, Cond Context);
  void cast(const Node &N, Cond Context);
  void size(const Node &N, Cond Context);
  void literal(const Node &N, Cond Context);
  /// C for a constant that names nothing of the user's.
  std::string pure(const Slot &From, Cond Context);
  void parenthesize(size_t From);

  // Operators.cpp
  void chain(const Node &N, Cond Context);

  // Strings.cpp
  void strings(const Node &N, Cond Context);
  std::string stringLengthText(const Node &N, Cond Context);

  // Statements.cpp
  void statement(const Node &N, Cond Context);
  void substatement(const Slot &From, Cond Context, bool Closed = false);
  void statements(llvm::ArrayRef<Node *> Items, Cond Context,
                  bool Valued = false);
  bool outlivesStatement(const Node &N) const;
  void branches(const Variants &All, Cond Context);
  void block(const Node &N, Cond Context, bool Valued = false);
  void ifChain(const Node &N, Cond Context);
  void assertion(const Node &N, Cond When, Cond Context);
  void forLoop(const Node &N, Cond Context);
  std::optional<Cond> needsOwnBlock(const Node &N, Cond When, Cond Context);

  // Switches.cpp
  struct Switch;
  void switchStatement(const Node &N, Cond Context);
  void caseLabel(const Node &N, Cond Context);

  // Labels.cpp
  std::pair<Word, unsigned> labelKey(TokenId At) const;
  void label(TokenId At, Cond Context);
  void target(TokenId At, Cond Context);

  void declareLocalLabel(TokenId At);
  void withLabels(const Node &Defined, llvm::function_ref<void()> Body);
  /// Whether a jump can pass over the token, into the rest of its block.
  bool bypassed(TokenId At) const;

  // Assembly.cpp
  void surveyAssembly(const Node &N);
  void fileAssembly(const Node &N);
  void warnOfRenamed();
  void assemblyJump(const Node &N, Cond Context);

  // Declarations.cpp
  /// Returns whether it came out as one declaration, still without its `;`.
  bool declarators(const Slot &List, Cond Context, Scope Where,
                   TokenId Semicolon);
  /// \p Unconst is the declarator of an object that has to be writable.
  void startLine(Line &L, Cond Context, const Node *Unconst = nullptr);
  void endLine(Line &L, TokenId Semicolon = NoToken);
  void specifiers(const Slot &List, Cond Context);
  void declarator(const Node &Head, Cond Context, const Copy &As,
                  llvm::StringRef Length = "");
  void dropConst(size_t From, const Node &Head, Cond Context,
                 bool InSpecifiers);
  void leftoverTags(Line &L, Cond Context);

  // Attributes.cpp
  std::string essence(size_t From, bool DropHarmless);
  bool mentions(llvm::ArrayRef<Fragment> Text, llvm::StringRef Attribute) const;
  void warnOfEssence(llvm::StringRef Essence, TokenId At, const Fact &What,
                     Cond Context);
  bool aliasTarget(const Node &N, const Part &P, Cond Context);
  void attributed(const Node &N, Cond Context);
  void dropFallthroughs(size_t From);
  void giveUpIntrinsics();

  // Globals.cpp
  void global(Line &L, const Node &Head, const Slot *Init, Cond Context);
  void globalCopy(Line &L, const Node &Head, const Slot *Init, Copy &C,
                  Cond Context);
  void yieldingCopy(Line &L, const Node &Head, const Slot *Init, Copy &C,
                    Cond Context);
  void staticInitializer(const Node &Head, const Slot &Init, Copy &C,
                         Cond Context, TokenId Assign);
  void atStartup(Line &L, Cond When, bool Early,
                 llvm::function_ref<void()> Body);
  void settleCopies();
  bool canFill(const Fact &What, const Slot *Init);

  // Locals.cpp
  void local(Line &L, const Node &Head, const Slot *Init, Cond Context);
  bool needsFixedLength(TokenId At) const;
  void guardDeduced(size_t From, Cond Context);
  void localCopy(Line &L, const Node &Head, const Slot *Init, Cond Context,
                 bool Fill);

  // Arrays.cpp
  bool hasManyLengths(const Value &Length, Cond Context);
  void pool(Copy &C);
  void pooled(Line &L, const Node &Head, const Slot *Init, Copy &C,
              Cond Context);
  std::string lengthText(const Node &Head, const Slot *Init, Cond Context);
  std::string fixedLength(const Node &Head, const Value &Length, Cond Context);

  // Initializers.cpp
  void single(const Node &N, Cond Context);
  void guardedValue(const Slot &From, Cond Context,
                    const Cases<const Type *> &Converted);
  void list(const Node &N, Cond Context);
  void flatList(const Node &N, Cond Context);
  void initializer(const Slot &Init, Cond Context, const Type *Target);

  // Fills.cpp
  struct Object {
    std::string Path;
    const Type *Ty;
    /// For an array, C for its length, if sizeof does not give it.
    std::string Length;
    bool Const = false;
    /// Its length comes from its initializer.
    bool Fits = false;
    /// An earlier element may have set it.
    bool Overrides = false;
  };
  void needHelpers();
  void fill(const Object &Into, const Slot &Init, Cond Context, Cond Outer);
  void fillVariant(const Object &Into, const Node &Init, Cond Context);
  void fillElements(const Object &Into, const Node &List, Cond Context);
  void fillElement(const Object &Into, const Node &Element,
                   const std::string &Index, bool Overrides, Cond Context);
  bool isZeroedWhole(const Type *Ty) const;
  bool hasConstantBitField(const Type *Ty, bool Const) const;
  void fillString(const Object &Into, const Node &Value, Cond Context);

  // Records.cpp
  struct Layout;
  llvm::MutableArrayRef<TagCopy> tagCopies(const Tag *Of);
  TagCopy *pickTag(const Tag *Of, Cond Context);
  void tagName(const Node &N, TokenId At, Cond Context);
  void definition(const Node &N, Cond Context);
  void record(const Node &N, const Tag *Of, TagCopy &Part, Cond Context);
  void member(Line &L, const Node &Head, Cond Context);
  void countingMember(TokenId At, Cond Context);
  void anonymousMember(Line &L, const Node &Specifiers, Cond Context);
  std::pair<llvm::StringRef, bool> addMember(Word Name, TokenId At,
                                             const std::string &Key, Cond When);
  void see(const Tag *Of, TokenId At);
  void seeFirstMember(const Tag *Of, TokenId At, Cond Context);
  void seeRows(const Tag *Of);
  void needCopies(const Tag *Of);
  void seeFirstOfUnion(const Tag *Of, TokenId At);
  void openDefinition(const Node &N, const TagCopy &Part, Cond Context);
  Cases<llvm::StringRef> memberNames(const Tag *Of, Word Name, Cond Context);
  bool isMerged(const Type *Ty, Cond Context);
  bool hasOneLayout(const Tag *Of, Cond Context);
  void needExact(const Tag *Of, TokenId At);

  // Rooms.cpp
  void writeMember(Line &L, llvm::function_ref<void()> Body);
  void writeRooms(Layout &Own, TagCopy &Part);
  bool sharesRoom(const Tag *Of, Word Member) const;

  // Sharing.cpp
  using RouteMap = llvm::MapVector<const Tag *, std::set<uint64_t>>;
  std::string recordKey(const Tag *Of, const Definition &One);
  bool isShareable(const Tag *Of) const;
  std::vector<std::string> labels(const Tag *Of);
  RouteMap findRoutes();
  void describeCopies(const Tag *Of);
  void describeRecords();

  // Enums.cpp
  struct Sequence;
  void enumeration(const Node &N, const Type *Ty, const TagCopy &Part,
                   Cond Whole);
  void enumerator(const Node &N, Copy &C, Cond Context, Sequence &At);

  // Functions.cpp
  struct Instance;
  void function(const Item &Each);
  void functionCopy(const Item &Each, Copy &C);
  llvm::SmallVector<Declared> parametersOf(const Node &N, Cond Context);
  void findInstances(const Node &N, Copy &C, std::vector<Instance> &All);
  void functionBodies(llvm::ArrayRef<Instance> All, Cond Whole);
  void prologueOf(const Copy &C);
  bool inRenamedFunction() const {
    return InFunction.As &&
           InFunction.As->Name != Words[InFunction.As->Original];
  }
  void nakedBody(const Instance &One, const Copy &C);
  std::string mainLabel() const;
  void dispatchMain();

  // Symbols.cpp
  void defineMissing(Word Name, const Copy &C, Runtime &Start);
  void findUses();
  void selectItems();
  std::vector<Symbol> symbols(Runtime &Start);

  const Compiler &Clang;
  const Stream &S;
  const Lexicon &Words;
  Space &Valid;
  const Lifted &From;
  const ChoiceTree &Tree;
  const RewriteOptions &Options;
  Budget OverBudget;
  Cond Presence;
  /// The configurations that the output is for.
  Cond Sound;
  /// The last context found to be possible.
  Cond Known = Cond::always();
  Rewritten Result;
  llvm::BumpPtrAllocator Arena;
  llvm::UniqueStringSaver Saver{Arena};

  // Found once.
  llvm::BitVector Identifiers;
  llvm::DenseMap<Word, llvm::SmallVector<const Item *, 1>> Declarers,
      TagDeclarers;
  /// When each enumerator of a name is there.
  llvm::DenseMap<Word, llvm::SmallVector<Cond, 1>> Enumerators;
  llvm::DenseMap<const Tag *, llvm::SmallVector<Definition, 1>> Definitions;
  llvm::DenseMap<Word, unsigned> TagsNamed;
  llvm::DenseSet<const Item *> Selected;
  /// When the variant's object file has each item.
  llvm::DenseMap<const Item *, Cond> Emitted;
  /// When the variant's object file refers to each name, and where first.
  llvm::DenseMap<Word, std::pair<Cond, TokenId>> Used;
  /// By its text, the assembly at file scope that is written.
  llvm::StringMap<std::vector<Assembly>> Assemblies;
  bool PackingVaries = false;
  /// The unit is built with -fcommon.
  bool AllCommon = false;
  std::string EntryText;

  // Learned by one pass for the next.
  bool Dirty = false;
  /// A record has fewer copies than before, so cuts made for those are void.
  bool Restart = false;
  llvm::DenseMap<Word, std::vector<Cond>> Cuts;
  llvm::DenseMap<const Tag *, std::vector<Cond>> TagCuts;
  llvm::DenseSet<Word> Filled, Unfillable;
  /// The records whose layout is seen, and where; those with too many.
  llvm::MapVector<const Tag *, TokenId> Seen;
  /// Those that can be used as their first member, and where.
  llvm::DenseMap<const Tag *, TokenId> Hidden;
  llvm::DenseSet<const Tag *> TooMany, NeedsName;
  /// Those whose members an initializer reaches by position alone.
  llvm::DenseSet<const Tag *> NeedsCopies;
  llvm::DenseMap<const Tag *, const std::vector<Room> *> Planned;

  // One pass.
  Code Out;
  std::vector<std::function<void()>> Undos;
  std::optional<Cond> Split;
  std::optional<std::pair<TokenId, std::string>> Impossible;
  std::vector<Caveat> PassCaveats;
  /// What goes before and after the unit's own text.
  std::string Preamble, Postamble;
  llvm::DenseMap<uintptr_t, std::string> Diagrams;
  /// What runs at start-up: strings first, then pointers into pools.
  llvm::SmallVector<llvm::StringRef> TextStartups, EarlyStartups, Startups;
  llvm::StringMap<llvm::StringRef> Texts;
  bool HasHelpers = false, AnyMerged = false;
  llvm::StringSet<> Generated;
  llvm::StringMap<unsigned> Counters;
  /// The arrays that have a pool.
  llvm::DenseSet<Word> Pooled;
  /// The typedefs written lately whose copies differ in their attributes.
  std::string Essential;
  /// Where each `fallthrough` statement starts.
  llvm::DenseSet<TokenId> Fallthroughs;
  std::deque<Copy> AllCopies;
  std::deque<Line> Lines;
  llvm::MapVector<Word, std::vector<Copy *>> Globals;
  std::map<const Tag *, std::vector<TagCopy>> Tags;
  std::map<std::pair<const Tag *, Word>, Cases<llvm::StringRef>> Members;

  // Where the pass is.
  struct Binding {
    Copy *To;
    Cond When;
    unsigned Depth;
  };
  std::map<Word, llvm::SmallVector<Binding, 1>> Locals;
  std::vector<Word> Bound;
  unsigned Depth = 0;
  TokenId BlockEnd = 0;
  Cond ScopeContext = Cond::always();
  struct Mode {
    /// C needs a constant here, or no evaluation happens.
    bool Constant = false;
    /// An array here becomes a pointer; the value is only tested.
    bool Decays = false, Tested = false;
    /// In a constant, the object here is read; or only its type counts.
    bool Reads = false, Measures = false;
    /// The text is for the preamble.
    bool Pure = false;
    /// Only the shape of the specifiers is wanted, and nothing is defined.
    bool Dry = false;
    /// This is written before its place, so names may not be declared yet.
    bool Early = false;
    /// The declaration runs in all of ScopeContext, but is there only in this.
    std::optional<Cond> Guarded;
    const Type *Target = nullptr;
  } How;
  struct Function {
    const Node *Body = nullptr;
    const Copy *As = nullptr;
    /// By label and the `__label__` that declares it: the copies that the last
    /// attempt wrote, and this one so far.
    using Labels = std::map<std::pair<Word, unsigned>, Cases<llvm::StringRef>>;
    Labels Known, Written;
    std::vector<std::pair<Word, unsigned>> Local;
    unsigned LocalCount = 0;
  } InFunction;
  Switch *InSwitch = nullptr;
  Layout *InRecord = nullptr, *AnonymousIn = nullptr;
  bool InExpression = false;
  /// The conditions that the record being written has to be cut by.
  std::vector<Cond> Wanted;
};

} // namespace reconfigure

#endif
