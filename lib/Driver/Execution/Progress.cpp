#include "Execution/Progress.h"
#include "Session.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Process.h"

using namespace llvm;

namespace reconfigure {

Progress::Progress(StringRef Verb, size_t Total)
    : Verb(Verb), Total(Total),
      Shown(Total > 1 && sys::Process::StandardErrIsDisplayed()) {
  draw("");
}

Progress::~Progress() {
  if (Shown)
    errs() << "\r\x1B[K";
}

void Progress::step(StringRef Name) {
  ++Count;
  draw(Name);
  if (auto Now = std::chrono::steady_clock::now();
      !Shown && Count < Total && Now - Noted > std::chrono::minutes(1)) {
    say("note",
        Verb + ": " + Twine(Count) + " of " + Twine(Total) + " units are done");
    Noted = Now;
  }
}

void Progress::draw(StringRef Name) {
  if (Shown)
    errs() << ("\r\x1B[K" + Verb + " [" + Twine(Count) + "/" + Twine(Total) +
               "] " + Name.take_back(50).take_while(isPrint))
                  .str();
}

} // namespace reconfigure
