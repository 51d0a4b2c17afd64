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

  std::string clearing() const {
    return Overrides ? "reconfigure_clear(&" + Path + ", sizeof " + Path + "); "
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

  /// Makes the initializer since \p Start that of a temporary, and copies that.
  void copyFromTemporary(const Subobject &Into, Emitter::Position Start) {
    P.Startup.requireHelpers();
    std::string Name = P.Names.permanent("reconfigure_value").str();
    // The whole object has a varying length, or no type that can be named.
    bool Open = Into.Ty->Is == Type::OpenArray;
    P.Out.prefix(Start,
                 "{ __typeof__(" + Into.Path +
                     (Open ? "[0]) " + Name + "[] = " : ") " + Name + " = "));
    std::string Size = "sizeof " + Name;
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
    if (hasConstBitField(Into.Ty, Into.Const))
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

  /// The steps of the designator \p Way: for an array, all but the first.
  Result<std::string> designatorPath(const Subobject &Into, const Node &Element,
                                     const Node &Way, const Context &Ctx) {
    size_t First = 0;
    if (Into.Ty->isArray())
      First =
          1 + Way.Parts
                  .take_until([&](const Part &Each) {
                    return !Each.Child && P.wordAt(Each.Token) == word::RSquare;
                  })
                  .size();
    auto Start = P.Out.position();
    TRY(emitParts(P, Way, Ctx.with(Mode{}), First));
    Code Steps = P.Out.take(Start);
    if (mentions(P.S, Steps, "..."))
      return Failure::unsupported(
          Element.Begin, "a range inside a designator cannot be filled in");
    return flatten(P.S, Steps);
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
