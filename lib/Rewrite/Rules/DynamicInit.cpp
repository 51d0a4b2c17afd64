//===- DynamicInit.cpp - An initializer as statements ---------------------===//
//
//     = { {"help", HELP}, IF_A({"a", CMD_A},) }
//
//     =>    rows[i].name = "help"; ...  i++;
//           if (cfg_A) { rows[i].name = "a"; rows[i].id = CMD_A_1(); i++; }
//
// The object starts as zeros. The text grows with the number of elements, not
// with the number of their combinations.
//
//===----------------------------------------------------------------------===//

#include "Rules/Expressions.h"
#include "Rules/Initializers.h"
#include "Rules/RunTimeLayout.h"

namespace reconfigure::rewriting {

namespace {

/// An object, or a part of one, that statements give a value.
struct Subobject {
  /// C for it.
  std::string Path;
  const Type *Ty;
  /// For an array, C for its length, if sizeof does not give it.
  std::string Length;
  /// It can be written only through a cast.
  bool Const = false;
  /// Its length comes from its initializer.
  bool Fits = false;
  /// An earlier element may have set it.
  bool Overrides = false;
  // The rest is for a record that is laid out at run time, or a part of one.
  /// C for its size, if sizeof does not give it.
  std::string Size;
  /// For an anonymous member, the record that Path stands for.
  const Type *Around = nullptr;
  /// For a bit-field, the way from that record to it.
  std::optional<MemberAccess> Bits;

  std::string size() const { return Size.empty() ? "sizeof " + Path : Size; }
  std::string clearing() const {
    return Overrides ? "reconfigure_clear(&" + Path + ", " + size() + "); "
                     : "";
  }
};

bool isConstObject(const Type *Ty) {
  return Ty->isArray() ? isConstObject(Ty->Inner) : Ty->Const;
}

class AssignmentEmitter {
public:
  explicit AssignmentEmitter(Pass &P) : P(P) {}

  Status emit(const Subobject &Into, const Slot &Init, Cond Around,
              const Context &Ctx) {
    std::optional<Variants> All;
    if (!containsKind(Init, NodeKind::CompoundLiteral) &&
        Into.Ty->Is != Type::IncompleteArray)
      All = P.Split.tryCollect(
          Ctx, Init.Begin, [&](const Context &Part) -> Status {
            const Node *Only = TRY(P.Configs.pick(Init.Nodes, Part.When));
            return Only ? emitVariant(Into, *Only, Part) : success();
          });
    if (!All)
      return Failure::unsupported(
          Init.Begin, "this initializer cannot be turned into statements");
    P.Guards.branches(*All, Around);
    return success();
  }

private:
  Status emitVariant(const Subobject &Into, const Node &Init,
                     const Context &Outer) {
    Context Ctx = Outer.with(Mode{.Target = Into.Ty});
    if (Into.Bits)
      return emitBits(Into.Path, *Into.Bits, Init, Ctx);
    if (Into.Around && Init.Kind == NodeKind::List)
      return emitElements(Into, Init, Ctx);
    if (Into.Around)
      return Init.Operator == word::Zero
                 ? success()
                 : P.Tags.requireCopies(
                       Into.Around->Own, firstToken(Init, Ctx.When),
                       "an initializer that leaves out braces");
    bool IsSingle = Init.Kind == NodeKind::Single;
    if (IsSingle && Into.Ty->isArray())
      if (const Node *Value =
              P.Configs.pick(Init.slot(0)->Nodes, Ctx.When).valueOr(nullptr);
          Value && Value->Kind == NodeKind::Strings) {
        emitString(Into, *Value, Ctx.When);
        return success();
      }
    auto Start = P.Out.position();
    auto AsItIs = [&] { return emitNode(P, Init, Ctx); };
    if (IsSingle && Into.Ty->isScalar() && !Into.Const) {
      TRY(AsItIs());
      P.Out.prefix(Start, Into.Path + " = ");
      P.Out.text(";");
      return success();
    }
    bool IsList = Init.Kind == NodeKind::List;
    if (IsList &&
        (Into.Ty->Is == Type::OpenArray || !P.Split.attempt(AsItIs).ok()))
      return emitElements(Into, Init, Ctx);
    Status Outcome = IsList ? success() : AsItIs();
    copyFromTemporary(Into, Start);
    return Outcome;
  }

  Status emitBits(const std::string &Record, const MemberAccess &Bits,
                  const Node &Init, const Context &Ctx) {
    llvm::StringRef Name = P.Names.permanent("reconfigure_value");
    auto Start = P.Out.position();
    TRY(emitNode(P, Init, Ctx));
    P.Out.prefix(Start, "{ " + Bits.View + " " + Name + " = {");
    P.Out.text("}; reconfigure_field(&" + Record + ", " + Bits.Bits + ", 1, " +
               Name + "." + Bits.Name + "); }");
    return success();
  }

  /// Makes the initializer since \p Start that of a temporary, and copies that.
  void copyFromTemporary(const Subobject &Into, Emitter::Position Start) {
    P.Startup.requireHelpers();
    std::string Name = P.Names.permanent("reconfigure_value").str();
    // The whole object has a varying length, or no type that can be named.
    bool Open = Into.Ty->Is == Type::OpenArray;
    P.Out.prefix(Start,
                 "{ __typeof__(" + Into.Path +
                     (Open ? "[0]) " + Name + "[] = " : ") " + Name + " = "));
    std::string Size = Into.Size.empty() ? "sizeof " + Name : Into.Size;
    if (Open) {
      std::string Most = Into.Length.empty()
                             ? "sizeof " + Into.Path
                             : Into.Length + " * sizeof *" + Name;
      Size = Size + " < " + Most + " ? " + Size + " : " + Most;
    }
    P.Out.text("; reconfigure_copy(" + std::string(Open ? "" : "&") +
               Into.Path + ", (const void *)&" + Name + ", " + Size + "); }");
  }

  void emitString(const Subobject &Into, const Node &Value, Cond When) {
    P.Startup.requireHelpers();
    std::string At = P.Names.permanent("reconfigure_at").str();
    std::string Start =
        At + " = reconfigure_append(" + Into.Path + ", " +
        (Into.Length.empty() ? "sizeof " + Into.Path : Into.Length) + ", " +
        At + ", ";
    P.Out.text("{ unsigned long " + At + " = 0; " + Into.clearing());
    for (const Node *Piece : Value.slot(0)->Nodes) {
      TokenId T = Piece->Parts[0].Token;
      if (!P.Configs.possible(Piece->When & When))
        continue;
      P.Out.before(T, P.Guards.ifNeeded(Piece->When, When) + Start);
      P.Out.token(T);
      P.Out.text(", " + llvm::Twine(stringLength(P.S.spelling(T))) + ");");
    }
    P.Out.text(" }");
  }

  bool hasConstBitField(const Type *Ty, bool Const) const {
    return llvm::any_of(P.Tree.fields(Ty->held()), [&](const Field &Member) {
      return llvm::any_of(Member.Facts, [&](auto &C) {
        bool Own = Const || isConstObject(C.Value->Ty);
        return C.Value->Width ? Own : hasConstBitField(C.Value->Ty, Own);
      });
    });
  }

  Status emitElements(const Subobject &Into, const Node &List,
                      const Context &Ctx) {
    std::string Index =
        Into.Ty->isArray() ? P.Names.permanent("reconfigure_i").str() : "";
    P.Out.before(
        List.Parts[0].Token,
        (Index.empty() ? "{ " : "{ unsigned long " + Index + " = 0; ") +
            Into.clearing());
    if (Into.Overrides)
      P.Startup.requireHelpers();
    if (!holdsRunTimeRecord(P, Into.Ty) &&
        hasConstBitField(Into.Ty, Into.Const))
      return Failure::unsupported(List.Parts[0].Token,
                                  "a constant bit-field cannot be filled in");
    bool First = true, Designated = false;
    for (const Node *Element : List.slot(0)->Nodes) {
      Cond When = Element->When & Ctx.When;
      if (Element->Kind != NodeKind::Element || !P.Configs.possible(When))
        continue;
      Designated |= Element->slot(1) != nullptr;
      bool Overrides = !std::exchange(First, false) && Designated;
      std::optional<Variants> All = P.Split.tryCollect(
          Ctx.within(When), Element->Begin, [&](const Context &Part) {
            return emitElement(Into, *Element, Index, Overrides, Part);
          });
      if (!All)
        return Failure::unsupported(
            Element->Begin, "this element cannot be turned into statements");
      P.Guards.branches(*All, Ctx.When);
    }
    P.Out.replace(List.Parts[2].Token, "}");
    return success();
  }

  /// Writes what comes before the statements for an element of an array, whose
  /// designator is \p Way, if any. Returns what comes after them.
  std::string beginArrayElement(const Subobject &Into, const Node &Element,
                                const Node *Way, const std::string &Index,
                                const Context &Ctx) {
    TokenId At = firstToken(Element, Ctx.When);
    std::string Step = " " + Index + "++;";
    if (!Way) {
      if (Into.Fits)
        return Step;
      // Clang drops the elements that an array is too short for.
      std::string Length = Into.Length.empty() ? "sizeof " + Into.Path +
                                                     " / sizeof *" + Into.Path
                                               : Into.Length;
      P.Out.before(At, "if (" + Index + " < " + Length + ") { ");
      return " }" + Step;
    }
    P.Out.before(Way->Parts[0].Token,
                 Index + " = " + standaloneText(P, *Way->slot(0), Ctx) + "; ");
    if (P.wordAt(Way->Parts[2].Token) != word::Ellipsis)
      return Step;
    P.Out.before(At, "for (; " + Index + " <= (unsigned long)" +
                         standaloneText(P, *Way->slot(1), Ctx) + "; " + Index +
                         "++) { ");
    return " }";
  }

  /// The part at which the steps of the designator \p Way start: for an array,
  /// after the first.
  size_t firstStep(const Subobject &Into, const Node &Way) const {
    if (!Into.Ty->isArray())
      return 0;
    return 1 + Way.Parts
                   .take_until([&](const Part &Each) {
                     return !Each.Child &&
                            P.wordAt(Each.Token) == word::RSquare;
                   })
                   .size();
  }

  Result<std::string> designatorPath(const Subobject &Into, const Node &Element,
                                     const Node &Way, const Context &Ctx) {
    auto Start = P.Out.position();
    TRY(emitParts(P, Way, Ctx.with(Mode{}), firstStep(Into, Way)));
    Code Steps = P.Out.take(Start);
    if (mentions(P.S, Steps, "..."))
      return Failure::unsupported(
          Element.Begin, "a range inside a designator cannot be filled in");
    return flatten(P.S, Steps);
  }

  /// Moves \p Own to its element \p Index.
  Status enterElement(Subobject &Own, const std::string &Index,
                      const Context &Ctx) {
    Own.Ty = Own.Ty->Inner;
    if (!TRY(isLaidOutAtRunTime(P, Own.Ty, Ctx.When))) {
      Own.Path += "[" + Index + "]";
      return success();
    }
    const Type *Plain = Own.Ty->Unqualified;
    Own.Path = "(*(" + TRY(runTimeTypeText(P, Plain, "*", Ctx.When)) +
               ")((char *)" + Own.Path + " + (" + Index + ") * " +
               TRY(P.Layouts.size(Plain, Ctx)) + "))";
    return success();
  }

  /// Moves \p Own to its member \p Name.
  Status enterMember(Subobject &Own, Word Name, const Context &Ctx) {
    const Type *Record =
        Own.Around ? std::exchange(Own.Around, nullptr) : Own.Ty;
    const Fact *What = TRY(pickMember(P, Record->Own, Name, Ctx.When));
    if (!What)
      return Failure::unsupported(P.Tree.fields(Record->Own)[0].At,
                                  "a member is missing");
    Own.Ty = What->Ty;
    Own.Const |= isConstObject(What->Ty);
    if (!TRY(isLaidOutAtRunTime(P, Record, Ctx.When))) {
      Cases<llvm::StringRef> Names =
          P.Tags.memberNames(Record->Own, Name, Ctx.When);
      if (const llvm::StringRef *Only = TRY(P.Configs.pick(Names, Ctx.When)))
        Own.Path += "." + Only->str();
      return success();
    }
    MemberAccess Access = TRY(accessMember(P, Record->Unqualified, Name, Ctx));
    if (What->Width)
      Own.Bits = std::move(Access);
    else
      Own.Path = Access.at("&" + Own.Path);
    return success();
  }

  /// Moves \p Own along the designator \p Way, but for its first \p Skipped
  /// parts.
  Status enterDesignated(Subobject &Own, const Node &Way, size_t Skipped,
                         const Context &Ctx) {
    for (const Part &Each : Way.Parts.drop_front(Skipped)) {
      if (Each.Child)
        TRY(enterElement(Own, standaloneText(P, *Each.Child, Ctx), Ctx));
      else if (Each.Does == Role::Member)
        TRY(enterMember(Own, P.wordAt(Each.Token), Ctx));
      else if (P.wordAt(Each.Token) == word::Ellipsis)
        return Failure::unsupported(
            Each.Token, "a range inside a designator cannot be filled in");
    }
    return success();
  }

  /// The part of \p Into, which is laid out at run time, that \p Element is
  /// for.
  Result<Subobject> runTimePart(const Subobject &Into, const Node &Element,
                                const Node *Way, const std::string &Index,
                                const Type *Target, const Context &Ctx) {
    Subobject Own{.Path = Into.Path,
                  .Ty = Into.Ty,
                  .Const = Into.Const,
                  .Around = Into.Around};
    if (Into.Ty->isArray())
      TRY(enterElement(Own, Index, Ctx));
    if (Way) {
      TRY(enterDesignated(Own, *Way, firstStep(Into, *Way), Ctx));
    } else if (!Into.Ty->isArray()) {
      const TokenId *At = TRY(P.Configs.pick(Element.Goes->Members, Ctx.When));
      if (Word Name = At ? memberAt(P.Tree, Into.Ty->Own, *At) : word::None)
        TRY(enterMember(Own, Name, Ctx));
      else if (!Own.Around)
        Own.Around = Into.Ty;
    }
    Own.Ty = Target;
    if (!Own.Around && TRY(isLaidOutAtRunTime(P, Target, Ctx.When)))
      Own.Size = TRY(P.Layouts.size(Target, Ctx));
    return Own;
  }

  Status emitElement(const Subobject &Into, const Node &Element,
                     const std::string &Index, bool Overrides,
                     const Context &Ctx) {
    const Type *const *Target =
        TRY(P.Configs.pick(Element.Goes->Types, Ctx.When));
    const Node *Way =
        Element.slot(1) ? TRY(P.Configs.pick(Element.slot(0)->Nodes, Ctx.When))
                        : nullptr;
    if (!Target)
      return success();
    std::string Item, Steps, After;
    if (Into.Ty->isArray()) {
      After = beginArrayElement(Into, Element, Way, Index, Ctx);
      Item = "[" + Index + "]";
    }
    if (TRY(isLaidOutAtRunTime(P, Into.Ty, Ctx.When))) {
      Subobject Own = TRY(
          runTimePart(Into, Element, Way, Index, *Target, Ctx.with(Mode{})));
      Own.Overrides = Overrides && !Own.Around;
      TRY(emit(Own, *Element.lastSlot(), Ctx.When, Ctx));
      P.Out.text(After);
      return success();
    }
    if (Way) {
      Steps = TRY(designatorPath(Into, Element, *Way, Ctx));
    } else if (!Into.Ty->isArray()) {
      const TokenId *At = TRY(P.Configs.pick(Element.Goes->Members, Ctx.When));
      if (!At)
        return success();
      Word Name = memberAt(P.Tree, Into.Ty->Own, *At);
      if (!Name)
        return Failure::unsupported(
            Element.Begin,
            "an anonymous member has no name to be filled in by");
      Cases<llvm::StringRef> Names =
          P.Tags.memberNames(Into.Ty->Own, Name, Ctx.When);
      if (const llvm::StringRef *Only = TRY(P.Configs.pick(Names, Ctx.When)))
        Steps = "." + Only->str();
    }
    Subobject Own{.Path = Into.Path + Item + Steps,
                  .Ty = *Target,
                  .Const =
                      Into.Const || (!Steps.empty() && isConstObject(*Target)),
                  .Overrides = Overrides};
    TRY(emit(Own, *Element.lastSlot(), Ctx.When, Ctx));
    P.Out.text(After);
    return success();
  }

  Pass &P;
};

} // namespace

bool canInitDynamically(const ChoiceTree &Tree, const Fact &What,
                        const Slot *Init) {
  // Only an initializer gives a flexible array its storage.
  for (const Field &Member : Tree.fields(What.Ty->Own))
    for (auto [Own, When] : Member.Facts)
      if (Own->Ty->Is == Type::IncompleteArray)
        return false;
  // A weak object may be another unit's, and a compound literal would not
  // outlive the function that has the statements.
  return !What.has(Fact::PerThread | Fact::Retained | Fact::Weak) &&
         !(Init && containsKind(*Init, NodeKind::CompoundLiteral));
}

Status emitInitStatements(Pass &P, const InitDeclarator &D, const Copy &C,
                          Cond Around, const Context &Ctx) {
  assert(D.Init && C.DynamicInit && "it was not declared for this");
  Subobject Whole{.Path = C.Name.str(),
                  .Ty = C.What->Ty,
                  .Length = C.Backing ? C.Backing->LengthName.str() : "",
                  .Fits = D.leavesLengthOpen()};
  return AssignmentEmitter(P).emit(Whole, *D.Init, Around, Ctx);
}

Status emitAssignments(Pass &P, std::string Path, const Type *Ty,
                       const Slot &Init, const Context &Ctx) {
  return AssignmentEmitter(P).emit({.Path = std::move(Path), .Ty = Ty}, Init,
                                   Ctx.When, Ctx);
}

Status emitInitOnce(Pass &P, const InitDeclarator &D, const Copy &C,
                    const Context &Ctx) {
  return emitOnce(P, D.In, StartupCode::Objects, Ctx,
                  [&](const Context &Inner) {
                    return emitInitStatements(P, D, C, Inner.When, Inner);
                  });
}

Status emitOnce(Pass &P, DeclarationWriter &After, StartupCode::Phase When,
                const Context &Ctx, Splitter::Rule Body) {
  After.interrupt();
  auto Start = P.Out.position();
  Status Outcome = [&] {
    LocalScopes::Scope Inner(P.Locals, Ctx.When);
    return Body(Ctx.with(Mode{}));
  }();
  Code Statements = P.Out.take(Start);
  std::string Test = P.Configs.covers(Ctx.When, P.Locals.when())
                         ? ""
                         : P.Guards.operand(Ctx.When, P.Locals.when());
  if (After.Where == DeclarationScope::Block) {
    // The first thread to get here runs them, and any other waits.
    llvm::StringRef State = P.Names.permanent("reconfigure_once");
    P.Startup.requireHelpers();
    P.Out.text("static char " + State + "[2]; if (" +
               (Test.empty() ? "" : Test + " && ") + "!reconfigure_done(" +
               State + ")) { ");
    P.Out.append(Statements);
    P.Out.text(" reconfigure_finish(" + State + "); }");
  } else {
    llvm::StringRef Name = P.Names.permanent("reconfigure_fill");
    P.Out.text("static void " + Name + "(void) { " +
               (Test.empty() ? "" : "if (!" + Test + ") return; "));
    P.Out.append(Statements);
    P.Out.text(" }");
    P.Startup.call(When, Name);
  }
  return Outcome;
}

} // namespace reconfigure::rewriting
