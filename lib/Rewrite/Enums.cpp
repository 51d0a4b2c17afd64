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

#include "Rules.h"

namespace reconfigure {

/// The state of one enum's list.
struct Rules::Sequence {
  /// Where the definition is there, and where this copy of its enum is.
  Cond Whole, Part;
  /// C for the value that the next enumerator would get in the variant.
  std::string Next = "0";
  /// What it would get in the output; none if only the compiler knows.
  std::optional<int64_t> Written = 0;
  /// The last one written is the variant's last too, in all of Whole.
  bool InStep = true;
  bool Any = false, Changed = false;
  TokenId Comma = NoToken;
};

void Rules::enumerator(const Node &N, Copy &C, Cond Context, Sequence &At) {
  const Type *Ty = C.What->Ty;
  const Slot *Given = N.lastSlot();
  bool Always = covers(Context, At.Whole),
       Known = covers(N.Constant.Known, Context);
  auto Values =
      Known ? N.Constant.Bits.values(Context & Sound, 1) : std::nullopt;
  std::optional<int64_t> Fixed = Values && !Values->empty()
                                     ? std::optional((*Values)[0].Value)
                                     : std::nullopt;
  // A constant belongs in a copy of the enum whose type can hold it.
  bool Belongs = possible(Context & At.Part);
  bool New = (!C.Declared || Depth) && (Belongs || !Fixed);
  auto Start = [&] {
    if (At.Any)
      At.Comma == NoToken ? text(", ") : token(At.Comma);
    named(N.Parts[0].Token, C.Name);
  };

  // As it was written, if that is still a constant with the right value.
  bool Follows = Fixed && !N.Constant.Layout ? At.Written == Fixed
                                             : At.InStep && N.Constant.Layout;
  bool Kept = New && Belongs &&
              (Given ? Fixed || N.Constant.Layout : Follows) && attempt([&] {
                Start();
                parts(N, Context, 1);
              });
  std::string Own = Fixed       ? number(*Fixed, Ty)
                    : C.RunTime ? C.Name.str()
                    : Given     ? pure(*Given, Context)
                                : At.Next;
  if (!Kept && New && Fixed) {
    Start();
    text(" = " + Own);
  } else if (!Kept && New) {
    std::string Name = fresh(Words[C.Original]).str();
    Result.Renamed[Name] = Words[C.Original];
    Preamble += "static __inline__ __attribute__((__unused__)) " +
                Ty->Decayed->Text + " " + Name + "(void) { return " + Own +
                "; }\n";
    change(C.Name, Saver.save(Own = Name + "()"));
    change(C.RunTime, true);
  }
  if (New) {
    change(C.Declared, true);
    change(C.Constant, N.Constant);
  }
  if (Kept || (New && Fixed)) {
    At.Any = true;
    At.Comma = NoToken;
    At.Written = Fixed && !(Kept && N.Constant.Layout)
                     ? std::optional(int64_t(uint64_t(*Fixed) + 1))
                     : std::nullopt;
  }
  At.InStep = Kept && Always;
  At.Changed |= !At.InStep;

  // One that follows its predecessor has that value even where it is absent.
  bool Counts = !Given && (!Fixed || At.Next == Own);
  std::string Test = Always ? "" : guard(Context, At.Whole, true);
  if (Always)
    At.Next = Fixed ? number(int64_t(uint64_t(*Fixed) + 1), Ty) : Own + " + 1";
  else if (!Given)
    At.Next = (Counts ? Own : At.Next) + " + (" + Test + " ? 1 : 0)";
  else
    At.Next = "(" + Test + " ? " + Own + " + 1 : " + At.Next + ")";
}

void Rules::enumeration(const Node &N, const Type *Ty, const TagCopy &Part,
                        Cond Whole) {
  llvm::SaveAndRestore Saved(How, Mode{.Early = How.Early});
  openDefinition(N, Part, N.When & Whole);
  token(N.Parts[1].Token);
  Sequence At;
  for (const Definition &Each : Definitions[Ty->Own]) {
    if (!possible(At.Part = Each.When & Whole))
      continue;
    // At file scope, one function computes an enumerator for all the copies.
    At.Whole = Depth ? At.Part : Each.When;
    llvm::SaveAndRestore Early(How.Early, How.Early || Each.Body != &N);
    At.Next = "0";
    At.InStep = !At.Any;
    for (const Node *Item : Each.Body->slot(1)->Nodes) {
      Cond When = Item->When & At.Whole;
      if (failed() || !possible(When))
        continue;
      if (Item->Kind == NodeKind::Separator) {
        At.Comma = At.Comma == NoToken ? Item->Parts[0].Token : At.Comma;
        continue;
      }
      TokenId Name = Item->Parts[0].Token;
      for (Copy *C : Depth ? std::vector<Copy *>()
                           : std::vector<Copy *>(copies(wordAt(Name))))
        if (possible(When & C->When))
          enumerator(*Item, *C, When & C->When, At);
      for (auto [What, Has] :
           Depth ? Item->Facts.within(When) : Cases<const Fact *>()) {
        if (!possible(Has))
          continue;
        Copy &C = newLocal(Name, What, Has);
        enumerator(*Item, C, Has, At);
        bind(&C, Has);
      }
    }
  }
  // The enum has to keep its type, which its other values may not give it.
  const Type *Integer = Ty->Decayed;
  if (!At.Any || (At.Changed && Integer->Text != "unsigned int")) {
    int64_t Extreme = Integer->Text == "unsigned int" ? 0
                      : Integer->Text == "int"        ? -1
                      : Integer->Signed
                          ? llvm::minIntN(Integer->Bits)
                          : int64_t(llvm::maxUIntN(Integer->Bits));
    text((At.Any ? ", " : "") + fresh("reconfigure_limit") + " = " +
         number(Extreme, Integer));
  } else if (At.Comma != NoToken) {
    token(At.Comma);
  }
  parts(N, N.When & Whole, 3);
}

} // namespace reconfigure
