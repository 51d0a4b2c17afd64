//===- Json.cpp - The report that users read ------------------------------===//

#include "reconfigure/Report/Json.h"
#include "Sources.h"
#include "Tests.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {
namespace {

constexpr int64_t Version = 1;
// In the order of their enumerators.
constexpr StringRef Statuses[] = {"complete", "partial", "failed"};
constexpr StringRef Severities[] = {"warning", "error"};
constexpr StringRef Confirmations[] = {"unconfirmed", "confirmed"};

class Writer {
public:
  Writer(const Report &R, raw_ostream &OS) : R(R), J(OS, 2) {}

  void write() {
    J.object([&] {
      J.attribute("version", Version);
      text("root", R.Root);
      if (!R.Errors.empty())
        texts("errors", R.Errors);
      objects("units", R.Units, [&](const UnitResult &U) { unit(U); });
      objects("findings", R.Findings, [&](const Finding &F) { finding(F); });
      if (R.Scope)
        J.attributeObject("coverage", [&] { scope(*R.Scope); });
      if (!R.Tests.empty())
        tests();
    });
  }

private:
  void text(StringRef Key, StringRef Text) {
    J.attribute(Key, validUTF8(Text));
  }
  void optional(StringRef Key, StringRef Text) {
    if (!Text.empty())
      text(Key, Text);
  }
  template <class Range, class Body>
  void objects(StringRef Key, const Range &Items, Body Write) {
    J.attributeArray(Key, [&] {
      for (const auto &Item : Items)
        J.object([&] { Write(Item); });
    });
  }
  void place(const Place &Where) {
    text("file", R.display(Where.File));
    J.attribute("line", Where.Line);
    J.attribute("column", Where.Column);
  }
  template <class T> void notes(StringRef Key, const std::vector<T> &Notes) {
    objects(Key, Notes, [&](const T &Note) {
      place(Note.Where);
      text("message", Note.Message);
    });
  }

  void texts(StringRef Key, ArrayRef<std::string> Texts) {
    J.attributeArray(Key, [&] {
      for (const std::string &Text : Texts)
        J.value(validUTF8(Text));
    });
  }

  void scope(const CheckScope &Scope) {
    texts("varied", Scope.Varied);
    objects("fixed", Scope.Fixed, [&](const CheckScope::Held &Macro) {
      text("name", Macro.Name);
      text("reason", Macro.Reason);
      optional("flag", Macro.Flag);
    });
    texts("notes", Scope.Notes);
    optional("since", Scope.Revision);
  }

  void tests() {
    objects("tests", R.Tests, [&](const TestResult &Test) {
      text("name", Test.Name);
      text("verdict", TestVerdicts[Test.Verdict]);
      text("condition", Test.When.str());
      J.attribute("runs", Test.Runs);
      J.attribute("exhaustive", Test.Exhaustive);
      texts("features", to_vector(Test.Features));
      optional("note", Test.Note);
    });
    objects("unentered", R.Unentered, [&](const RegionInfo &Region) {
      text("file", R.display(Region.File));
      J.attribute("line", Region.FirstLine);
      J.attribute("last_line", Region.LastLine);
      text("condition", Region.Presence.widened().str());
    });
  }

  void unit(const UnitResult &U) {
    text("file", R.display(U.File));
    text("output", R.display(U.Output));
    text("status", Statuses[unsigned(U.Status)]);
    optional("failure", U.Failure);
    J.attributeArray("features", [&] {
      for (const Feature &F : U.Features)
        J.value(validUTF8(F.Name));
    });
    J.attributeObject("ranges", [&] {
      for (const Feature &F : U.Features)
        if (!F.Boolean)
          J.attribute(validUTF8(F.Name), json::Array{F.Low, F.High});
    });
    J.attribute("parses", U.Stats.Parses);
    J.attribute("source_bytes", U.Stats.SourceBytes);
    J.attribute("output_bytes", U.Stats.OutputBytes);
    text("uncovered", U.Uncovered.str());
    text("broken", U.Broken.str());
    notes("caveats", U.Caveats);
    notes("unanalyzed", U.Unanalyzed);
  }

  void finding(const Finding &F) {
    place(F.Where);
    text("severity", Severities[unsigned(F.Level)]);
    text("check", F.Check);
    text("message", F.Message);
    text("condition", F.Condition.str());
    J.attribute("exact", F.Exact);
    J.attributeObject("witness", [&] {
      for (const auto &[Name, Value] : F.Witness)
        J.attribute(validUTF8(Name), Value);
    });
    text("status", Confirmations[F.Confirmed]);
    optional("reproduce", F.Reproduce);
    optional("test", F.Test);
    optional("output", F.Output);
    optional("analyzer", F.Analyzer);
    optional("unit", R.display(F.Unit));
    optional("fingerprint", F.Fingerprint);
    if (F.Known)
      J.attribute("known", true);
    if (!F.Path.empty())
      notes("path", F.Path);
  }

  const Report &R;
  json::OStream J;
};

/// The fields of one object. Each method is false after reporting an error.
class Fields {
public:
  Fields(const json::Value &V, json::Path P, const std::string &Root)
      : Map(V, P), Object(V.getAsObject()), P(P), Root(Root) {}

  json::ObjectMapper Map;

  template <class T> bool count(StringLiteral Key, T &Out) {
    uint64_t Value = 0;
    bool Read = Map.mapOptional(Key, Value);
    Out = Value;
    return Read;
  }
  bool file(StringLiteral Key, std::string &Out) {
    if (!Map.mapOptional(Key, Out))
      return false;
    if (!Out.empty() && !Root.empty() && sys::path::is_relative(Out))
      Out = (StringRef(Root).rtrim('/') + "/" + Out).str();
    return true;
  }
  bool place(Place &Out) {
    return file("file", Out.File) && count("line", Out.Line) &&
           count("column", Out.Column);
  }
  template <class T>
  bool word(StringLiteral Key, ArrayRef<StringRef> Words, T &Out) {
    std::string Word;
    if (!Map.map(Key, Word))
      return false;
    if (!is_contained(Words, Word))
      return fail(Key, "unknown value");
    Out = T(find(Words, Word) - Words.begin());
    return true;
  }
  bool condition(StringLiteral Key, Formula &Out) {
    std::string Text = Out.str();
    if (!Map.mapOptional(Key, Text))
      return false;
    return !errorToBool(Formula::parse(Text).moveInto(Out)) ||
           fail(Key, "malformed condition");
  }
  template <class T, class Body>
  bool objects(StringLiteral Key, std::vector<T> &Out, Body Read) {
    const json::Value *List = Object->get(Key);
    if (!List)
      return true;
    if (!List->getAsArray())
      return fail(Key, "expected array");
    json::Path InList = P.field(Key);
    for (const json::Value &Item : *List->getAsArray()) {
      Fields Inner(Item, InList.index(Out.size()), Root);
      if (!Inner.Map || !Read(Inner, Out.emplace_back()))
        return false;
    }
    return true;
  }
  template <class T, class Body>
  bool object(StringLiteral Key, std::optional<T> &Out, Body Read) {
    const json::Value *Value = Object->get(Key);
    if (!Value)
      return true;
    Fields Inner(*Value, P.field(Key), Root);
    return Inner.Map && Read(Inner, Out.emplace());
  }
  template <class T> bool notes(StringLiteral Key, std::vector<T> &Out) {
    return objects(Key, Out, [](Fields &In, T &Note) {
      return In.place(Note.Where) && In.Map.map("message", Note.Message);
    });
  }
  bool fail(StringLiteral Key, StringLiteral Message) {
    P.field(Key).report(Message);
    return false;
  }

private:
  const json::Object *Object;
  json::Path P;
  const std::string &Root;
};

bool readFeatures(Fields &In, std::vector<Feature> &Out) {
  std::vector<std::string> Names;
  std::map<std::string, std::vector<int64_t>> Ranges;
  if (!In.Map.map("features", Names) || !In.Map.mapOptional("ranges", Ranges))
    return false;
  for (const std::string &Name : Names) {
    auto It = Ranges.find(Name);
    if (It == Ranges.end())
      Out.push_back({Name});
    else if (It->second.size() == 2)
      Out.push_back({Name, false, It->second[0], It->second[1]});
    else
      return In.fail("ranges", "expected two numbers");
  }
  return true;
}

bool readUnit(Fields &In, UnitResult &U) {
  return In.file("file", U.File) && In.file("output", U.Output) &&
         In.word("status", Statuses, U.Status) &&
         In.Map.mapOptional("failure", U.Failure) &&
         readFeatures(In, U.Features) && In.count("parses", U.Stats.Parses) &&
         In.count("source_bytes", U.Stats.SourceBytes) &&
         In.count("output_bytes", U.Stats.OutputBytes) &&
         In.condition("uncovered", U.Uncovered) &&
         In.condition("broken", U.Broken) && In.notes("caveats", U.Caveats) &&
         In.notes("unanalyzed", U.Unanalyzed);
}

bool readFinding(Fields &In, Finding &F) {
  std::map<std::string, int64_t> Witness;
  if (!In.Map.map("witness", Witness))
    return false;
  F.Witness.insert(Witness.begin(), Witness.end());
  return In.place(F.Where) && In.word("severity", Severities, F.Level) &&
         In.Map.map("check", F.Check) && In.Map.map("message", F.Message) &&
         In.condition("condition", F.Condition) &&
         In.Map.map("exact", F.Exact) &&
         In.word("status", Confirmations, F.Confirmed) &&
         In.Map.mapOptional("analyzer", F.Analyzer) &&
         In.file("unit", F.Unit) &&
         In.Map.mapOptional("fingerprint", F.Fingerprint) &&
         In.Map.mapOptional("reproduce", F.Reproduce) &&
         In.Map.mapOptional("test", F.Test) &&
         In.Map.mapOptional("output", F.Output) &&
         In.Map.mapOptional("known", F.Known) && In.notes("path", F.Path);
}

bool readTest(Fields &In, TestResult &Test) {
  std::vector<std::string> Names;
  if (!In.Map.map("features", Names))
    return false;
  Test.Features.insert(Names.begin(), Names.end());
  return In.Map.map("name", Test.Name) &&
         In.word("verdict", TestVerdicts, Test.Verdict) &&
         In.condition("condition", Test.When) && In.count("runs", Test.Runs) &&
         In.Map.map("exhaustive", Test.Exhaustive) &&
         In.Map.mapOptional("note", Test.Note);
}

bool readRegion(Fields &In, RegionInfo &Region) {
  return In.file("file", Region.File) && In.count("line", Region.FirstLine) &&
         In.count("last_line", Region.LastLine) &&
         In.condition("condition", Region.Presence);
}

bool readScope(Fields &In, CheckScope &Scope) {
  return In.Map.mapOptional("varied", Scope.Varied) &&
         In.Map.mapOptional("notes", Scope.Notes) &&
         In.Map.mapOptional("since", Scope.Revision) &&
         In.objects("fixed", Scope.Fixed,
                    [](Fields &Each, CheckScope::Held &M) {
                      return Each.Map.map("name", M.Name) &&
                             Each.Map.map("reason", M.Reason) &&
                             Each.Map.mapOptional("flag", M.Flag);
                    });
}

} // namespace

void writeReport(const Report &R, raw_ostream &OS) {
  Writer(R, OS).write();
  OS << '\n';
}

Expected<Report> readReport(StringRef Text, StringRef Name) {
  auto Fail = [&](Error Cause) {
    return createStringError(Name +
                             ": not a report: " + toString(std::move(Cause)));
  };
  Expected<json::Value> Value = parseJson(Text);
  if (!Value)
    return Fail(Value.takeError());
  Report R;
  json::Path::Root Root("report");
  Fields In(*Value, Root, R.Root);
  int64_t Found = 0;
  if (In.Map && In.Map.map("version", Found) &&
      (Found == Version || In.fail("version", "unsupported version")) &&
      In.Map.mapOptional("root", R.Root) &&
      In.Map.mapOptional("errors", R.Errors) &&
      In.objects("units", R.Units, readUnit) &&
      In.objects("findings", R.Findings, readFinding) &&
      In.objects("tests", R.Tests, readTest) &&
      In.objects("unentered", R.Unentered, readRegion) &&
      In.object("coverage", R.Scope, readScope))
    return R;
  return Fail(Root.getError());
}

} // namespace reconfigure
