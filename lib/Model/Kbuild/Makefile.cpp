//===- Makefile.cpp - Assignments, conditionals and functions -------------===//

#include "Kbuild/Makefile.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace reconfigure {

using Bound = Makefile::Bound;
using MakeValue = Makefile::Value;

static Bound unsure() { return {Formula(), /*Certain=*/false}; }
static Bound nowhere() { return {Formula::truth(false)}; }

/// A folder and the objects in it often depend on the same option.
static Bound connect(Formula::Kind K, const Bound &A, const Bound &B) {
  Formula Whole = Formula::make(K, {A.When, B.When});
  std::vector<Formula> Parts;
  StringSet<> Seen;
  for (const Formula &Part :
       Whole.kind() == K ? Whole.operands() : ArrayRef(Whole))
    if (Seen.contains((!Part).str()))
      Parts.push_back(Formula::truth(K == Formula::Or));
    else if (Seen.insert(Part.str()).second)
      Parts.push_back(Part);
  Whole = Formula::make(K, Parts);
  auto Settles = [&](const Bound &Side) {
    return K == Formula::Or && Side.Certain && Side.When.isTrue();
  };
  return {Whole, (A.Certain && B.Certain) || Whole.isFalse() || Settles(A) ||
                     Settles(B)};
}

Bound operator&&(const Bound &A, const Bound &B) {
  return connect(Formula::And, A, B);
}

Bound operator||(const Bound &A, const Bound &B) {
  return connect(Formula::Or, A, B);
}

/// The first of \p Characters in \p Text that is in no brackets.
static size_t findOutside(StringRef Text, StringRef Characters) {
  int Nesting = 0;
  for (auto [Index, C] : enumerate(Text)) {
    if (!Nesting && Characters.contains(C))
      return Index;
    Nesting += (C == '(' || C == '{') - (C == ')' || C == '}');
  }
  return StringRef::npos;
}

static std::pair<StringRef, StringRef> splitOutside(StringRef Text,
                                                    StringRef Characters) {
  size_t At = std::min(findOutside(Text, Characters), Text.size());
  return {Text.take_front(At), Text.substr(At + 1)};
}

static void addWord(MakeValue &To, StringRef Text, const Bound &Present) {
  if (!Present.When.isFalse())
    To.Words.push_back({Text.str(), Present});
}

static Bound isNonEmpty(const MakeValue &V) {
  Bound Any = V.Incomplete ? unsure() : nowhere();
  for (const Makefile::Word &W : V.Words)
    if (!W.Text.empty())
      Any = Any || W.Present;
  return Any;
}

/// What `%` stands for if \p Text matches \p Pattern.
static std::optional<StringRef> stemOf(StringRef Pattern, StringRef Text) {
  auto [Before, After] = Pattern.split('%');
  if (Text.consume_front(Before) && Text.consume_back(After) &&
      (Text.empty() || Pattern.contains('%')))
    return Text;
  return std::nullopt;
}

static MakeValue mapWords(MakeValue V,
                          function_ref<std::string(StringRef)> Change) {
  for (Makefile::Word &W : V.Words)
    W.Text = Change(W.Text);
  erase_if(V.Words, [](const Makefile::Word &W) { return W.Text.empty(); });
  return V;
}

static MakeValue replaceMatches(MakeValue V, StringRef Pattern, StringRef By) {
  return mapWords(std::move(V), [&](StringRef Text) {
    std::optional<StringRef> Stem = stemOf(Pattern, Text);
    return !Stem ? Text.str()
           : By.contains('%')
               ? (By.split('%').first + *Stem + By.split('%').second).str()
               : By.str();
  });
}

Makefile::Makefile(const KconfigTree &Tree) : Tree(Tree) {
  for (const KconfigOption &O : Tree.Options)
    if (O.Type == KconfigOption::String && O.Cases.empty() &&
        O.Value.size() > 2 && !StringRef(O.Value).contains(' '))
      Variables[O.Name] = {{{O.Value}}, false, /*Exclusive=*/true};
    else if (O.Type > KconfigOption::Tristate)
      Texts.insert(O.Name);
}

void Makefile::set(StringRef Name, StringRef Text) {
  Variables[Name.str()] = {{{Text.str()}}};
}

ArrayRef<Makefile::Word> Makefile::words(const Twine &Name) const {
  auto It = Variables.find(Name.str());
  return It == Variables.end() ? ArrayRef<Word>() : ArrayRef(It->second.Words);
}

MakeValue Makefile::variable(StringRef Name) const {
  if (auto It = Variables.find(Name); It != Variables.end())
    return It->second;
  // Any other variable may come from the makefile that runs this one.
  Value Result{.Incomplete =
                   Texts.contains(Name) ||
                   !(Name.starts_with("CONFIG_") || Name.ends_with("-y") ||
                     Name.ends_with("-m") || Name.ends_with("-objs")),
               .Exclusive = true};
  if (!Result.Incomplete) {
    addWord(Result, "y", {Tree.isYes(Name)});
    addWord(Result, "m", {Tree.isModule(Name)});
  }
  return Result;
}

MakeValue Makefile::call(StringRef Function, StringRef Arguments) const {
  auto [First, Rest] = splitOutside(Arguments, ",");
  auto [Second, Third] = splitOutside(Rest, ",");
  auto Plain = [&](StringRef Text) -> std::optional<std::string> {
    Value All = spellings(Text);
    if (All.Incomplete || All.Words.size() != 1)
      return std::nullopt;
    return All.Words[0].Text;
  };
  if (Function == "strip" || Function == "sort")
    return expand(Arguments);
  if (Function == "if") {
    Bound Holds = isNonEmpty(expand(First));
    Value Then = expand(Second), Else = expand(Third);
    Value Result{.Incomplete = Then.Incomplete || Else.Incomplete};
    for (const Word &W : Then.Words)
      addWord(Result, W.Text, Holds && W.Present);
    for (const Word &W : Else.Words)
      addWord(Result, W.Text, !Holds && W.Present);
    return Result;
  }
  std::optional<std::string> A = Plain(First), B = Plain(Second);
  if (A && (Function == "addprefix" || Function == "addsuffix"))
    return replaceMatches(expand(Rest), "%",
                          Function == "addprefix" ? *A + "%" : "%" + *A);
  if (A == "cc-disable-warning" && B && Function == "call")
    return expand("-Wno-" + *B);
  if (A == "cc-option" && B && B->starts_with("-Wno-") && Function == "call")
    return expand(*B);
  if (A && B && Function == "patsubst")
    return replaceMatches(expand(Third), *A, *B);
  if (A && B && !A->empty() && Function == "subst")
    return mapWords(expand(Third), [&](StringRef Text) {
      return join(to_vector(split(Text, *A)), *B);
    });
  if (A && (Function == "filter" || Function == "filter-out"))
    return mapWords(expand(Rest), [&](StringRef Text) {
      bool Matches = any_of(split(*A, ' '), [&](StringRef Pattern) {
        return stemOf(Pattern, Text).has_value();
      });
      return Matches == (Function == "filter") ? Text.str() : "";
    });
  // Its result may have the objects among its arguments.
  Value Result{.Incomplete = true};
  for (StringRef Left = Arguments; !Left.empty();) {
    std::tie(First, Left) = splitOutside(Left, ",");
    for (const Word &W : expand(First).Words)
      if (StringRef(W.Text).ends_with(".o"))
        addWord(Result, W.Text, unsure());
  }
  return Result;
}

/// The text within `$(` and `)`.
MakeValue Makefile::reference(StringRef Inside) const {
  if (auto [Function, Arguments] = splitOutside(Inside, " \t");
      !Arguments.empty() && !Function.contains(':'))
    return call(Function, Arguments);
  auto [Name, Substitution] = splitOutside(Inside, ":");
  if (!Substitutes && !Substitution.empty())
    return {.Incomplete = true};
  Value Names = spellings(Name);
  Value Result{.Incomplete = Names.Incomplete || Substitution.contains('$'),
               .Exclusive = true};
  for (const Word &Each : Names.Words) {
    Value Own = variable(Each.Text);
    Result.Incomplete |= Own.Incomplete;
    Result.Exclusive &= Own.Exclusive;
    for (const Word &W : Own.Words)
      addWord(Result, W.Text, Each.Present && W.Present);
  }
  if (Substitution.empty())
    return Result;
  auto [From, To] = Substitution.split('=');
  std::string Stem = From.contains('%') ? "" : "%";
  return replaceMatches(std::move(Result), Stem + From.str(), Stem + To.str());
}

/// The length of the `$(...)` that \p Text starts with, or 0.
static size_t referenceLength(StringRef Text) {
  if (!Text.starts_with("$(") && !Text.starts_with("${"))
    return 0;
  size_t Close = findOutside(Text.drop_front(2), ")}");
  return Close == StringRef::npos ? 0 : Close + 3;
}

MakeValue Makefile::spellings(StringRef Text) const {
  constexpr size_t MostSpellings = 32;
  Value All{{Word()}, false, /*Exclusive=*/true};
  auto Append = [&](ArrayRef<Word> Endings) {
    for (const Word &Start : std::exchange(All.Words, {}))
      for (const Word &End : Endings)
        addWord(All, Start.Text + End.Text, Start.Present && End.Present);
    if (All.Words.size() > MostSpellings)
      All = {.Incomplete = true};
  };
  for (Text = Text.trim(); !Text.empty();) {
    size_t Length = referenceLength(Text);
    if (!Length) {
      Length = std::min(Text.find('$', 1), Text.size());
      Append({{Text.take_front(Length).str()}});
    } else if (Value Part = reference(Text.slice(2, Length - 1));
               Part.Incomplete) {
      // It is most likely the value of an option.
      All.Incomplete = true;
      Append({{"y", unsure()}, {"m", unsure()}, {"", unsure()}});
    } else if (Part.Exclusive) {
      Part.Words.push_back({"", !isNonEmpty(Part)});
      Append(Part.Words);
    } else {
      for (const Word &W : Part.Words)
        Append({{W.Text + '\n', W.Present}, {"", !W.Present}});
      for (Word &W : All.Words) {
        W.Text = StringRef(W.Text).rtrim('\n');
        std::replace(W.Text.begin(), W.Text.end(), '\n', ' ');
      }
    }
    Text = Text.drop_front(Length);
  }
  return All;
}

MakeValue Makefile::expand(StringRef Text) const {
  Value Result{.Exclusive = true};
  for (Text = Text.ltrim(); !Text.empty(); Text = Text.ltrim()) {
    StringRef Token;
    std::tie(Token, Text) = splitOutside(Text, " \t");
    bool Lone = referenceLength(Token) == Token.size();
    Value Part =
        Lone ? reference(Token.drop_front(2).drop_back()) : spellings(Token);
    Result.Exclusive = Result.Words.empty() && Part.Exclusive;
    Result.Incomplete |= Part.Incomplete;
    if (Lone || !Part.Incomplete)
      for (const Word &W : Part.Words)
        for (StringRef Piece : split(W.Text, ' '))
          if (!Piece.empty())
            addWord(Result, Piece, W.Present);
  }
  return Result;
}

std::optional<Bound> Makefile::test(StringRef Line) const {
  StringRef Keyword = Line.take_while(isAlpha);
  StringRef Rest = Line.drop_front(Keyword.size()).trim();
  if (Keyword == "ifdef" || Keyword == "ifndef") {
    Bound Set = isNonEmpty(reference(Rest));
    return Keyword == "ifdef" ? Set : !Set;
  }
  if (Keyword != "ifeq" && Keyword != "ifneq")
    return std::nullopt;
  bool Bracketed = Rest.consume_front("(") && Rest.consume_back(")");
  auto [Left, Right] = splitOutside(Rest, Bracketed ? "," : " ");
  Value A = spellings(Bracketed ? Left : Left.trim("\"'")),
        B = spellings(Bracketed ? Right : Right.trim(" \"'"));
  if (A.Incomplete || B.Incomplete)
    return unsure();
  Bound Equal = nowhere();
  for (const Word &One : A.Words)
    for (const Word &Other : B.Words)
      if (One.Text == Other.Text)
        Equal = Equal || (One.Present && Other.Present);
  return Keyword == "ifeq" ? Equal : !Equal;
}

void Makefile::assign(StringRef Name, char Operator, StringRef Text) {
  Bound Reached;
  for (const Conditional &C : Open)
    Reached = Reached && C.Current;
  Value New = expand(Text);
  for (const Word &Target : spellings(Name).Words) {
    Bound Here = Reached && Target.Present;
    if (Here.When.isFalse() ||
        (Operator == '?' && Variables.contains(Target.Text)))
      continue;
    Value &Own = Variables[Target.Text];
    bool WasExclusive = Own.Exclusive || Own.Words.empty();
    Own.Exclusive =
        New.Exclusive && (Operator == '+' ? Own.Words.empty() : WasExclusive);
    if (Operator != '+') {
      Own.Incomplete &= !Here.Certain || !Here.When.isTrue();
      for (const Word &Old : std::exchange(Own.Words, {}))
        addWord(Own, Old.Text, Old.Present && !Here);
    }
    Own.Incomplete |= New.Incomplete;
    for (const Word &W : New.Words)
      addWord(Own, W.Text, Here && W.Present);
  }
}

void Makefile::readLine(StringRef Line) {
  constexpr unsigned MostIncludes = 8;
  bool Indented = Line.starts_with("\t");
  Line = Line.split('#').first.trim();
  auto [First, Rest] = getToken(Line);
  if (InDefine || First == "define") {
    InDefine = First != "endef";
  } else if (Line.empty() || (InRule && Indented)) {
    return;
  } else if (std::optional<Bound> Test = test(Line)) {
    Open.push_back({*Test, !*Test});
  } else if (First == "else" && !Open.empty()) {
    Bound Holds = test(Rest.trim()).value_or(Bound());
    Bound Untaken = Open.back().Untaken;
    Open.back() = {Untaken && Holds, Untaken && !Holds};
  } else if (First == "endif" && !Open.empty()) {
    Open.pop_back();
  } else if (First.ltrim('-') == "include") {
    SaveAndRestore Nested(Depth, Depth + 1);
    for (const Word &Path : expand(Rest).Words)
      if (Include && Depth < MostIncludes)
        if (std::optional<TextFile> File = Include(Path.Text)) {
          Open.push_back({Path.Present, nowhere()});
          read(*File);
          Open.pop_back();
        }
  } else if (size_t At = findOutside(Line, ":="); At != StringRef::npos) {
    StringRef Name = Line.take_front(At), Text = Line.drop_front(At).ltrim(':');
    if ((InRule = !Text.consume_front("=")))
      return;
    char Operator = Name.consume_back("+")   ? '+'
                    : Name.consume_back("?") ? '?'
                                             : '=';
    Name.consume_front("export ") || Name.consume_front("override ");
    assign(Name, Operator, Text);
  }
}

void Makefile::read(const TextFile &File) {
  size_t Outer = Open.size();
  std::string Joined;
  for (StringRef Line : File.lines()) {
    bool Continued = Line.consume_back("\\");
    Joined.append(Line).push_back(' ');
    if (!Continued)
      readLine(std::exchange(Joined, ""));
  }
  readLine(Joined);
  Open.resize(Outer);
  InRule = InDefine = false;
}

} // namespace reconfigure
