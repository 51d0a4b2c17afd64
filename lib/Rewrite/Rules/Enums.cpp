//===- Enums.cpp - Enumerators whose values vary --------------------------===//
//
//     enum { RAW, IF_ZIP(ZIPPED,) STORED };
//
//     =>    enum { RAW, ZIPPED };
//           static int STORED_1(void) { return 1 + (cfg_ZIP ? 1 : 0); }
//
// An enumerator stays a constant wherever it has one value. Otherwise it is
// computed at run time, from the one before it.
//
//===----------------------------------------------------------------------===//

#include "Rules/Expressions.h"
#include "Rules/Records.h"

namespace reconfigure::rewriting {

namespace {

/// Writes the list of one copy of one enum.
class EnumEmitter {
public:
  explicit EnumEmitter(Pass &P) : P(P) {}

  /// Adds the enumerators of one definition, for the copy that \p Ctx is for.
  void emitBody(const UnitIndex::Definition &Each, const Context &Ctx) {
    InCopy = Ctx.When;
    // At file scope, one function computes an enumerator for all the copies.
    Whole = P.Locals.atFileScope() ? Each.When : InCopy;
    Next = "0";
    InStep = !Any;
    for (const Node *Item : Each.Body->slot(1)->Nodes) {
      Cond When = Item->When & Whole;
      if (!P.Configs.possible(When))
        continue;
      if (Item->Kind != NodeKind::Separator)
        emitCopies(*Item, Ctx.within(When));
      else if (Comma == NoToken)
        Comma = Item->Parts[0].Token;
    }
  }

  /// The enum has to keep its type, which its other values may not give it.
  void finish(const Type *Integer) {
    bool Natural = Integer->Text == "unsigned int";
    if (!Any || (Changed && !Natural)) {
      int64_t Extreme = Natural                  ? 0
                        : Integer->Text == "int" ? -1
                        : Integer->Signed
                            ? llvm::minIntN(Integer->Bits)
                            : int64_t(llvm::maxUIntN(Integer->Bits));
      P.Out.text((Any ? ", " : "") + P.Names.permanent("reconfigure_limit") +
                 " = " + integerLiteral(Extreme, Integer));
    } else if (Comma != NoToken) {
      P.Out.token(Comma);
    }
  }

private:
  static int64_t successor(int64_t Value) {
    return int64_t(uint64_t(Value) + 1);
  }

  void emitCopies(const Node &N, const Context &Ctx) {
    TokenId Name = N.Parts[0].Token;
    if (P.Locals.atFileScope()) {
      for (Copy *C : P.Symbols.copies(P.wordAt(Name)))
        if (P.Configs.possible(Ctx.When & C->When))
          emitEnumerator(N, *C, Ctx.within(Ctx.When & C->When));
      return;
    }
    for (auto [What, When] : N.Facts.within(Ctx.When)) {
      if (!P.Configs.possible(When))
        continue;
      Copy &C = P.Locals.create(Name, What, When);
      emitEnumerator(N, C, Ctx.within(When));
      P.Locals.bind(C, When);
    }
  }

  /// Its value, if it has just one.
  std::optional<int64_t> fixedValue(const Node &N, Cond When) const {
    if (!P.Configs.covers(N.Constant.Known, When))
      return std::nullopt;
    auto Values = N.Constant.Bits.values(When & P.Configs.supported(), 1);
    if (!Values || Values->empty())
      return std::nullopt;
    return (*Values)[0].Value;
  }

  void emitName(const Node &N, const Copy &C) {
    if (Any)
      P.Out.tokenOr(Comma, ", ");
    P.Out.named(N.Parts[0].Token, C.spelling());
  }

  /// Writes it as it was, if that is still a constant with the right value.
  bool tryAsWritten(const Node &N, const Copy &C, std::optional<int64_t> Fixed,
                    const Context &Ctx) {
    bool Layout = N.Constant.Layout;
    bool Right = N.lastSlot()       ? Fixed || Layout
                 : Fixed && !Layout ? NextWritten == Fixed
                                    : InStep && Layout;
    auto Write = [&] {
      emitName(N, C);
      return emitParts(P, N, Ctx, 1);
    };
    return Right && P.Split.attempt(Write).ok();
  }

  /// Makes \p C a function that returns \p Value.
  void emitFunction(Copy &C, const std::string &Value) {
    llvm::StringRef Plain = P.Words[C.Original],
                    Name = P.Names.permanent(Plain);
    P.Names.noteOriginal(Name, Plain);
    P.Side.Preamble += "static __inline__ __attribute__((__unused__)) " +
                       C.What->Ty->Decayed->Text + " " + Name.str() +
                       "(void) { return " + Value + "; }\n";
    C.Call.set(P.Log, P.Out.save(Name + "()"));
  }

  void emitEnumerator(const Node &N, Copy &C, const Context &Ctx) {
    const Type *Ty = C.What->Ty;
    const Slot *Given = N.lastSlot();
    std::optional<int64_t> Fixed = fixedValue(N, Ctx.When);
    // A constant belongs in a copy of the enum whose type can hold it.
    bool Belongs = P.Configs.possible(Ctx.When & InCopy);
    bool New = (!*C.Declared || !P.Locals.atFileScope()) && (Belongs || !Fixed);
    bool Kept = New && Belongs && tryAsWritten(N, C, Fixed, Ctx);
    std::string Own = Fixed                     ? integerLiteral(*Fixed, Ty)
                      : C.isRunTimeEnumerator() ? C.Call->str()
                      : Given                   ? standaloneText(P, *Given, Ctx)
                                                : Next;
    if (New && !Kept && Fixed) {
      emitName(N, C);
      P.Out.text(" = " + Own);
    } else if (New && !Kept) {
      emitFunction(C, Own);
      Own = C.Call->str();
    }
    if (New) {
      C.Declared.set(P.Log, true);
      C.Constant.set(P.Log, N.Constant);
    }
    if (Kept || (New && Fixed)) {
      Any = true;
      Comma = NoToken;
      NextWritten = Fixed && !(Kept && N.Constant.Layout)
                        ? std::optional(successor(*Fixed))
                        : std::nullopt;
    }
    bool Always = P.Configs.covers(Ctx.When, Whole);
    InStep = Kept && Always;
    Changed |= !InStep;

    if (Always) {
      Next = Fixed ? integerLiteral(successor(*Fixed), Ty) : Own + " + 1";
      return;
    }
    std::string Test = P.Guards.operand(Ctx.When, Whole);
    // One that follows its predecessor has that value even where it is absent.
    Next = Given ? "(" + Test + " ? " + Own + " + 1 : " + Next + ")"
                 : (Fixed ? Next : Own) + " + (" + Test + " ? 1 : 0)";
  }

  Pass &P;
  /// Where the definition is there, and where this copy of its enum is too.
  Cond Whole, InCopy;
  /// C for the value that the next enumerator would get in the variant.
  std::string Next;
  /// What it would get in the output; none if only the compiler knows.
  std::optional<int64_t> NextWritten = 0;
  /// The last one written is the variant's last too, in all of Whole.
  bool InStep = true;
  bool Any = false, Changed = false;
  TokenId Comma = NoToken;
};

} // namespace

Status emitEnum(Pass &P, const Node &N, const Type *Ty, const TagCopy &As,
                const Context &Outer) {
  Context Ctx = Outer.nested(), Here = Ctx.within(N.When & Ctx.When);
  TRY(emitTagHead(P, N, As, Here));
  P.Out.token(N.Parts[1].Token);
  EnumEmitter List(P);
  for (const UnitIndex::Definition &Each : P.Index.definitions(Ty->Own))
    if (P.Configs.possible(Each.When & Ctx.When))
      List.emitBody(
          Each, Ctx.within(Each.When & Ctx.When)
                    .with(&Mode::Hoisted, Ctx.How.Hoisted || Each.Body != &N));
  List.finish(Ty->Decayed);
  return emitParts(P, N, Here, 3);
}

} // namespace reconfigure::rewriting
