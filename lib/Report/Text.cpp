#include "reconfigure/Report/Text.h"
#include "Sources.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/Format.h"
#include "llvm/Support/Unicode.h"

using namespace llvm;

namespace reconfigure {
namespace {

/// \p Text with <XX> for each byte that a terminal would not show as text.
std::string printable(StringRef Text) {
  std::string Out;
  while (!Text.empty()) {
    StringRef Char = Text.take_front(getNumBytesForUTF8(Text[0]));
    if (Char == "\t" || sys::unicode::columnWidthUTF8(Char) >= 0) {
      Out += Char;
    } else {
      Char = Char.take_front();
      Out += "<" + toHex(Char) + ">";
    }
    Text = Text.drop_front(Char.size());
  }
  return Out;
}

/// A source line as it is shown, with its tabs expanded, and how wide that is.
std::pair<std::string, unsigned> layOut(StringRef Line) {
  constexpr unsigned TabStop = 8;
  std::string Text = printable(Line), Out;
  unsigned Width = 0;
  bool First = true;
  for (StringRef Piece : split(Text, '\t')) {
    unsigned Gap = std::exchange(First, false) ? 0 : TabStop - Width % TabStop;
    Out.append(Gap, ' ').append(Piece);
    Width += Gap + sys::unicode::columnWidthUTF8(Piece);
  }
  return {Out, Width};
}

class Printer {
public:
  Printer(const Report &R, const FeatureModel &Model, raw_ostream &OS,
          const TextOptions &Options)
      : R(R), Model(Model), OS(OS), Options(Options) {}

  void finding(const Finding &F) {
    std::string Message = F.Message;
    if (F.Level == Severity::Warning)
      Message += " [" + F.Check + (F.Confirmed ? "]" : ", unconfirmed]");
    message(F.Where, F.Level == Severity::Error ? "error" : "warning", Message);
    snippet(F.Where);
    if (Options.Paths)
      for (const Step &S : F.Path)
        message(S.Where, "note", S.Message);
    std::string Note = describeCondition(F, Model);
    if (R.Units.size() > 1 && !F.Unit.empty() && F.Unit != F.Where.File)
      Note += " (in " + R.display(F.Unit) + ")";
    message({}, "note", Note);
  }

  void exclusion(const Finding &F) {
    constexpr unsigned MostShown = 10, LongestShown = 24;
    if (++Exclusions > MostShown)
      ++Omitted;
    else
      message(F.Where, "note",
              "#error excludes " +
                  (F.Condition.size() > LongestShown ? "some configurations"
                                                     : F.Condition.str()) +
                  ": " + F.Message);
  }

  void unit(const UnitResult &U) {
    if (U.Status == UnitStatus::Failed) {
      // The cause usually starts with the file.
      StringRef Cause = U.Failure;
      if (!Cause.consume_front(U.File + ": "))
        Cause.consume_front(R.display(U.File) + ": ");
      message({U.File}, "error", Cause);
    }
    if (U.Status == UnitStatus::Partial)
      message({U.File}, "warning", "not lifted when " + U.Uncovered.str());
    for (const Caveat &C : U.Caveats)
      if (Options.Caveats || StringRef(C.Message).starts_with("not lifted"))
        once(C, "note");
    for (const Caveat &C : U.Unanalyzed)
      once(C, "remark");
  }

  void countOmitted() {
    if (Omitted)
      message({}, "note",
              utostr(Omitted) + " more like these are only in the --report");
  }

private:
  void once(const Caveat &C, StringRef Label) {
    constexpr unsigned MostAlike = 5;
    if (!Printed.emplace(C.Where, C.Message).second)
      return;
    // Those that differ only in the name that they start with are alike.
    StringRef Kind = C.Message;
    if (Kind.consume_front("'"))
      Kind = Kind.split('\'').second;
    if (++Alike[Kind] <= MostAlike)
      message(C.Where, Label, C.Message);
    else
      ++Omitted;
  }

  void message(const Place &Where, StringRef Label, StringRef Text) {
    OS.changeColor(raw_ostream::SAVEDCOLOR, /*Bold=*/true);
    if (!Where.File.empty()) {
      OS << printable(R.display(Where.File));
      if (Where.Line)
        OS << ':' << Where.Line;
      if (Where.Line && Where.Column)
        OS << ':' << Where.Column;
      OS << ": ";
    }
    OS.changeColor(Label == "error"     ? raw_ostream::RED
                   : Label == "warning" ? raw_ostream::MAGENTA
                                        : raw_ostream::CYAN,
                   /*Bold=*/true);
    OS << Label << ": ";
    OS.resetColor();
    OS << printable(Text) << '\n';
  }

  void snippet(const Place &Where) {
    constexpr size_t MaxLength = 1024;
    std::optional<StringRef> Line = Files.line(Where);
    if (!Line || Line->size() > MaxLength)
      return;
    unsigned Margin = std::max<size_t>(5, utostr(Where.Line).size());
    OS << format_decimal(Where.Line, Margin) << " | " << layOut(*Line).first
       << '\n';
    if (!Where.Column || Where.Column > Line->size() + 1)
      return;
    OS.indent(Margin) << " | ";
    OS.indent(layOut(Line->take_front(Where.Column - 1)).second);
    OS.changeColor(raw_ostream::GREEN, /*Bold=*/true) << '^';
    OS.resetColor() << '\n';
  }

  const Report &R;
  const FeatureModel &Model;
  raw_ostream &OS;
  const TextOptions &Options;
  Sources Files;
  std::set<std::pair<Place, std::string>> Printed;
  StringMap<unsigned> Alike;
  unsigned Exclusions = 0, Omitted = 0;
};

std::string counted(unsigned Count, StringRef Noun) {
  return utostr(Count) + " " + Noun.str() + (Count == 1 ? "" : "s");
}

} // namespace

std::string describeCondition(const Finding &F, const FeatureModel &Model) {
  std::string Text =
      F.Condition.isTrue()
          ? (F.Exact ? "in every configuration"
                     : "in every configuration that was tried")
          : (F.Exact ? "when " : "at least when ") + F.Condition.str();
  // In a long witness, the features that are merely off would hide the others.
  constexpr size_t MaxListed = 8;
  std::set<std::string> Named = F.Condition.names();
  std::vector<std::string> On, Off;
  bool Omitted = false;
  for (const auto &[Name, Value] : F.Witness) {
    bool Boolean = Model.lookup(Name).Boolean;
    auto It = Model.Inactive.find(Name);
    bool Inactive =
        It != Model.Inactive.end() && It->second.When.holds(F.Witness);
    if (!Inactive && !Boolean)
      On.push_back("-D" + Name + "=" + itostr(Value));
    else if (!Inactive && Value)
      On.push_back("-D" + Name);
    else if (F.Witness.size() <= MaxListed || Named.contains(Name))
      Off.push_back(Inactive && It->second.Zero ? "-D" + Name + "=0"
                                                : "-U" + Name);
    else
      Omitted = true;
  }
  // Part of a witness might not reproduce anything.
  constexpr size_t MaxOn = 16;
  if (On.size() > MaxOn)
    return Text + "; --witnesses=FOLDER writes a configuration to try";
  append_range(On, Off);
  if (Omitted)
    On.push_back(On.empty() ? "all features off" : "and the others off");
  if (!On.empty())
    Text += (F.Confirmed ? "; reproduce with " : "; tried ") + join(On, " ");
  return Text;
}

void printReport(const Report &R, const FeatureModel &Model, raw_ostream &OS,
                 const TextOptions &Options) {
  Printer P(R, Model, OS, Options);
  for (const Finding &F : R.Findings)
    if (!isExclusion(F) && !F.Known && (F.Confirmed || Options.Unconfirmed))
      P.finding(F);
  for (const Finding &F : R.Findings)
    if (isExclusion(F))
      P.exclusion(F);
  for (const UnitResult &U : R.Units)
    P.unit(U);
  P.countOmitted();
}

std::string summarizeFindings(const Report &R) {
  unsigned Errors = 0, Warnings = 0, Unconfirmed = 0, Known = 0, Exclusions = 0;
  for (const Finding &F : R.Findings)
    ++(isExclusion(F)               ? Exclusions
       : !F.Confirmed               ? Unconfirmed
       : F.Known                    ? Known
       : F.Level == Severity::Error ? Errors
                                    : Warnings);
  unsigned Gaps = 0;
  for (const UnitResult &U : R.Units)
    Gaps += U.Unanalyzed.size();
  std::vector<std::string> Others;
  if (Known)
    Others.push_back(utostr(Known) + " in the baseline");
  if (Unconfirmed)
    Others.push_back(utostr(Unconfirmed) + " unconfirmed");
  if (Exclusions)
    Others.push_back(counted(Exclusions, "#error exclusion"));
  if (Gaps)
    Others.push_back(counted(Gaps, "place") + " not fully analyzed");
  return counted(Errors, "error") + ", " + counted(Warnings, "warning") +
         (Others.empty() ? "" : " (" + join(Others, ", ") + ")");
}

} // namespace reconfigure
