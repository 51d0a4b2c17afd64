//===- Tests.cpp - The results of --test ----------------------------------===//

#include "Tests.h"
#include "Sources.h"
#include "reconfigure/Report/Text.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure {

std::string describeTest(const TestResult &Test) {
  static constexpr StringRef Verdicts[] = {"passes",
                                           "fails in some configurations",
                                           "fails whatever the options are",
                                           "has no verdict",
                                           "is flaky",
                                           "has no verdict"};
  std::string Text = Verdicts[Test.Verdict].str();
  if (Test.Runs && Test.Verdict < TestResult::Unfinished)
    Text += (Test.Exhaustive ? "; exhaustive: " : "; only a sample: ") +
            counted(Test.Runs, "run") + " over " +
            counted(Test.Features.size(), "feature");
  return Test.Note.empty() ? Text : Text + "; " + Test.Note;
}

void printTests(const Report &R, raw_ostream &OS) {
  constexpr size_t MostPlain = 20, MostRegions = 5;
  auto IsPlain = [](const TestResult &T) {
    return T.Verdict == TestResult::Passes && T.Exhaustive;
  };
  size_t Plain = count_if(R.Tests, IsPlain);
  for (const TestResult &Test : R.Tests)
    if (Plain <= MostPlain || !IsPlain(Test))
      OS << printable("test '" + Test.Name + "' " + describeTest(Test)) << '\n';
  if (Plain > MostPlain)
    OS << Plain << " tests pass, and are exhaustive\n";
  if (any_of(R.Tests, [](const TestResult &T) {
        return !T.Exhaustive && !T.Features.empty() &&
               T.Verdict < TestResult::Unfinished;
      }))
    OS << "a sample has pairs of values first, and then triples; --test-runs "
          "allows more\n";
  if (R.Unentered.empty())
    return;
  OS << "no run entered " << counted(R.Unentered.size(), "conditional region")
     << ':';
  ListSeparator Comma(",");
  for (const RegionInfo &Region : ArrayRef(R.Unentered).take_front(MostRegions))
    OS << Comma << ' ' << printable(R.display(Region.File)) << ':'
       << Region.FirstLine;
  OS << (R.Unentered.size() > MostRegions
             ? ", and more that are in the --report\n"
             : "\n");
}

/// XML has no way to hold most control characters.
static std::string escapedForXml(StringRef Text) {
  std::string Escaped;
  raw_string_ostream OS(Escaped);
  interleave(
      split(Text, '\n'),
      [&](StringRef Line) { printHTMLEscaped(printable(Line), OS); },
      [&] { OS << "&#10;"; });
  return Escaped;
}

void writeJUnit(const Report &R, const FeatureModel &Model, raw_ostream &OS) {
  std::string Cases;
  unsigned Count = 0, Failures = 0, Errors = 0;
  auto Add = [&](StringRef Name, StringRef Summary, StringRef Trouble,
                 function_ref<bool(const Finding &)> Owns) {
    std::string First, Details;
    for (const Finding &F : R.Findings)
      if (F.Confirmed && !F.Known && !isExclusion(F) && Owns(F)) {
        if (First.empty())
          First = F.Message +
                  (F.Condition.isTrue() ? "" : " when " + F.Condition.str());
        Details += R.display(F.Where.File) + ":" + utostr(F.Where.Line) + ": " +
                   F.Message + "\n" + describeCondition(F, Model) + "\n" +
                   F.Output + "\n";
      }
    Cases += "  <testcase classname=\"clang-reconfigure\" name=\"" +
             escapedForXml(Name) + "\">\n";
    if (!First.empty())
      Cases += "    <failure message=\"" + escapedForXml(First) + "\">" +
               escapedForXml(Details) + "</failure>\n";
    else if (!Trouble.empty())
      Cases += "    <error message=\"" + escapedForXml(Trouble) + "\"/>\n";
    Cases += "    <system-out>" + escapedForXml(Summary) +
             "</system-out>\n  </testcase>\n";
    ++Count;
    Failures += !First.empty();
    Errors += First.empty() && !Trouble.empty();
  };
  Add("every configuration builds", summarizeFindings(R), join(R.Errors, "\n"),
      [](const Finding &F) { return F.Test.empty(); });
  for (const TestResult &Test : R.Tests)
    Add(Test.Name, describeTest(Test),
        Test.Verdict >= TestResult::Unfinished ? describeTest(Test) : "",
        [&](const Finding &F) { return F.Test == Test.Name; });
  OS << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuite "
        "name=\"clang-reconfigure\" tests=\""
     << Count << "\" failures=\"" << Failures << "\" errors=\"" << Errors
     << "\">\n"
     << Cases << "</testsuite>\n";
}

} // namespace reconfigure
