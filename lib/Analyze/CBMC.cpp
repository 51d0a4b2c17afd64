//===- CBMC.cpp - The bounded model checker CBMC --------------------------===//
//
// CBMC follows the whole program from its entry function. For each property
// that fails it gives a trace, and on a rewritten unit that trace assigns the
// features: it is a witness.
//
//===----------------------------------------------------------------------===//

#include "External.h"
#include "Target.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/Regex.h"

using namespace llvm;

namespace reconfigure::analysis {
namespace {

StringRef textIn(const json::Object *Fields, StringRef Key) {
  return Fields ? Fields->getString(Key).value_or("") : "";
}

std::vector<const json::Object *> entriesOf(const json::Array *List) {
  std::vector<const json::Object *> Entries;
  for (size_t I = 0; List && I < List->size(); ++I)
    if (const json::Object *Fields = (*List)[I].getAsObject())
      Entries.push_back(Fields);
  return Entries;
}

/// \p Text without the numbers of CBMC's own names, which differ between
/// variants: `return_value_f$2`.
std::string withoutSuffixes(std::string Text) {
  static const Regex Suffix(R"(\$[0-9]+)");
  while (Suffix.match(Text))
    Text = Suffix.sub("", Text);
  return Text;
}

class CBMC : public ExternalAnalyzer {
public:
  // Within its bound, it misses nothing; a loop that passes it is a gap.
  explicit CBMC(const Setup &With)
      : ExternalAnalyzer({.Name = "cbmc", .Sound = true}, With) {}

private:
  Expected<std::vector<std::string>> command() const {
    Expected<DataModel> Model = DataModel::of(With.In.Cmd);
    if (!Model)
      return Model.takeError();
    if (!Model->isHost())
      return createStringError(
          "it reads the host's headers, so it cannot model " +
          Model->Target.str());
    std::vector<std::string> Words{"cbmc",       UnitFile,          "--json-ui",
                                   "--trace",    "--verbosity",     "4",
                                   "--function", With.Options.Entry};
    if (Model->Pointer == 4)
      Words.push_back("--32");
    if (!Model->SignedChar)
      Words.push_back("--unsigned-char");
    for (StringRef Argument : With.Arguments) {
      // It takes a value only as a word of its own.
      auto [Name, Value] = Argument.split('=');
      append_range(Words, Argument.starts_with("--") && !Value.empty()
                              ? std::vector{Name.str(), Value.str()}
                              : std::vector{Argument.str()});
    }
    if (!is_contained(Words, "--unwind"))
      Words.insert(Words.end(), {"--unwind", "12"});
    return Words;
  }

  Expected<Outcome> run(const std::string &Text,
                        std::vector<std::string> Flags) override {
    Expected<std::vector<std::string>> Words = command();
    if (!Words)
      return Words.takeError();
    for (StringRef Flag : Flags)
      if (Flag.consume_front("-I") || Flag.consume_front("-isystem"))
        Words->insert(Words->end(), {"-I", Flag.str()});
    Expected<Finished> Done =
        runProgram(*Words, {{UnitFile, macroDirectives(Flags) + Text}},
                   With.Options.Seconds);
    if (!Done)
      return Done.takeError();
    // Its preprocessor's messages stand between the lines.
    std::string Own;
    for (StringRef Line : split(Done->Log, '\n'))
      if (StringRef("[]{}\"").contains(Line.ltrim().take_front()))
        Own.append(Line).push_back('\n');
    std::optional<json::Value> Messages =
        expectedToOptional(json::parse(json::fixUTF8(Own)));
    if (!Messages)
      return createStringError(Done->complaint());
    return read(entriesOf(Messages->getAsArray()), Done->Status);
  }

  Expected<Outcome> read(ArrayRef<const json::Object *> Messages,
                         int Status) const {
    constexpr int PropertyFails = 10;
    if (Status != 0 && Status != PropertyFails) {
      for (const json::Object *Message : Messages)
        if (StringRef Text = textIn(Message, "messageText");
            textIn(Message, "messageType") == "ERROR")
          return createStringError(Text.contains("Option: --function")
                                       ? "there is no function '" +
                                             With.Options.Entry +
                                             "'; name another with --entry"
                                       : join(split(Text, '\n'), " "));
      return createStringError("status " + Twine(Status));
    }
    Outcome Result;
    for (const json::Object *Message : Messages)
      for (const json::Object *Property :
           entriesOf(Message->getArray("result")))
        if (textIn(Property, "status") == "FAILURE")
          addFailure(*Property, Result);
    return Result;
  }

  Place placeOf(const json::Object &Fields) const {
    const json::Object *Location = Fields.getObject("sourceLocation");
    StringRef File = textIn(Location, "file");
    Place Where{File.starts_with("<") ? "" : sourceFile(File)};
    textIn(Location, "line").getAsInteger(10, Where.Line);
    return Where;
  }

  void addFailure(const json::Object &Property, Outcome &Result) const {
    // As in "main.pointer_dereference.3".
    StringRef Kind =
        textIn(&Property, "property").split('.').second.split('.').first;
    // A function of another unit may do anything, which is how it is modelled.
    if (Kind == "no-body")
      return;
    Alarm New{placeOf(Property), "cbmc." + Kind.str(),
              withoutSuffixes(textIn(&Property, "description").str())};
    std::replace(New.Check.begin(), New.Check.end(), '_', '-');
    Place Last{With.In.Cmd.File};
    Configuration Chosen;
    for (const json::Object *Step : entriesOf(Property.getArray("trace"))) {
      Place Here = placeOf(*Step);
      if (!Here.File.empty())
        Last = Here;
      StringRef Name = textIn(Step, "lhs"),
                Value = textIn(Step->getObject("value"), "data");
      if (int64_t Number = 0; Name.consume_front(With.In.Unit.FeaturePrefix) &&
                              !Value.rtrim("lu").getAsInteger(10, Number))
        Chosen[Name.str()] = Number;
    }
    // A fault in one of its library's functions is that of the call.
    if (New.Where.File.empty())
      New.Where = Last;
    if (Kind == "unwind" || Kind == "recursion")
      return Result.Gaps.push_back(
          {New.Where, "cbmc stopped at its bound; "
                      "--analyzer-arg=cbmc=--unwind=N raises it"});
    // One bad pointer fails several properties.
    if (StringRef Operand = StringRef(New.Message).split(" in ").second;
        Kind == "pointer_dereference" && !Operand.empty())
      New.Message = "invalid dereference in " + Operand.str();
    if (any_of(Result.Alarms, [&](const Alarm &Old) {
          return std::tie(Old.Where, Old.Check, Old.Message) ==
                 std::tie(New.Where, New.Check, New.Message);
        }))
      return;
    std::vector<Formula> Values;
    for (const Feature &F : With.In.Unit.Features)
      if (auto It = Chosen.find(F.Name); It != Chosen.end())
        Values.push_back(
            Formula::make(Formula::Equal, {Formula::name(F.Name),
                                           Formula::number(It->second)}));
    if (!Values.empty())
      New.Conditions = {Formula::make(Formula::And, std::move(Values))};
    Result.Alarms.push_back(std::move(New));
  }
};

} // namespace

const Registration CBMCRegistration = {.Name = "cbmc",
                                       .Description =
                                           "the bounded model checker CBMC",
                                       .Package = "cbmc",
                                       .Make = {makeAnalyzer<CBMC>},
                                       .Reads = Dialect::SVComp,
                                       // CBMC preprocesses with it.
                                       .Needs = &GCCRegistration};

} // namespace reconfigure::analysis
