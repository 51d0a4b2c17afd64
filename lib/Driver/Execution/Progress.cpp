#include "Execution/Progress.h"
#include "Kernel/Kernel.h"
#include "Session.h"
#include "reconfigure/Model/TextFile.h"
#include "reconfigure/Report/Report.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Process.h"

using namespace llvm;

namespace reconfigure {

static constexpr StringLiteral ClearLine = "\r\x1B[K";

Progress::Progress(StringRef Verb, size_t Total, StringRef Items)
    : Verb(Verb), Items(Items), Total(Total),
      OnTerminal(sys::Process::StandardErrIsDisplayed()) {}

Progress::~Progress() {
  if (Drawn)
    errs() << ClearLine;
}

void Progress::step(StringRef Name) {
  ++Count;
  Last = Name;
  tick();
}

void Progress::found(ArrayRef<Finding> Findings) {
  Report Paths{absolutePath(".")};
  for (const Finding &F : Findings) {
    if (F.Level != Severity::Error || isExclusion(F))
      continue;
    std::string Line = Paths.display(F.Where.File) + ":" +
                       utostr(F.Where.Line) + ": " + F.Message;
    std::replace_if(Line.begin(), Line.end(), std::not_fn(isPrint), '?');
    if (!Errors.insert(Line).second)
      continue;
    if (OnTerminal)
      Waiting.push_back(std::move(Line));
    else if (InLogs && isMissingName(F))
      say("note", "found " + Line);
  }
}

std::string Progress::errorsSoFar() const {
  if (Errors.empty())
    return "";
  return ", " + utostr(Errors.size()) +
         (Errors.size() == 1 ? " error" : " errors") + " so far";
}

void Progress::tick() {
  Clock::time_point Now = Clock::now();
  if (Count == Total)
    return;
  if (!OnTerminal && Now - Noted >= std::chrono::seconds(10)) {
    say("note", Verb + ": " + Twine(Count) + " of " + Twine(Total) + " " +
                    Items + " are done" + errorsSoFar());
    Noted = Now;
  }
  // A short run needs nothing but its final list.
  if (!OnTerminal || Now - Started < std::chrono::milliseconds(500))
    return;
  std::string Text = ClearLine.str();
  for (const std::string &Line : std::exchange(Waiting, {}))
    Text += "found " + Line + "\n";
  errs() << (Text + Verb + " [" + Twine(Count) + "/" + Twine(Total) +
             errorsSoFar() + "] " +
             StringRef(Last).take_back(36).take_while(isPrint))
                .str();
  Drawn = true;
}

} // namespace reconfigure
