//===- Process.cpp - Running other programs -------------------------------===//

#include "Host/Process.h"
#include "Host/Shell.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Program.h"
#include <atomic>
#include <csignal>
#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>

using namespace llvm;

namespace reconfigure::build {
namespace {

/// A script that repeats its question for ever must not fill the memory.
constexpr off_t MaxOutputBytes = off_t(256) << 20;

Words environmentFor(const Invocation &Program) {
  // Messages are read, and an outer make must not lend its flags or its jobs.
  std::map<std::string, std::string> Values = Program.Environment;
  Values.emplace("LC_MESSAGES", "C");
  // Frama-C takes this for its working directory.
  if (StringRef(Program.Directory).starts_with("/"))
    Values.emplace("PWD", Program.Directory);
  for (char **Entry = environ; *Entry; ++Entry)
    if (auto [Name, Value] = StringRef(*Entry).split('='); !is_contained(
            {"MAKEFLAGS", "MFLAGS", "MAKELEVEL", "LANGUAGE", "LC_ALL"}, Name))
      Values.emplace(Name, Value);
  Words Entries;
  for (const auto &[Name, Value] : Values)
    Entries.push_back(Name + "=" + Value);
  return Entries;
}

std::vector<char *> nullTerminated(Words &Strings) {
  std::vector<char *> Pointers;
  for (std::string &Each : Strings)
    Pointers.push_back(Each.data());
  Pointers.push_back(nullptr);
  return Pointers;
}

/// Kills what has left the program's process group, and so has come to be a
/// child of this process.
void killOrphans() {
  for (bool Found = true; std::exchange(Found, false);) {
    char List[4096];
    int File = open("/proc/thread-self/children", O_RDONLY);
    ssize_t Size = File < 0 ? 0 : read(File, List, sizeof List);
    close(File);
    pid_t Child = 0;
    for (char C : StringRef(List, std::max<ssize_t>(Size, 0))) {
      if (isDigit(C)) {
        Child = 10 * Child + (C - '0');
        continue;
      }
      if (Child > 0 && kill(Child, SIGKILL) == 0)
        Found |= waitpid(Child, nullptr, 0) == Child;
      Child = 0;
    }
  }
}

/// Runs in a forked child, so it makes only system calls. It starts the program
/// in a process group, and kills that group when the program ends, the time is
/// up or the tool has gone. Its status is an Exit::Kind.
[[noreturn]] void supervise(const Invocation &Given, char **Arguments,
                            char **Environment, int Output, unsigned Seconds,
                            int &Status) {
  const char *Directory = Given.Directory.c_str();
  sigset_t Awaited, None;
  sigemptyset(&None);
  sigemptyset(&Awaited);
  for (int Signal : {SIGCHLD, SIGTERM})
    sigaddset(&Awaited, Signal);
  sigprocmask(SIG_SETMASK, &Awaited, nullptr);
  setsid();
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  // A script that another thread is writing cannot be run while this has it
  // open.
  dup2(Output, STDOUT_FILENO);
  dup2(STDOUT_FILENO, STDERR_FILENO);
  dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
  closefrom(STDERR_FILENO + 1);
  volatile bool Started = true;
  pid_t Program = vfork();
  if (Program == 0) {
    setpgid(0, 0);
    sigprocmask(SIG_SETMASK, &None, nullptr);
    signal(SIGPIPE, SIG_DFL);
    // Another thread's child may not have closed it yet.
    constexpr unsigned Tries = 200, Microseconds = 10'000;
    if (!*Directory || chdir(Directory) == 0)
      for (unsigned Try = 0; Try < Tries; ++Try, usleep(Microseconds))
        if (execvpe(Arguments[0], Arguments, Environment), errno != ETXTBSY)
          break;
    Started = false;
    _exit(EXIT_FAILURE);
  }
  if (Program < 0 || !Started)
    _exit(Exit::Broken);
  bool Ended = false;
  for (unsigned Waited = 0;
       !Ended && (!Seconds || Waited < Seconds) &&
       lseek(STDOUT_FILENO, 0, SEEK_CUR) < MaxOutputBytes;) {
    timespec Second{1, 0};
    int Signal = sigtimedwait(&Awaited, nullptr, &Second);
    if (Signal == SIGTERM)
      break;
    Waited += Signal < 0;
    Ended = waitpid(Program, &Status, WNOHANG) == Program;
  }
  // Ninja gives its commands groups of their own, and passes this signal on.
  if (!Ended && kill(-Program, SIGTERM) == 0) {
    timespec Second{1, 0};
    sigtimedwait(&Awaited, nullptr, &Second);
  }
  kill(-Program, SIGKILL);
  killOrphans();
  if (!Ended && Given.InScratchFolder) {
    if (vfork() == 0) {
      execlp("rm", "rm", "-rf", "--", Directory, nullptr);
      _exit(EXIT_FAILURE);
    }
    wait(nullptr);
  }
  _exit(!Ended               ? Exit::TimedOut
        : !WIFEXITED(Status) ? Exit::Broken
        : Status             ? Exit::Failure
                             : Exit::Success);
}

std::string readFromStart(int Descriptor) {
  std::string Text(lseek(Descriptor, 0, SEEK_END), '\0');
  ssize_t Read = pread(Descriptor, Text.data(), Text.size(), 0);
  Text.resize(std::max<ssize_t>(Read, 0));
  return Text;
}

std::atomic<bool (*)()> StopTest = nullptr;

/// Gives the status of \p Supervisor.
int await(pid_t Supervisor) {
  // A signal may have gone to another thread, so this one looks now and then.
  constexpr int Milliseconds = 200;
  pollfd Watched{int(syscall(SYS_pidfd_open, Supervisor, 0)), POLLIN, 0};
  while (Watched.fd >= 0 && poll(&Watched, 1, Milliseconds) <= 0)
    if (programsAreStopped())
      kill(Supervisor, SIGTERM);
  close(Watched.fd);
  int Status = -1;
  while (waitpid(Supervisor, &Status, 0) < 0 && errno == EINTR) {
  }
  return Status;
}

} // namespace

void stopProgramsWhen(bool (*Stopped)()) { StopTest = Stopped; }

bool programsAreStopped() { return StopTest && StopTest.load()(); }

Exit runProgram(const Invocation &Program, unsigned Seconds) {
  if (programsAreStopped())
    return {Exit::TimedOut};
  Words Arguments = Program.Arguments, Environment = environmentFor(Program);
  std::vector<char *> Argv = nullTerminated(Arguments),
                      Envp = nullTerminated(Environment);
  // A file rather than a pipe: a daemon that keeps it open holds nothing up.
  int Output = memfd_create("output", MFD_CLOEXEC);
  if (Output < 0)
    return {Exit::Broken, std::strerror(errno)};
  // A script that writes to /dev/stderr opens the file anew.
  fcntl(Output, F_SETFL, O_APPEND);
  void *Shared = mmap(nullptr, sizeof(int), PROT_READ | PROT_WRITE,
                      MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (Shared == MAP_FAILED) {
    close(Output);
    return {Exit::Broken, "no memory is left"};
  }
  int &OwnStatus = *static_cast<int *>(Shared);
  pid_t Supervisor = fork();
  if (Supervisor == 0)
    supervise(Program, Argv.data(), Envp.data(), Output, Seconds, OwnStatus);
  int Status = Supervisor > 0 ? await(Supervisor) : -1;
  Exit Ended{WIFEXITED(Status) ? Exit::Kind(WEXITSTATUS(Status)) : Exit::Broken,
             readFromStart(Output), OwnStatus};
  munmap(Shared, sizeof(int));
  close(Output);
  return Ended;
}

std::string lastLines(StringRef Output, unsigned Count) {
  constexpr size_t MaxWidth = 400;
  std::string Text;
  for (Output = Output.rtrim(); Count && !Output.empty(); --Count) {
    StringRef Line = Output.substr(Output.rfind('\n') + 1);
    Text.insert(0, "\n  " + Line.take_back(MaxWidth).str());
    Output = Output.drop_back(Line.size()).rtrim();
  }
  return Text;
}

Error failureOf(const Invocation &Program, const Exit &Ended,
                unsigned Seconds) {
  if (programsAreStopped())
    return createStringError("the run was interrupted");
  constexpr size_t MaxShown = 200;
  std::string Command = shellCommand(Program.Arguments);
  if (Command.size() > MaxShown)
    Command = Command.substr(0, MaxShown) + "...";
  std::string Cause =
      Ended.How == Exit::TimedOut ? "did not end within " + utostr(Seconds) +
                                        " s; it gets no input, and "
                                        "--configure-seconds raises the limit"
      : Ended.How == Exit::Broken ? "could not be started, or was killed"
                                  : "failed";
  std::string Lines = lastLines(Ended.Output);
  return createStringError("`" + Command + "` " + Cause +
                           (Lines.empty() ? "" : "; its last lines:" + Lines));
}

Expected<std::string> outputOf(const Invocation &Program, unsigned Seconds) {
  Exit Ended = runProgram(Program, Seconds);
  if (!Ended.succeeded())
    return failureOf(Program, Ended, Seconds);
  return std::move(Ended.Output);
}

Error requireProgram(StringRef Name, StringRef Package) {
  if (sys::findProgramByName(Name))
    return Error::success();
  return createStringError("this project needs '" + Name +
                           "', which is not on the path; install the package " +
                           Package);
}

void forEachInParallel(size_t Count, unsigned Threads,
                       function_ref<void(size_t, unsigned)> Work) {
  std::atomic<size_t> Next = 0;
  auto Drain = [&](unsigned Thread) {
    for (size_t Index; (Index = Next++) < Count;)
      Work(Index, Thread);
  };
  std::vector<std::thread> Others;
  for (unsigned Thread = 1; Thread < std::min<size_t>(Threads, Count); ++Thread)
    Others.emplace_back(Drain, Thread);
  Drain(0);
  for (std::thread &Other : Others)
    Other.join();
}

} // namespace reconfigure::build
