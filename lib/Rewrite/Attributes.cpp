//===- Attributes.cpp - Attributes of declarations and statements ---------===//
//
//     IF_A(__attribute__((noreturn))) void f(void);    =>    void f(void);
//     IF_A(__attribute__((packed)))                    =>    a copy for each
//
// One that changes what the program does is part of its declaration's essence,
// and each essence has a copy. One that only promises or hints is dropped where
// it may not hold.
//
//===----------------------------------------------------------------------===//

#include "Rules.h"
#include "clang/Basic/CharInfo.h"
#include "llvm/ADT/StringExtras.h"

namespace reconfigure {

static bool isHarmless(llvm::StringRef Name) {
  static constexpr llvm::StringLiteral Names =
      "Noreturn access alloc_align alloc_size always_inline artificial "
      "assume_aligned btf_type_tag cold const deprecated error "
      "externally_visible flatten format format_arg hot leaf malloc "
      "maybe_unused no_instrument_function no_profile_instrument_function "
      "no_sanitize no_sanitize_address no_sanitize_thread no_stack_protector "
      "nocf_check noclone nodiscard noinline nonnull nonstring noreturn "
      "nothrow optimize patchable_function_entry pure reproducible "
      "returns_nonnull sentinel unsequenced unused used visibility "
      "warn_unused_result warning";
  static const llvm::StringSet<> All = [] {
    llvm::StringSet<> Words;
    for (llvm::StringRef Each : llvm::split(Names, ' '))
      Words.insert(Each);
    return Words;
  }();
  return All.contains(Name.trim('_'));
}

/// The attributes written since \p From that change what the program does. With
/// \p DropHarmless the others go, for a promise may not hold in all variants.
std::string Rules::essence(size_t From, bool DropHarmless) {
  std::string Found = std::exchange(Essential, "");
  auto At = [&](size_t I) { return I < Out.size() ? spelling(S, Out[I]) : ""; };
  int Braces = 0;
  for (size_t I = From; I < Out.size(); ++I) {
    llvm::StringRef Own = Out[I].What == Fragment::Token ? At(I) : "";
    Braces += (Own == "{") - (Own == "}");
    if (Own == "_Noreturn" && DropHarmless)
      Out.erase(Out.begin() + ptrdiff_t(I--));
    bool Bracketed = Own == "[" && At(I + 1) == "[";
    bool IsAttribute =
        Bracketed || (Own.trim('_') == "attribute" && Own.starts_with("__"));
    if (Braces || (!Bracketed && At(I + 1) != "(") ||
        (!IsAttribute && Own.trim('_') != "asm" &&
         !Own.trim('_').equals_insensitive("alignas")))
      continue;
    size_t First = I + !Bracketed, End = First;
    bool Matters = !IsAttribute, Forbids = false;
    for (int Open = 0; End < Out.size() && (End == First || Open); ++End) {
      llvm::StringRef Inner = At(End);
      Open += (Inner == "(" || Inner == "[") - (Inner == ")" || Inner == "]");
      bool IsName = IsAttribute && Open == 2 &&
                    Out[End].What == Fragment::Token &&
                    S.Tokens[Out[End].At].isIdentifier() && At(End + 1) != "::";
      Matters |= IsName && !isHarmless(Inner);
      Forbids |= IsName && Inner.trim('_') == "error";
    }
    if (Matters)
      Found += flatten(S, llvm::ArrayRef(Out).slice(I, End - I));
    // A call that a constant made dead may now depend on a feature.
    if (!Matters && (DropHarmless || Forbids)) {
      Out.erase(Out.begin() + ptrdiff_t(I), Out.begin() + ptrdiff_t(End));
      End = I;
    }
    I = End - 1;
  }
  return Found;
}

bool Rules::mentions(llvm::ArrayRef<Fragment> Text,
                     llvm::StringRef Attribute) const {
  return llvm::any_of(Text, [&](const Fragment &F) {
    return F.What == Fragment::Token && S.spelling(F.At).trim('_') == Attribute;
  });
}

/// Notes what an essence does whatever the configuration.
void Rules::warnOfEssence(llvm::StringRef Essence, TokenId At, const Fact &What,
                          Cond Context) {
  std::string Packed = Essence.str();
  llvm::erase(Packed, ' ');
  auto Argument = [&](llvm::StringRef Name) {
    return llvm::StringRef(Packed).split(Name).second.ltrim("_(\"").take_until(
        [](char C) { return C == ')' || C == '"'; });
  };
  llvm::StringRef Section = Argument("section");
  // The linker marks the ends of a section whose name is an identifier.
  if (What.Is == Fact::Object && What.has(Fact::Defined | Fact::Tentative) &&
      !Section.empty() &&
      (What.has(Fact::Retained) || clang::isValidAsciiIdentifier(Section)) &&
      !covers(Context, Cond::always()))
    caveat(At,
           "'" + S.spelling(At) + "' is in its section in every configuration");
  unsigned Priority = 0;
  bool Early =
      !Argument("ifunc").empty() || Section == ".preinit_array" ||
      (llvm::to_integer(Argument("constructor"), Priority) && Priority <= 2);
  if (Early && Options.Kind == Dialect::Run &&
      !Valid.logic().features().empty())
    caveat(At, "'" + S.spelling(At) +
                   "' runs code before the configuration is chosen");
}

/// Writes the string of `alias("name")` with the name of the right copy.
/// Returns false for any other string.
bool Rules::aliasTarget(const Node &N, const Part &P, Cond Context) {
  if (&P < N.Parts.data() + 2 || (&P)[-2].Child)
    return false;
  llvm::StringRef Attribute = S.spelling((&P)[-2].Token).trim('_');
  if (Attribute != "alias" && Attribute != "weakref" && Attribute != "ifunc")
    return false;
  Word Target = Words.find(S.spelling(P.Token).trim('"'));
  Cases<llvm::StringRef> Names;
  bool Defined = false;
  for (const Copy *C : copies(Target)) {
    Defined |= possible(C->Defined);
    if (!C->What->has(Fact::Labelled))
      Names.add(C->Label.empty() ? C->Name : C->Label, C->Defined & Context);
  }
  if (Attribute == "weakref" && Defined && !covers(Names.domain(), Context))
    caveat(P.Token, "this weak reference finds '" + Words[Target] +
                        "' in every configuration");
  const llvm::StringRef *Name = pick(Names, Context);
  if (!Name || *Name == Words[Target])
    return false;
  write(Fragment::Replacement, P.Token, quoted(*Name));
  return true;
}

/// A statement's attributes stay right before it, so a choice moves past them.
void Rules::attributed(const Node &N, Cond Context) {
  const Node *Inner = pick(N.lastSlot()->Nodes, Context);
  if (!Inner)
    return;
  size_t Start = Out.size();
  parts(N, Context, 0, N.Parts.size() - 1);
  llvm::ArrayRef<Fragment> Written = llvm::ArrayRef(Out).drop_front(Start);
  if (InSwitch && mentions(Written, "fallthrough"))
    Fallthroughs.insert(N.Parts[0].Token);
  if (!mentions(Written, "musttail") || !Inner->slot(0))
    return node(*Inner, Context);
  Slot Call = *Inner->slot(0);
  Call.How = Use::Place;
  token(Inner->Parts[0].Token);
  expression(Call, Context);
  token(Inner->Parts.back().Token);
}

/// Clang refuses a `fallthrough` that no longer comes right before a case.
void Rules::dropFallthroughs(size_t From) {
  auto Unchanged = [](const Fragment &F) { return F.What == Fragment::Token; };
  if (Fallthroughs.empty() ||
      llvm::all_of(llvm::drop_begin(Out, From), Unchanged))
    return;
  for (auto It = Out.begin() + ptrdiff_t(From); It != Out.end(); ++It) {
    if (!Unchanged(*It) || !Fallthroughs.contains(It->At))
      continue;
    auto Semicolon = std::find_if(It, Out.end(), [&](const Fragment &F) {
      return Unchanged(F) && wordAt(F.At) == word::Semi;
    });
    const Fragment &Next = Semicolon[1];
    if (!Unchanged(Next) ||
        (wordAt(Next.At) != word::Case && wordAt(Next.At) != word::Default))
      It = Out.erase(It, Semicolon);
  }
}

/// An intrinsic that the flags do not enable stops the compiler only when it
/// makes code, and would do so for the whole output.
void Rules::giveUpIntrinsics() {
  auto Where = [&](Word Name, Fact::Flag Flag) {
    Cond When;
    if (auto It = Tree.Globals.find(Name); It != Tree.Globals.end())
      for (auto [What, Has] : It->second.Facts)
        When |= What->has(Flag) ? Has : Cond::never();
    return When;
  };
  if (llvm::any_of(S.Marks, [&](const Mark &M) {
        return M.What == Mark::Pragma && Words[M.Name].contains("GCC target");
      }))
    return;
  for (const Item *Each : Tree.Items) {
    if (Each->Root->Kind != NodeKind::Function || Each->Declares.empty())
      continue;
    for (const Reference &Use : Each->References)
      if (Cond Lacking = Where(Use.Name, Fact::OtherTarget); !Lacking.isNever())
        giveUp(Use.At,
               (Lacking & Use.Live & Emitted.lookup(Each)) -
                   Where(Each->Declares.front(), Fact::OwnTarget),
               "'" + Words[Use.Name].str() +
                   "' needs a target feature that the flags do not enable");
  }
}

} // namespace reconfigure
