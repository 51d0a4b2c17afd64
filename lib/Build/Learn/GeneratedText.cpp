//===- GeneratedText.cpp - One generated file for all settings ------------===//

#include "Learn/GeneratedText.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSwitch.h"

using namespace llvm;

namespace reconfigure::build {
namespace {

/// The letters of an outline.
enum Branch : char { NoBranch, If = 'i', Elif = 'f', Else = 'e', Endif = 'n' };

/// Takes one line off \p Text, with the lines that continue it and without its
/// comments. Its shape lacks the contents of literals too.
Part takeLine(StringRef &Text) {
  Part Line{Part::Line};
  std::string &Shape = Line.Name, &Code = Line.Value;
  auto Take = [&](size_t Count) {
    StringRef Taken = Text.take_front(Count);
    Text = Text.drop_front(Taken.size());
    return Taken;
  };
  auto InWord = [](char C) { return isAlnum(C) || C == '_'; };
  while (!Text.empty() && !Text.consume_front("\n")) {
    char First = Text.front();
    if (Text.consume_front("\\\n") || Text.consume_front("\\\r\n"))
      continue;
    if (Text.starts_with("//")) {
      Take(Text.find('\n'));
    } else if (Text.consume_front("/*")) {
      Text = Text.split("*/").second;
      Code += ' ';
    } else if (First == '"' || First == '\'') {
      size_t End = 1;
      while (End < Text.size() && Text[End] != First && Text[End] != '\n')
        End += Text[End] == '\\' ? 2 : 1;
      Code += Take(End + (End < Text.size() && Text[End] == First));
      Shape += First;
    } else {
      StringRef Token =
          Take(InWord(First) ? Text.take_while(InWord).size() : 1);
      Code += Token;
      if (!isSpace(First))
        Shape += isDigit(First) ? "0" : Token;
    }
  }
  Code = StringRef(Code).rtrim().str();
  return Line;
}

/// The keyword of a directive, and what follows it.
std::pair<StringRef, StringRef> directiveOf(StringRef Line) {
  Line = Line.ltrim();
  if (!Line.consume_front("#"))
    return {};
  Line = Line.ltrim();
  StringRef Keyword = Line.take_while(isAlpha);
  return {Keyword, Line.drop_front(Keyword.size()).trim()};
}

Branch branchOf(StringRef Line) {
  return StringSwitch<Branch>(directiveOf(Line).first)
      .Cases("if", "ifdef", "ifndef", If)
      .Cases("elif", "elifdef", "elifndef", Elif)
      .Case("else", Else)
      .Case("endif", Endif)
      .Default(NoBranch);
}

std::string expressionOf(StringRef Directive) {
  auto [Keyword, Rest] = directiveOf(Directive);
  return ((Keyword.ends_with("ndef")  ? "!defined "
           : Keyword.ends_with("def") ? "defined "
                                      : "") +
          Rest)
      .str();
}

std::string joinTests(Branch Kind, ArrayRef<LearnedPart> Tests) {
  if (Kind == Else || Kind == Endif)
    return Kind == Else ? "#else\n" : "#endif\n";
  if (Tests.size() == 1)
    return Tests.front().Is.Value + "\n";
  std::vector<std::string> Cases;
  for (const auto &[Test, When] : Tests)
    Cases.push_back("((" + preprocessorTest(When) + ") && (" +
                    expressionOf(Test.Value) + "))");
  return (Kind == If ? "#if " : "#elif ") + join(Cases, " || ") + "\n";
}

} // namespace

void addGeneratedFile(Snapshot &Made, const std::string &Path, StringRef Text) {
  Made.Texts[Path] = Text;
  Product File{Product::Generated, Path};
  std::vector<Part> Lines;
  while (!Text.empty()) {
    Part Line = takeLine(Text);
    if (Line.Name.empty())
      continue;
    Branch Kind = branchOf(Line.Value);
    if (Kind != NoBranch) {
      File.Outline += Kind;
      Line.What = Part::Test;
    }
    Line.Section = File.Outline.size();
    if (Kind != Else && Kind != Endif)
      Lines.push_back(std::move(Line));
  }
  Made.Products.emplace(std::move(File), std::move(Lines));
}

std::string joinLines(StringRef Outline, ArrayRef<LearnedPart> Parts) {
  std::string Text;
  auto Take = [&](auto Test) {
    ArrayRef<LearnedPart> Taken = Parts.take_while(Test);
    Parts = Parts.drop_front(Taken.size());
    return Taken;
  };
  for (unsigned Section = 0; Section <= Outline.size(); ++Section) {
    if (Section)
      Text +=
          joinTests(Branch(Outline[Section - 1]), Take([&](auto &P) {
                      return P.Is.Section == Section && P.Is.What == Part::Test;
                    }));
    while (!Parts.empty() && Parts.front().Is.Section == Section) {
      Formula When = Parts.front().When;
      std::string Same = When.str(), Lines;
      for (const LearnedPart &Line : Take([&](auto &P) {
             return P.Is.Section == Section && P.When.str() == Same;
           }))
        Lines += Line.Is.Value + "\n";
      Text += guarded(When, Lines);
    }
  }
  return Text;
}

std::string preprocessorTest(const Formula &When) {
  return When
      .substitute([](StringRef Name) {
        return Formula::name(
            ("defined(" + OptionMacroPrefix + Name + ")").str());
      })
      .str();
}

std::string guarded(const Formula &When, StringRef Text) {
  if (When.isTrue() || When.isFalse())
    return When.isTrue() ? Text.str() : "";
  return "#if " + preprocessorTest(When) + "\n" + Text.str() + "#endif\n";
}

std::optional<Formula> guardOn(StringRef Line) {
  std::string Test = Line.str(), Start = ("defined(" + OptionMacroPrefix).str();
  if (!Line.starts_with("#if ") || !Line.contains(Start))
    return std::nullopt;
  return expectedToOptional(
      Formula::parse(replaceAll(Test.substr(strlen("#if ")), Start, "(")));
}

} // namespace reconfigure::build
