//===- Choices.cpp - Splitting a context, and testing a condition ---------===//

#include "Rules.h"

namespace reconfigure {

void Rules::splitOn(Cond C) {
  if (!failed())
    Split = C;
}

void Rules::cannot(TokenId At, const llvm::Twine &Why) {
  if (!failed())
    Impossible = {At, Why.str()};
}

const Node *Rules::pick(llvm::ArrayRef<Node *> From, Cond Context) {
  const Node *Found = nullptr;
  for (const Node *N : From) {
    if (From.size() > 1 && !possible(N->When & Context))
      continue;
    if (Found) {
      splitOn(Found->When);
      return nullptr;
    }
    Found = N;
  }
  return Found;
}

bool Rules::decide(Cond C, Cond Context) {
  if (covers(C, Context))
    return true;
  if (possible(C & Context))
    splitOn(C);
  return false;
}

void Rules::rollBack(Checkpoint To) {
  Out.resize(To.Fragments);
  for (; Undos.size() > To.Undos; Undos.pop_back())
    Undos.back()();
}

Code Rules::take(size_t From) {
  Code Taken(Out.begin() + ptrdiff_t(From), Out.end());
  Out.resize(From);
  return Taken;
}

bool Rules::attempt(llvm::function_ref<void()> Body) {
  if (failed())
    return false;
  Checkpoint Start = checkpoint();
  Body();
  if (!failed())
    return true;
  rollBack(Start);
  Split.reset();
  Impossible.reset();
  return false;
}

/// Calls \p Body until each part of \p Context has been written or refused.
template <typename Write, typename Refuse>
static void explore(Cond Context, Write Body, Refuse Stop) {
  llvm::SmallVector<Cond, 4> Open{Context};
  while (!Open.empty()) {
    Cond When = Open.pop_back_val();
    if (std::optional<Cond> Split = Body(When))
      Open.append({When - *Split, When & *Split});
    if (Stop())
      return;
  }
}

bool Rules::forFewVariants(Cond Context, unsigned Limit, Render Body) {
  return attempt([&] {
    unsigned Parts = 1;
    explore(
        Context,
        [&](Cond When) -> std::optional<Cond> {
          Checkpoint Start = checkpoint();
          Body(When);
          if (!Split || ++Parts > Limit || !possible(When & *Split) ||
              !possible(When - *Split))
            return std::nullopt;
          rollBack(Start);
          return std::exchange(Split, std::nullopt);
        },
        [&] { return failed(); });
  });
}

void Rules::forEachVariant(Cond Context, TokenId At, Render Body) {
  if (failed())
    return;
  unsigned Done = 0;
  explore(
      Context,
      [&](Cond When) -> std::optional<Cond> {
        if (!possible(When))
          return std::nullopt;
        if (Done == Options.MaxVariants) {
          giveUp(At, When,
                 "this construct has more than " + std::to_string(Done) +
                     " variants");
          return std::nullopt;
        }
        // A construct with a few copies costs no more than one without.
        if (std::optional<std::string> Why =
                Done > 4 * FewVariants ? OverBudget() : std::nullopt) {
          giveUp(At, When, *Why);
          return std::nullopt;
        }
        Checkpoint Start = checkpoint();
        Known = When;
        Body(When);
        if (!failed()) {
          ++Done;
          return std::nullopt;
        }
        rollBack(Start);
        std::optional<Cond> By = std::exchange(Split, std::nullopt);
        if (By && possible(When & *By) && possible(When - *By))
          return By;
        auto [Where, Why] =
            std::exchange(Impossible, std::nullopt)
                .value_or(std::pair(At, "this construct is not supported"));
        giveUp(Where, When, Why);
        return std::nullopt;
      },
      [] { return false; });
}

static bool sameText(const Stream &S, const Code &A, const Code &B) {
  return std::equal(
      A.begin(), A.end(), B.begin(), B.end(),
      [&](auto &X, auto &Y) { return spelling(S, X) == spelling(S, Y); });
}

void Rules::addVariant(const Stream &S, Variants &To, Cond When, Code Text) {
  for (Variant &Each : To)
    if (sameText(S, Each.Text, Text)) {
      Each.When |= When;
      return;
    }
  To.push_back({When, std::move(Text)});
}

Rules::Variants Rules::collect(Cond Context, TokenId At, Render Body) {
  Variants All;
  forEachVariant(Context, At, [&](Cond When) {
    size_t Start = Out.size();
    Body(When);
    if (!failed())
      addVariant(S, All, When, take(Start));
  });
  return All;
}

void Rules::giveUp(TokenId At, Cond When, llvm::StringRef Why) {
  constexpr uint64_t LongestShown = 24;
  if (!Valid.possible(When & Sound))
    return;
  Formula Shown = Valid.logic().toFormula(When.given(Sound));
  Place Where = S.place(At);
  std::string Suffix = ": " + Why.str();
  auto Earlier = llvm::find_if(Result.Caveats, [&](const Caveat &C) {
    return C.Where == Where && llvm::StringRef(C.Message).ends_with(Suffix);
  });
  if (Earlier != Result.Caveats.end())
    Earlier->Message = "not lifted in some configurations" + Suffix;
  else
    Result.Caveats.push_back(
        {Where, "not lifted " +
                    (Shown.size() > LongestShown ? "in some configurations"
                                                 : "when " + Shown.str()) +
                    Suffix});
  Result.Uncovered |= When & Sound;
  Sound -= When;
  Known = Cond::never();
  Dirty = true;
}

void Rules::caveat(TokenId At, const llvm::Twine &Message) {
  PassCaveats.push_back({S.place(At), Message.str()});
}

/// A call that tests \p C, where a formula would be too long. There is one
/// function for each node of its diagram.
std::string Rules::diagram(Cond C) {
  constexpr uint64_t LongestInline = 3;
  Logic &L = Valid.logic();
  if (Formula Small = L.toDiagram(C); Small.size() <= LongestInline)
    return "(" + Small.str(Result.FeaturePrefix) + ")";
  if (auto It = Diagrams.find(C.key()); It != Diagrams.end())
    return It->second;
  std::string Feature =
                  Result.FeaturePrefix + L.features()[L.topFeature(C)].Name,
              Body;
  auto Branches = L.branches(C);
  for (const Logic::Branch &B : Branches) {
    std::string Test;
    for (auto [Low, High] : B.Ranges)
      Test +=
          (Test.empty() ? "" : " || ") +
          (Low == High ? Feature + " == " + std::to_string(Low)
                       : "(" + Feature + " >= " + std::to_string(Low) + " && " +
                             Feature + " <= " + std::to_string(High) + ")");
    Body += &B == &Branches.back() ? diagram(B.Rest)
                                   : Test + " ? " + diagram(B.Rest) + " : ";
  }
  std::string Name = fresh("reconfigure_when").str();
  Preamble += "static int " + Name + "(void) { return " + Body + "; }\n";
  return Diagrams[C.key()] = Name + "()";
}

std::string Rules::guard(Cond C, Cond Context, bool Operand) {
  constexpr uint64_t Longest = 150;
  Logic &L = Valid.logic();
  Cond Simple = C.given(Context);
  Formula F = L.toFormula(Simple);
  if (F.size() > 1 && Sound != Presence)
    if (Cond Simpler = C.given(Context & Sound);
        L.toFormula(Simpler).size() < F.size())
      F = L.toFormula(Simple = Simpler);
  if (F.size() > Longest)
    return diagram(Simple);
  std::string Text = F.str(Result.FeaturePrefix);
  return Operand && F.operands().size() > 1 ? "(" + Text + ")" : Text;
}

std::string Rules::number(int64_t Value, const Type *Ty) const {
  llvm::StringRef Name = Ty ? llvm::StringRef(Ty->Promoted->Text) : "int";
  bool Unsigned = Name.starts_with("unsigned");
  std::string Suffix =
      std::string(Unsigned ? "U" : "") + (Name.ends_with("long long") ? "LL"
                                          : Name.ends_with("long")    ? "L"
                                                                      : "");
  if (Unsigned || Value >= 0)
    return std::to_string(uint64_t(Value)) + Suffix;
  // The lowest value of a type is the negation of none that it has.
  if (Value == INT64_MIN || Value == INT32_MIN)
    return "(" + std::to_string(Value + 1) + Suffix + " - 1)";
  return "(" + std::to_string(Value) + Suffix + ")";
}

std::string Rules::integer(const Integer &Bits, Cond Context, const Type *Ty) {
  constexpr size_t MostListed = 8;
  if (auto Values = Bits.values(Context & Sound, MostListed)) {
    std::string Text;
    for (const auto &Each : *Values) {
      Cond Own = Bits.equals(Integer(Each.Value));
      if (&Each == Values->end() - 1)
        return Text.empty() ? number(Each.Value, Ty)
                            : "(" + Text + number(Each.Value, Ty) + ")";
      if (possible(Each.When))
        Text +=
            guard(Own, Context, true) + " ? " + number(Each.Value, Ty) + " : ";
      Context -= Own;
    }
    return "0";
  }
  std::string Text;
  for (unsigned I = 0; I < (Ty ? Ty->Promoted->Bits : 32); ++I)
    if (possible(Bits.bit(I) & Context))
      Text += (Text.empty() ? "(" : " | (") +
              guard(Bits.bit(I), Context, true) + " ? " +
              std::to_string(uint64_t(1) << I) + "U : 0)";
  return "((" + (Ty ? Ty->Promoted->Text : "int") + ")(" + Text + "))";
}

void Rules::named(TokenId T, llvm::StringRef Name) {
  if (Name == S.spelling(T))
    token(T);
  else
    Out.push_back({Fragment::Replacement, T, Name});
}

void Rules::prefixed(Fragment::Kind What, const llvm::Twine &Prefix,
                     llvm::ArrayRef<Fragment> Text) {
  const auto *Placed =
      llvm::find_if(Text, [](const Fragment &F) { return F.At != NoToken; });
  if (Placed == Text.end())
    text(What == Fragment::Open ? " " + Prefix + " " : Prefix);
  else
    write(What, Placed->At, Prefix);
  append(Text);
}

TokenId Rules::firstToken(const Node &N, Cond Context) {
  const Part &First = N.Parts[0];
  if (!First.Child)
    return First.Token;
  for (const Node *Child : First.Child->Nodes)
    if (Child->Kind != NodeKind::Broken && Child->When.meets(Context))
      return firstToken(*Child, Context);
  return First.Child->Begin;
}

} // namespace reconfigure
