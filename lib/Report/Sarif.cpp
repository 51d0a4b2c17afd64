#include "reconfigure/Report/Sarif.h"
#include "Sources.h"
#include "reconfigure/Report/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSwitch.h"

using namespace llvm;
using json::Array;
using json::Object;

namespace reconfigure {
namespace {

/// GitHub rejects a file with more.
constexpr size_t MaxResults = 25000, MaxSteps = 1000;

std::string ruleId(const Finding &F) {
  return validUTF8(F.Analyzer.empty() ? F.Check : F.Analyzer + "/" + F.Check);
}

StringRef level(const Finding &F) {
  return F.Level == Severity::Error ? "error" : "warning";
}

std::string describeCheck(const Finding &F) {
  if (!F.Analyzer.empty())
    return "The check " + F.Check + " of " + F.Analyzer +
           " raises an alarm in some configurations";
  return StringSwitch<std::string>(F.Check)
      .Case("compile", "The compiler objects in some configurations")
      .Case("missing-header", "A header is missing in some configurations")
      .Case("link", "Some configurations do not link")
      .Case("dead-region", "No valid configuration compiles this region")
      .Case("always-true", "This condition holds wherever it is reached")
      .Default("Clang warns with " + F.Check + " in some configurations");
}

StringRef advice(const Finding &F) {
  if (F.Check == "dead-region" || F.Check == "always-true")
    return "The conditionals around it, or the feature model, already decide "
           "the condition. Correct the condition, or remove what is redundant.";
  return "The message gives the condition on the features under which this "
         "occurs, and the flags of one such configuration. Build with those "
         "flags to reproduce it. Then fix the code, or rule the "
         "configurations out with a constraint.";
}

/// Square brackets would make a link, and braces a placeholder.
Object message(StringRef Text) {
  std::string Escaped;
  for (auto [I, C] : enumerate(Text)) {
    if (C == ']' && Text.substr(I + 1).starts_with("("))
      Escaped += '\\';
    Escaped.append(C == '{' || C == '}' ? 2 : 1, C);
  }
  return Object{{"text", validUTF8(Escaped)}};
}

std::string uri(StringRef Path) {
  std::string Out = Path.starts_with("/") ? "file://" : "";
  for (char C : Path)
    if (isAlnum(C) || StringRef("/-._~").contains(C))
      Out += C;
    else
      Out += "%" + toHex(StringRef(&C, 1));
  return Out;
}

class SarifWriter {
public:
  SarifWriter(const Report &R, const FeatureModel &Model)
      : R(R), Model(Model) {}

  Object run() {
    Array Results;
    size_t Count = 0;
    for (const Finding &F : R.Findings)
      if (F.Confirmed && !isExclusion(F) && ++Count <= MaxResults)
        Results.push_back(result(F));
    if (Count > MaxResults)
      notify("warning", {}, utostr(Count - MaxResults) + " results left out");
    Object Invocation = invocation();
    Object Driver{{"name", "clang-reconfigure"},
                  {"version", RECONFIGURE_VERSION},
                  {"rules", std::move(Rules)}};
    Object Root{{"uri", uri((StringRef(R.Root).rtrim('/') + "/").str())}};
    return Object{
        {"tool", Object{{"driver", std::move(Driver)}}},
        {"originalUriBaseIds", Object{{"%SRCROOT%", std::move(Root)}}},
        {"columnKind", "unicodeCodePoints"},
        {"invocations", Array{std::move(Invocation)}},
        {"results", std::move(Results)}};
  }

private:
  size_t rule(const Finding &F) {
    auto [It, New] = RuleIndices.emplace(ruleId(F), Rules.size());
    if (New)
      Rules.push_back(
          Object{{"id", It->first},
                 {"shortDescription", message(describeCheck(F))},
                 {"fullDescription", message(describeCheck(F) + ".")},
                 {"help", message(advice(F))},
                 {"defaultConfiguration", Object{{"level", level(F)}}}});
    return It->second;
  }

  Object location(const Place &Where) {
    std::string Name = R.display(Where.File);
    Object Artifact{{"uri", uri(Name)}};
    if (!StringRef(Name).starts_with("/"))
      Artifact["uriBaseId"] = "%SRCROOT%";
    Object Region{{"startLine", std::max(Where.Line, 1u)}};
    // Clang counts bytes.
    if (auto Line = Files.line(Where); Line && Where.Column)
      Region["startColumn"] =
          1 + count_if(validUTF8(Line->take_front(Where.Column - 1)),
                       [](char C) { return (C & 0xC0) != 0x80; });
    return Object{
        {"physicalLocation", Object{{"artifactLocation", std::move(Artifact)},
                                    {"region", std::move(Region)}}}};
  }

  Object result(const Finding &F) {
    Object Witness;
    for (const auto &[Name, Value] : F.Witness)
      Witness[validUTF8(Name)] = Value;
    // A result must be in a file, which the command line is not.
    bool InFile = StringRef(F.Where.File).starts_with("/");
    Object Result{
        {"ruleId", ruleId(F)},
        {"ruleIndex", rule(F)},
        {"level", level(F)},
        {"message",
         message(F.Message + " (" + describeCondition(F, Model) + ")")},
        {"locations",
         Array{location(InFile || F.Unit.empty() ? F.Where : Place{F.Unit})}},
        {"partialFingerprints", Object{{"clangReconfigure/v1", F.Fingerprint}}},
        {"properties", Object{{"condition", validUTF8(F.Condition.str())},
                              {"exact", F.Exact},
                              {"witness", std::move(Witness)}}}};
    if (F.Known || R.Compared)
      Result["baselineState"] = F.Known ? "unchanged" : "new";
    Array Steps;
    for (const Step &S : ArrayRef(F.Path).take_back(MaxSteps)) {
      Object Location = location(S.Where);
      Location["message"] = message(S.Message);
      Steps.push_back(Object{{"location", std::move(Location)}});
    }
    if (!Steps.empty())
      Result["codeFlows"] = Array{Object{
          {"threadFlows", Array{Object{{"locations", std::move(Steps)}}}}}};
    return Result;
  }

  void notify(StringRef Level, const Place &Where, StringRef Text) {
    Object Notification{{"level", Level}, {"message", message(Text)}};
    if (!Where.File.empty())
      Notification["locations"] = Array{location(Where)};
    Notifications.push_back(std::move(Notification));
  }

  Object invocation() {
    bool Successful = R.Errors.empty();
    for (const std::string &Error : R.Errors)
      notify("error", {}, Error);
    for (const UnitResult &U : R.Units) {
      Successful &= U.Status != UnitStatus::Failed;
      if (U.Status == UnitStatus::Failed)
        notify("error", {U.File}, U.Failure);
      if (U.Status == UnitStatus::Partial)
        notify("warning", {U.File}, "not lifted when " + U.Uncovered.str());
      for (const Caveat &C : U.Unanalyzed)
        notify("warning", C.Where, C.Message);
    }
    return Object{{"executionSuccessful", Successful},
                  {"toolExecutionNotifications", std::move(Notifications)}};
  }

  const Report &R;
  const FeatureModel &Model;
  Sources Files;
  Array Rules, Notifications;
  std::map<std::string, size_t> RuleIndices;
};

} // namespace

void writeSarif(const Report &R, const FeatureModel &Model, raw_ostream &OS) {
  json::OStream(OS, 2).value(
      Object{{"$schema", "https://json.schemastore.org/sarif-2.1.0.json"},
             {"version", "2.1.0"},
             {"runs", Array{SarifWriter(R, Model).run()}}});
  OS << '\n';
}

} // namespace reconfigure
