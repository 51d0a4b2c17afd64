//===- Html.cpp - The data of the page ------------------------------------===//
//
// Page.js reads one JSON element, "report", at the start, and the element of a
// file when that file is opened. Files, units and conditions are indices.
//
// Rewritten code is kept as what it changes. For each file and unit it is a
// list in which a string is a line, n > 0 stands for n lines equal to the
// source's, and -n says that the next line is line n. Units that agree share
// one list.
//
//===----------------------------------------------------------------------===//

#include "reconfigure/Report/Html.h"
#include "Sources.h"
#include "Tests.h"
#include "reconfigure/Report/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using json::Array;
using json::Object;

namespace reconfigure {
namespace {

constexpr StringLiteral Markup =
#include "Page.html.inc"
    ;
constexpr StringLiteral Style =
#include "Page.css.inc"
    ;
constexpr StringLiteral Script =
#include "Page.js.inc"
    ;

std::string serialize(const json::Value &Value) {
  std::string Text;
  raw_string_ostream(Text) << Value;
  return Text;
}

/// No text can end the element, since it holds no '<'.
void writeData(const Twine &Id, StringRef Json, raw_ostream &OS) {
  OS << "<script type=\"application/json\" id=\"" << Id << "\">";
  interleave(split(Json, '<'), OS, "\\u003c");
  OS << "</script>\n";
}

/// Moves \p Next if \p Line is `#line 12` or `#line 12 "net.c"`.
bool readLineDirective(StringRef Line, Place &Next) {
  unsigned Number;
  if (!Line.consume_front("#line ") || Line.consumeInteger(10, Number))
    return false;
  Next.Line = Number;
  if (!Line.consume_front(" \""))
    return true;
  Next.File.clear();
  while (!Line.empty() && Line.front() != '"') {
    unsigned Octal;
    if (Line.consume_front("\\") && Line.size() > 3 &&
        !Line.take_front(3).getAsInteger(8, Octal)) {
      Next.File += char(Octal);
      Line = Line.drop_front(3);
    } else {
      Next.File += Line.take_front();
      Line = Line.substr(1);
    }
  }
  return true;
}

/// Numbers each distinct string.
class Table {
public:
  size_t operator()(StringRef Text) {
    auto [It, New] = Indices.try_emplace(Text, Items.size());
    if (New)
      Items.push_back(It->first());
    return It->second;
  }
  bool contains(StringRef Text) const { return Indices.contains(Text); }
  std::vector<StringRef> Items;

private:
  StringMap<size_t> Indices;
};

class Page {
public:
  Page(const Report &R, const FeatureModel &Model) : R(R), Model(Model) {}

  void write(raw_ostream &OS) {
    Object Data{{"summary", summarizeFindings(R)}};
    Array Units, Findings, Errors;
    for (const UnitResult &U : R.Units)
      Units.push_back(unit(U, Units.size()));
    for (const Finding &F : R.Findings)
      Findings.push_back(finding(F));
    for (const std::string &Error : R.Errors)
      Errors.push_back(validUTF8(Error));
    Data["tests"] = tests();
    Data["units"] = std::move(Units);
    Data["findings"] = std::move(Findings);
    Data["errors"] = std::move(Errors);
    Data["constraints"] = constraints();
    Data["ranges"] = std::move(Ranges);
    Array Names, Texts;
    for (StringRef File : Files.Items)
      Names.push_back(validUTF8(R.display(File)));
    for (StringRef Condition : Conditions.Items)
      Texts.push_back(validUTF8(Condition));
    Data["files"] = std::move(Names);
    Data["conditions"] = std::move(Texts);

    auto [Head, Body] = Markup.split("<style></style>");
    OS << Head << "<style>\n" << Style << "</style>" << Body;
    writeData("report", serialize(std::move(Data)), OS);
    for (auto [I, File] : enumerate(Files.Items))
      writeData("file" + Twine(I), file(File, PerFile[I]), OS);
    OS << "<script>\n" << Script << "</script>\n";
  }

private:
  /// A file as the units see it.
  struct Views {
    /// Lists of regions, and of rewritten lines, as JSON.
    Table Lists;
    /// For each unit that reads the file: its index, and those of its lists.
    Array Readers;
  };

  size_t condition(const Formula &F) { return Conditions(F.str()); }

  template <class T> Array notes(const std::vector<T> &Notes) {
    Array Out;
    for (const T &Note : Notes)
      Out.push_back(Object{{"file", Files(Note.Where.File)},
                           {"line", Note.Where.Line},
                           {"message", validUTF8(Note.Message)}});
    return Out;
  }

  Object unit(const UnitResult &U, size_t Index) {
    Array Features;
    for (const Feature &F : U.Features) {
      Features.push_back(validUTF8(F.Name));
      Read.insert(F.Name);
      if (!F.Boolean)
        Ranges[validUTF8(F.Name)] = Array{itostr(F.Low), itostr(F.High)};
    }
    std::map<size_t, Array> Regions;
    Regions[Files(U.File)];
    for (const RegionInfo &Region : U.Regions)
      Regions[Files(Region.File)].push_back(
          Array{Region.FirstLine, Region.LastLine, condition(Region.Presence),
                Region.Varies});
    std::map<size_t, Array> Changes = rewritten(U);
    for (auto &[File, List] : Regions) {
      Views &V = PerFile[File];
      size_t First = V.Lists(serialize(std::move(List)));
      V.Readers.push_back(
          Array{Index, First, V.Lists(serialize(std::move(Changes[File])))});
    }
    constexpr StringRef Statuses[] = {"complete", "partial", "failed"};
    return Object{{"file", Files(U.File)},
                  {"status", Statuses[unsigned(U.Status)]},
                  {"failure", validUTF8(U.Failure)},
                  {"features", std::move(Features)},
                  {"uncovered", condition(U.Uncovered)},
                  {"broken", condition(U.Broken)},
                  {"caveats", notes(U.Caveats)},
                  {"unanalyzed", notes(U.Unanalyzed)}};
  }

  std::map<size_t, Array> rewritten(const UnitResult &U) {
    Sources Outputs;
    std::vector<StringRef> Lines =
        U.Text.empty() ? Outputs.lines(U.Output).vec() : splitLines(U.Text);
    std::map<size_t, Array> Changes;
    Place Next;
    Array *List = nullptr;
    for (StringRef Line : Lines) {
      if (readLineDirective(Line, Next)) {
        SmallString<256> Path(sys::path::is_absolute(Next.File) ? ""
                                                                : U.Directory);
        sys::path::append(Path, Next.File);
        sys::path::remove_dots(Path, /*remove_dot_dot=*/true);
        Next.File = Path.str();
        List = Files.contains(Next.File) ? &Changes[Files(Next.File)] : nullptr;
        if (List)
          List->push_back(-int64_t(Next.Line));
        continue;
      }
      if (!List)
        continue;
      if (Disk.line(Next) != Line)
        List->push_back(validUTF8(Line));
      else if (int64_t Same = List->back().getAsInteger().value_or(0); Same > 0)
        List->back() = Same + 1;
      else
        List->push_back(1);
      ++Next.Line;
    }
    return Changes;
  }

  Object finding(const Finding &F) {
    Object Witness;
    for (const auto &[Name, Value] : F.Witness)
      if (Value || !Model.lookup(Name).Boolean)
        Witness[validUTF8(Name)] = itostr(Value);
    return Object{{"file", Files(F.Where.File)},
                  {"line", F.Where.Line},
                  {"unit", Files(F.Unit.empty() ? F.Where.File : F.Unit)},
                  {"kind", isExclusion(F)               ? "exclusion"
                           : F.Level == Severity::Error ? "error"
                                                        : "warning"},
                  {"check", validUTF8(F.Check)},
                  {"message", validUTF8(F.Message)},
                  {"condition", condition(F.Condition)},
                  {"exact", F.Exact},
                  {"note", validUTF8(describeCondition(F, Model))},
                  {"witness", std::move(Witness)},
                  {"confirmed", F.Confirmed},
                  {"known", F.Known},
                  {"output", validUTF8(F.Output)},
                  {"path", notes(F.Path)}};
  }

  /// Each test, and then each region that none entered.
  Array tests() {
    Array Out;
    for (const TestResult &Test : R.Tests)
      Out.push_back(
          Object{{"label", validUTF8(Test.Name)},
                 {"kind", Test.Verdict == TestResult::Passes ? "" : "warning"},
                 {"message", validUTF8(describeTest(Test))}});
    for (const RegionInfo &Region : R.Unentered)
      Out.push_back(Object{
          {"label", "not entered"},
          {"kind", ""},
          {"file", Files(Region.File)},
          {"line", Region.FirstLine},
          {"message",
           validUTF8("compiled when " + Region.Presence.widened().str())}});
    return Out;
  }

  /// Those that the page's switches can break.
  Array constraints() {
    Array Out;
    for (const Constraint &C : Model.Constraints)
      if (all_of(C.Condition.names(),
                 [&](const std::string &Name) { return Read.contains(Name); }))
        Out.push_back(condition(C.Condition));
    return Out;
  }

  std::string file(StringRef File, Views &V) {
    return "{\"text\":" + serialize(validUTF8(join(Disk.lines(File), "\n"))) +
           ",\"readers\":" + serialize(std::move(V.Readers)) + ",\"lists\":[" +
           join(V.Lists.Items, ",") + "]}";
  }

  const Report &R;
  const FeatureModel &Model;
  Sources Disk;
  Table Files, Conditions;
  std::map<size_t, Views> PerFile;
  std::set<std::string> Read;
  Object Ranges;
};

} // namespace

void writeHtml(const Report &R, const FeatureModel &Model, raw_ostream &OS) {
  Page(R, Model).write(OS);
}

} // namespace reconfigure
