//===- OpenWatch.cpp - Which files a program opens ------------------------===//

#include "Host/OpenWatch.h"
#include "llvm/ADT/STLExtras.h"
#include <sys/inotify.h>
#include <unistd.h>

using namespace llvm;

namespace reconfigure::build {

OpenWatch::OpenWatch(StringRef Folder, ArrayRef<std::string> Names)
    : Descriptor(inotify_init1(IN_NONBLOCK | IN_CLOEXEC)) {
  for (const std::string &Name : Names) {
    // One event for each file cannot overflow the queue.
    int Watch =
        inotify_add_watch(Descriptor, (Folder.str() + "/" + Name).c_str(),
                          IN_OPEN | IN_MOVE_SELF | IN_DELETE_SELF | IN_ONESHOT);
    if (Watch < 0)
      Opened.insert(Name);
    else
      Watched.emplace(Watch, Name);
  }
}

OpenWatch::~OpenWatch() { close(Descriptor); }

std::set<std::string> OpenWatch::opened() {
  // An event for a file has no name after it.
  for (inotify_event Event; read(Descriptor, &Event, sizeof Event) > 0;)
    for (const auto &[Watch, Name] : Watched)
      if (Watch == Event.wd || Event.mask & IN_Q_OVERFLOW)
        Opened.insert(Name);
  return Opened;
}

} // namespace reconfigure::build
