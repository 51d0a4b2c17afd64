//===- Attributes.cpp - Attributes of declarations and statements ---------===//

#include "Rules/Attributes.h"
#include "Core/Pragmas.h"
#include "Rules/Expressions.h"
#include "Rules/Functions.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSwitch.h"

namespace reconfigure::rewriting {

static bool isHint(const Attribute &Each) {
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
  return All.contains(Each.Name);
}

namespace {

/// `__attribute__((...))`, `[[...]]`, `asm(...)`, `alignas(...)` or
/// `_Noreturn`.
struct AttributeSpecifier {
  enum Syntax : uint8_t { GNU, Standard, Operator, Noreturn };
  Syntax Form;
  /// Its fragments.
  size_t Begin, End;
  llvm::SmallVector<Attribute, 2> List;

  bool isSemantic() const {
    return Form == Operator || !llvm::all_of(List, isHint);
  }
};

/// Finds the specifiers in text that the rules have written.
class AttributeReader {
public:
  AttributeReader(const Stream &S, llvm::ArrayRef<Fragment> Text)
      : S(S), Text(Text) {}

  llvm::SmallVector<AttributeSpecifier, 2> read() const {
    llvm::SmallVector<AttributeSpecifier, 2> All;
    int Braces = 0;
    for (size_t I = 0; I < Text.size(); ++I) {
      Word Own = wordOf(S, Text[I]);
      Braces += (Own == word::LBrace) - (Own == word::RBrace);
      if (!Own)
        continue;
      if (at(I) == "_Noreturn")
        All.push_back({AttributeSpecifier::Noreturn, I, I + 1});
      else if (auto Form = Braces ? std::nullopt : syntaxAt(I))
        I = All.emplace_back(readSpecifier(*Form, I)).End - 1;
    }
    return All;
  }

private:
  llvm::StringRef at(size_t I) const {
    return I < Text.size() ? spelling(S, Text[I]) : "";
  }
  bool is(size_t I, TokenKind Kind) const {
    return I < Text.size() && Text[I].isToken() &&
           S.Tokens[Text[I].At].Kind == Kind;
  }

  std::optional<AttributeSpecifier::Syntax> syntaxAt(size_t I) const {
    if (at(I) == "[" && at(I + 1) == "[")
      return AttributeSpecifier::Standard;
    if (at(I + 1) != "(")
      return std::nullopt;
    return llvm::StringSwitch<std::optional<AttributeSpecifier::Syntax>>(at(I))
        .Cases("__attribute__", "__attribute", AttributeSpecifier::GNU)
        .Cases("asm", "__asm", "__asm__", "alignas", "_Alignas",
               AttributeSpecifier::Operator)
        .Default(std::nullopt);
  }

  AttributeSpecifier readSpecifier(AttributeSpecifier::Syntax Form,
                                   size_t Begin) const {
    AttributeSpecifier Found{Form, Begin};
    size_t I = Begin + (Form != AttributeSpecifier::Standard);
    int Open = 0;
    do {
      Open += (at(I) == "(" || at(I) == "[") - (at(I) == ")" || at(I) == "]");
      if (Form != AttributeSpecifier::Operator && Open == 2 &&
          is(I, TokenKind::Identifier) && at(I + 1) != "::")
        Found.List.push_back({at(I).trim('_'), readArgument(I + 1)});
    } while (++I < Text.size() && Open);
    Found.End = I;
    return Found;
  }

  std::string readArgument(size_t I) const {
    if (at(I) != "(")
      return "";
    while (at(I) == "(")
      ++I;
    if (!is(I, TokenKind::String))
      return at(I + 1) == ")" ? at(I).str() : "";
    std::string Joined;
    for (; is(I, TokenKind::String); ++I)
      Joined += at(I).drop_front().drop_back();
    return Joined;
  }

  const Stream &S;
  llvm::ArrayRef<Fragment> Text;
};

} // namespace

const Attribute *SemanticAttributes::find(llvm::StringRef Name) const {
  const auto *Found = llvm::find_if(
      List, [&](const Attribute &Each) { return Each.Name == Name; });
  return Found == List.end() ? nullptr : Found;
}

static SemanticAttributes summarize(const Stream &S,
                                    llvm::ArrayRef<Fragment> Text,
                                    llvm::ArrayRef<AttributeSpecifier> All) {
  SemanticAttributes Found;
  for (const AttributeSpecifier &Each : All) {
    if (!Each.isSemantic())
      continue;
    if (Found.Text.empty())
      Found.OtherSyntax = Each.Form != AttributeSpecifier::GNU;
    Found.Text += flatten(S, Text.slice(Each.Begin, Each.End - Each.Begin));
    llvm::append_range(Found.List, Each.List);
  }
  return Found;
}

SemanticAttributes readAttributes(const Stream &S,
                                  llvm::ArrayRef<Fragment> Text) {
  return summarize(S, Text, AttributeReader(S, Text).read());
}

SemanticAttributes settleAttributes(Pass &P, Emitter::Position From, Hints What,
                                    llvm::StringRef Typedefs) {
  auto All = AttributeReader(P.S, P.Out.since(From)).read();
  SemanticAttributes Found = summarize(P.S, P.Out.since(From), All);
  Found.Text.insert(0, Typedefs);
  // A call that a constant made dead may depend on a feature in the output.
  auto Forbids = [](const Attribute &Each) { return Each.Name == "error"; };
  for (const AttributeSpecifier &Each : llvm::reverse(All)) {
    if (Each.isSemantic() ||
        (What == Hints::Keep && llvm::none_of(Each.List, Forbids)))
      continue;
    Found.LostExport |= llvm::any_of(Each.List, [](const Attribute &Hint) {
      return Hint.Name == "visibility" && Hint.Argument == "default";
    });
    Code Text = P.Out.take(From);
    P.Out.append(llvm::ArrayRef(Text).take_front(Each.Begin));
    P.Out.append(llvm::ArrayRef(Text).drop_front(Each.End));
  }
  return Found;
}

void noteAttributes(Pass &P, Copy &C, const SemanticAttributes &Own,
                    Cond When) {
  noteText(P.Log, C.Attributes, Own.Text, When);
  if (Own.find("naked"))
    C.Naked.set(P.Log, *C.Naked | When);
}

void warnOfAttributes(Pass &P, const SemanticAttributes &Own, TokenId At) {
  // That of the constructor which chooses the configuration.
  constexpr unsigned LastEarlyPriority = 2;
  auto Argument = [&](llvm::StringRef Name) -> llvm::StringRef {
    const Attribute *Found = Own.find(Name);
    return Found ? llvm::StringRef(Found->Argument) : "";
  };
  llvm::StringRef Section = Argument("section");
  unsigned Priority = 0;
  bool Early = Own.find("ifunc") || Section == ".preinit_array" ||
               (llvm::to_integer(Argument("constructor"), Priority) &&
                Priority <= LastEarlyPriority);
  if (Early && P.Options.Kind == Dialect::Run &&
      !P.Configs.logic().features().empty())
    P.Side.caveat(P.S.place(At),
                  "'" + P.S.spelling(At) +
                      "' runs code before the configuration is chosen");
}

AttributeArgument argumentKind(const Stream &S, const Node &N, size_t Index) {
  if (Index < 2 || N.Parts[Index - 2].Child)
    return AttributeArgument::Other;
  return llvm::StringSwitch<AttributeArgument>(
             S.spelling(N.Parts[Index - 2].Token).trim('_'))
      .Cases("counted_by", "counted_by_or_null", "sized_by", "sized_by_or_null",
             "guarded_by", "pt_guarded_by", AttributeArgument::Member)
      .Cases("alias", "ifunc", AttributeArgument::Symbol)
      .Case("weakref", AttributeArgument::WeakSymbol)
      .Default(AttributeArgument::Other);
}

Status emitAttributeString(Pass &P, const Node &N, size_t Index, Cond When) {
  TokenId At = N.Parts[Index].Token;
  AttributeArgument Kind = argumentKind(P.S, N, Index);
  if (Kind != AttributeArgument::Symbol &&
      Kind != AttributeArgument::WeakSymbol) {
    P.Out.token(At);
    return success();
  }
  Word Target = P.Words.find(P.S.spelling(At).trim('"'));
  Cases<llvm::StringRef> Names;
  bool Defined = false;
  for (const Copy *C : P.Symbols.copies(Target)) {
    Defined |= P.Configs.possible(C->Defined);
    if (!C->What->has(Fact::Labelled))
      Names.add(C->linkName(), C->Defined & When);
  }
  if (Kind == AttributeArgument::WeakSymbol && Defined &&
      !P.Configs.covers(Names.domain(), When))
    P.Side.caveat(P.S.place(At), "this weak reference finds '" +
                                     P.Words[Target] +
                                     "' in every configuration");
  const llvm::StringRef *Name = TRY(P.Configs.pick(Names, When));
  if (Name && *Name != P.Words[Target])
    P.Out.replace(At, quoted(*Name));
  else
    P.Out.token(At);
  return success();
}

/// A statement's attributes stay right before it, so a choice moves past them.
Status emitAttributedStatement(Pass &P, const Node &N, const Context &Ctx) {
  const Node *Inner = TRY(P.Configs.pick(N.lastSlot()->Nodes, Ctx.When));
  if (!Inner)
    return success();
  auto Start = P.Out.position();
  TRY(emitParts(P, N, Ctx, 0, N.Parts.size() - 1));
  if (Ctx.Switch && mentions(P.S, P.Out.since(Start), "fallthrough"))
    Ctx.Function->Fallthroughs.insert(N.Parts[0].Token);
  if (!mentions(P.S, P.Out.since(Start), "musttail") || !Inner->slot(0))
    return emitNode(P, *Inner, Ctx);
  P.Out.token(Inner->Parts[0].Token);
  TRY(emitExpression(P, usedAs(*Inner->slot(0), Use::Place), Ctx));
  P.Out.token(Inner->Parts.back().Token);
  return success();
}

void dropStrayFallthroughs(Pass &P, Emitter::Position From,
                           const Context &Ctx) {
  const llvm::DenseSet<TokenId> &Starts = Ctx.Function->Fallthroughs;
  if (Starts.empty() || isVerbatim(P.Out.since(From)))
    return;
  Code Text = P.Out.take(From);
  for (auto It = Text.begin(); It != Text.end(); ++It) {
    if (!It->isToken() || !Starts.contains(It->At))
      continue;
    auto Semicolon = std::find_if(It, Text.end(), [&](const Fragment &F) {
      return wordOf(P.S, F) == word::Semi;
    });
    assert(Semicolon != Text.end() && "a statement has its semicolon");
    Word Next =
        Semicolon + 1 == Text.end() ? word::None : wordOf(P.S, Semicolon[1]);
    if (Next != word::Case && Next != word::Default)
      It = Text.erase(It, Semicolon);
  }
  P.Out.append(Text);
}

void giveUpMissingIntrinsics(const UnitIndex &Index, Domain &Configs) {
  const Stream &S = Index.S;
  if (llvm::any_of(S.Marks, [&](const Mark &M) {
        return isPragma(S, M, PragmaKind::Target);
      }))
    return;
  for (const Item *Each : Index.Tree.Items) {
    if (Each->Root->Kind != NodeKind::Function || Each->Declares.empty())
      continue;
    for (const Reference &Use : Each->References)
      if (Cond Lacking = Index.whenFlagged(Use.Name, Fact::OtherTarget);
          !Lacking.isNever())
        Configs.giveUp(
            Use.At,
            (Lacking & Use.Live & Index.emitted(*Each)) -
                Index.whenFlagged(Each->Declares.front(), Fact::OwnTarget),
            "'" + (*S.Words)[Use.Name].str() +
                "' needs a target feature that the flags do not enable");
  }
}

} // namespace reconfigure::rewriting
