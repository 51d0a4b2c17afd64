#include "Session.h"

using namespace llvm;

namespace reconfigure {

bool Session::fail(Error E) {
  bool Failed = bool(E);
  handleAllErrors(std::move(E), [&](const ErrorInfoBase &Info) {
    std::string Message = Info.message();
    if (is_contained(Errors, Message))
      return;
    if (!Silent)
      say("error", Message);
    Errors.push_back(std::move(Message));
  });
  return Failed;
}

void say(StringRef Label, const Twine &Message) {
  if (!QuietNotes::Count || Label == "error")
    errs() << ("clang-reconfigure: " + Label + ": " + Message + "\n").str();
}

} // namespace reconfigure
