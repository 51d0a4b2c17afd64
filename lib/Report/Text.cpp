#include "reconfigure/Report/Text.h"
#include "Sources.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Format.h"
#include "llvm/Support/Unicode.h"

using namespace llvm;

namespace reconfigure {
namespace {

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

constexpr StringLiteral Undefined = "undefined reference to ";

bool isUndefined(const Finding &F) {
  return F.Check == "link" && StringRef(F.Message).starts_with(Undefined);
}

/// The values that \p F's witness has, and the build has not.
Configuration changesOf(const Finding &F, const FeatureModel &Model) {
  Configuration Changes = F.Witness;
  std::erase_if(Changes, [&](const auto &Entry) {
    return Entry.second == (Model.Build && Model.Build->contains(Entry.first)
                                ? Model.Build->at(Entry.first)
                                : 0);
  });
  return Changes;
}

/// Sorts \p Findings into those that are printed as one. A library that is left
/// out makes each of its functions undefined, which is one cause. So is a macro
/// that by itself breaks much of the project.
std::vector<std::vector<const Finding *>>
foldByWitness(ArrayRef<const Finding *> Findings, const FeatureModel &Model) {
  constexpr size_t ManyUndefined = 5, ManyErrors = 20;
  std::map<std::tuple<bool, Severity, bool, std::string, Configuration>,
           std::vector<const Finding *>>
      Alike;
  auto RunOf = [&](const Finding *F) -> std::vector<const Finding *> * {
    Configuration Changes = changesOf(*F, Model);
    if (!isUndefined(*F) &&
        (F->Level != Severity::Error || F->Condition.names().empty() ||
         Changes.size() != 1))
      return nullptr;
    return &Alike[{isUndefined(*F), F->Level, F->Confirmed, F->Reproduce,
                   std::move(Changes)}];
  };
  for (const Finding *F : Findings)
    if (auto *Run = RunOf(F))
      Run->push_back(F);

  std::vector<std::vector<const Finding *>> Runs;
  for (const Finding *F : Findings)
    if (const auto *Run = RunOf(F);
        !Run || Run->size() < (isUndefined(*F) ? ManyUndefined : ManyErrors))
      Runs.push_back({F});
    else if (Run->front() == F)
      Runs.push_back(*Run);
  return Runs;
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
    // A command gets a line of its own, to be copied.
    std::string Note = describeCondition(F, Model),
                Command = "reproduce with: " + F.Reproduce;
    if (!F.Reproduce.empty())
      Note.resize(Note.size() - Command.size() - strlen("; "));
    if (R.Units.size() > 1 && !F.Unit.empty() && F.Unit != F.Where.File)
      Note += " (in " + R.display(F.Unit) + ")";
    message({}, "note", Note);
    if (!F.Output.empty()) {
      constexpr size_t MostLines = 8;
      auto All = to_vector(split(F.Output, '\n'));
      // A sanitizer says what matters first, and a test last.
      for (StringRef Line : StringRef(F.Message).starts_with("test '")
                                ? ArrayRef(All).take_back(MostLines)
                                : ArrayRef(All).take_front(MostLines))
        OS << "      > " << printable(Line) << '\n';
    }
    if (!F.Reproduce.empty())
      message({}, "note", Command);
  }

  /// The first in full, and then a word on the others.
  void findings(ArrayRef<const Finding *> Run) {
    finding(*Run.front());
    if (Run.size() == 1)
      return;
    if (!isUndefined(*Run.front()))
      return message({}, "note",
                     "that configuration has " + utostr(Run.size() - 1) +
                         " more errors, which are in the --report");
    constexpr size_t MostNames = 3;
    SetVector<StringRef> Names;
    for (const Finding *F : Run)
      Names.insert(
          StringRef(F->Message).drop_front(Undefined.size()).split(',').first);
    ArrayRef<StringRef> Others = Names.getArrayRef().drop_front();
    message({}, "note",
            "that configuration has " + utostr(Run.size() - 1) +
                " more undefined references, which are in the --report" +
                (Others.empty() ? "" : ": ") +
                join(Others.take_front(MostNames), ", ") +
                (Others.size() > MostNames ? ", ..." : ""));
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
      message({U.File}, "warning",
              U.Uncovered.isTrue() ? "not lifted in any configuration"
                                   : "not lifted when " + U.Uncovered.str());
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

} // namespace

void printReport(const Report &R, const FeatureModel &Model, raw_ostream &OS,
                 const TextOptions &Options) {
  Printer P(R, Model, OS, Options);
  std::vector<const Finding *> Shown;
  for (const Finding &F : R.Findings)
    if (!isExclusion(F) && !F.Known && (F.Confirmed || Options.Unconfirmed))
      Shown.push_back(&F);
  for (const std::vector<const Finding *> &Run : foldByWitness(Shown, Model))
    P.findings(Run);
  for (const Finding &F : R.Findings)
    if (isExclusion(F))
      P.exclusion(F);
  for (const UnitResult &U : R.Units)
    P.unit(U);
  P.countOmitted();
}

void printScope(const CheckScope &Scope, raw_ostream &OS) {
  constexpr size_t MostNames = 6, MostReasons = 8;
  auto List = [&](ArrayRef<std::string> Names) {
    std::string Text = join(Names.take_front(MostNames), ", ");
    if (Names.size() > MostNames)
      Text += " and " + utostr(Names.size() - MostNames) + " more";
    return printable(Text);
  };
  OS << "varied: " << counted(Scope.Varied.size(), "feature")
     << (Scope.Varied.empty()
             ? ", so only the build's own configuration was checked"
             : " (" + List(Scope.Varied) + ")")
     << '\n';
  MapVector<StringRef, std::vector<const CheckScope::Held *>> ByReason;
  for (const CheckScope::Held &Macro : Scope.Fixed)
    ByReason[Macro.Reason].push_back(&Macro);
  auto Groups = ByReason.takeVector();
  sort(Groups, [](auto &A, auto &B) {
    return std::pair(B.second.size(), A.first) <
           std::pair(A.second.size(), B.first);
  });
  size_t Shown = 0;
  for (const auto &[Reason, Macros] :
       ArrayRef(Groups).take_front(MostReasons)) {
    std::vector<std::string> Names;
    for (const CheckScope::Held *Macro : Macros)
      Names.push_back(Macro->Name);
    Shown += Names.size();
    OS << "fixed: " << List(Names) << ": " << printable(Reason);
    if (!Macros[0]->Flag.empty())
      OS << (Names.size() == 1 ? "; to check it, add " : "; to check one, add ")
         << printable(Macros[0]->Flag);
    OS << '\n';
  }
  if (Shown < Scope.Fixed.size())
    OS << "fixed: " << Scope.Fixed.size() - Shown
       << " more, which are in the --report\n";
  for (const std::string &Note : Scope.Notes)
    OS << printable(Note) << '\n';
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
    Others.push_back(utostr(Known) + (R.Scope && !R.Scope->Revision.empty()
                                          ? " also in " + R.Scope->Revision
                                          : " in the baseline"));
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
