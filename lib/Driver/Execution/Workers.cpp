#include "Execution/Workers.h"
#include "llvm/Support/Errno.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/Signals.h"
#include "llvm/Support/Threading.h"
#include "llvm/Support/raw_ostream.h"
#include <chrono>
#include <csignal>
#include <cstring>
#include <fstream>
#include <list>
#include <malloc.h>
#include <poll.h>
#include <pthread.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

using namespace llvm;

namespace reconfigure {
namespace {

using Clock = std::chrono::steady_clock;
using TaskFunction = function_ref<std::string(size_t)>;
using DoneFunction = function_ref<void(size_t, TaskOutcome)>;

double secondsSince(Clock::time_point Start) {
  return std::chrono::duration<double>(Clock::now() - Start).count();
}

/// A figure of /proc/PID/status, in bytes.
uint64_t memoryFigure(pid_t Process, StringRef Key) {
  std::ifstream Status("/proc/" + std::to_string(Process) + "/status");
  for (std::string Line; std::getline(Status, Line);) {
    uint64_t Kilobytes;
    if (StringRef Rest = Line;
        Rest.consume_front(Key) && !Rest.ltrim().consumeInteger(10, Kilobytes))
      return Kilobytes << 10;
  }
  return 0;
}

TaskOutcome measure(TaskFunction Task, size_t Index) {
  // Restarts the peak from what is held now.
  std::ofstream("/proc/self/clear_refs") << "5";
  Clock::time_point Start = Clock::now();
  TaskOutcome Outcome{Task(Index)};
  Outcome.Cost = {secondsSince(Start), memoryFigure(getpid(), "VmHWM:")};
  return Outcome;
}

bool sendAll(int Socket, const void *Data, size_t Size) {
  for (size_t Done = 0; Done < Size;) {
    ssize_t Sent = sys::RetryAfterSignal(-1, ::send, Socket,
                                         static_cast<const char *>(Data) + Done,
                                         Size - Done, MSG_NOSIGNAL);
    if (Sent <= 0)
      return false;
    Done += Sent;
  }
  return true;
}

bool receiveAll(int Socket, void *Data, size_t Size) {
  for (size_t Done = 0; Done < Size;) {
    ssize_t Got = sys::RetryAfterSignal(
        -1, ::read, Socket, static_cast<char *>(Data) + Done, Size - Done);
    if (Got <= 0)
      return false;
    Done += Got;
  }
  return true;
}

/// What a worker sends before a task's value.
struct Reply {
  size_t Size;
  TaskCost Cost;
  bool Interim = false;
};

/// In a worker, the way to its parent.
int ParentSocket = -1;
volatile std::sig_atomic_t Interruption = 0;

constexpr int OutOfStack = 99;

/// Makes an overflow of this thread's stack end the process with OutOfStack.
void watchStack() {
  static uintptr_t Lowest;
  static char Spare[1 << 16];
  pthread_attr_t Attributes;
  void *Address = nullptr;
  size_t Size = 0;
  if (pthread_getattr_np(pthread_self(), &Attributes))
    return;
  pthread_attr_getstack(&Attributes, &Address, &Size);
  pthread_attr_destroy(&Attributes);
  Lowest = reinterpret_cast<uintptr_t>(Address);

  stack_t Stack{Spare, 0, sizeof Spare};
  sigaltstack(&Stack, nullptr);
  struct sigaction Action = {};
  Action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESETHAND;
  Action.sa_sigaction = [](int Signal, siginfo_t *Fault, void *) {
    constexpr uintptr_t Near = 1 << 20;
    if (reinterpret_cast<uintptr_t>(Fault->si_addr) - Lowest + Near < 2 * Near)
      _exit(OutOfStack);
    raise(Signal);
  };
  sigaction(SIGSEGV, &Action, nullptr);
}

[[noreturn]] void serve(int Socket, pid_t Parent, TaskFunction Task) {
  // The inherited handlers would remove the parent's unfinished files.
  for (int Signal : {SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGTRAP, SIGHUP,
                     SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGPIPE})
    std::signal(Signal, SIG_DFL);
  ParentSocket = Socket;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  // Each unit needs about as much as the last, and fresh pages are slow.
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 128 << 20);
  if (getppid() == Parent)
    runOnLargeStack([&] {
      watchStack();
      for (size_t Index; receiveAll(Socket, &Index, sizeof Index);) {
        TaskOutcome Outcome = measure(Task, Index);
        Reply Head{Outcome.Value.size(), Outcome.Cost};
        if (!sendAll(Socket, &Head, sizeof Head) ||
            !sendAll(Socket, Outcome.Value.data(), Head.Size))
          break;
        // What one task freed must not count against the next one's budget.
        if (Outcome.Cost.PeakBytes > 200 << 20)
          malloc_trim(16 << 20);
      }
    });
  _exit(0);
}

class Pool {
public:
  Pool(const WorkerOptions &Options, TaskFunction Task, DoneFunction Done)
      : Options(Options), Task(Task), Done(Done) {}

  void run(size_t Count) {
    size_t Width = Options.Count
                       ? Options.Count
                       : hardware_concurrency().compute_thread_count();
    for (size_t Next = 0; Next < Count || !Workers.empty();) {
      while (Next < Count && Workers.size() < Width) {
        if (Interruption) {
          Done(Next++, {"", "was interrupted", /*OverLimit=*/true});
          continue;
        }
        if (std::error_code EC = spawn()) {
          if (!Workers.empty())
            break;
          Done(Next++, {"", "could not be started (" + EC.message() + ")"});
          continue;
        }
        assign(Workers.back(), Next++);
      }
      awaitAny();
      for (auto It = Workers.begin(); It != Workers.end();) {
        size_t Index = It->Index;
        std::optional<TaskOutcome> Outcome = collect(*It);
        // The worker goes on while its result is handled.
        if (Outcome && It->Process && Next < Count && !Interruption)
          assign(*It, Next++);
        else if (Outcome && It->Process)
          stop(*It);
        if (Outcome)
          Done(Index, std::move(*Outcome));
        It = It->Process ? std::next(It) : Workers.erase(It);
      }
    }
  }

private:
  struct Worker {
    /// 0 once it has ended.
    pid_t Process;
    int Socket;
    size_t Index = 0;
    Clock::time_point Start;
    bool Ready = false;
  };

  std::error_code spawn() {
    int Ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, Ends))
      return errnoAsErrorCode();
    outs().flush();
    pid_t Parent = getpid(), Process = fork();
    std::error_code EC = Process < 0 ? errnoAsErrorCode() : std::error_code();
    if (Process == 0) {
      close(Ends[0]);
      for (const Worker &Other : Workers)
        close(Other.Socket);
      serve(Ends[1], Parent, Task);
    }
    close(Ends[1]);
    if (EC)
      close(Ends[0]);
    else
      Workers.push_back({Process, Ends[0]});
    return EC;
  }

  static void assign(Worker &W, size_t Index) {
    W.Index = Index;
    W.Start = Clock::now();
    // If the worker is gone, collect() finds that out.
    sendAll(W.Socket, &Index, sizeof Index);
  }

  /// Returns its wait status.
  static int stop(Worker &W) {
    int Status = 0;
    kill(W.Process, SIGKILL);
    close(W.Socket);
    sys::RetryAfterSignal(-1, ::waitpid, W.Process, &Status, 0);
    W.Process = 0;
    return Status;
  }

  void awaitAny() {
    std::vector<pollfd> Polled;
    for (const Worker &W : Workers)
      Polled.push_back({W.Socket, POLLIN, 0});
    bool Limited = Options.KillSeconds || Options.KillMegabytes;
    if (!Polled.empty())
      poll(Polled.data(), Polled.size(), Limited ? 50 : 1000);
    if (Options.Tick)
      Options.Tick();
    for (auto [W, Result] : zip(Workers, Polled))
      W.Ready = Result.revents;
  }

  std::optional<TaskOutcome> collect(Worker &W) {
    TaskOutcome Outcome;
    Outcome.Cost.Seconds = secondsSince(W.Start);
    if (W.Ready) {
      if (Reply Head; receiveAll(W.Socket, &Head, sizeof Head)) {
        Outcome.Value.resize(Head.Size);
        Outcome.Cost = Head.Cost;
        if (receiveAll(W.Socket, Outcome.Value.data(), Head.Size)) {
          if (!Head.Interim)
            return Outcome;
          if (Options.Interim)
            Options.Interim(W.Index, Outcome.Value);
          return std::nullopt;
        }
        Outcome.Value.clear();
      }
      int Status = stop(W);
      // A terminal sends its signal to the workers too.
      if (Interruption)
        return TaskOutcome{"", "was interrupted", /*OverLimit=*/true};
      Outcome.Failure =
          WIFSIGNALED(Status)
              ? "crashed (" + std::string(strsignal(WTERMSIG(Status))) + ")"
              : "ended with status " + std::to_string(WEXITSTATUS(Status));
      if ((Outcome.OverLimit =
               WIFEXITED(Status) && WEXITSTATUS(Status) == OutOfStack))
        Outcome.Failure = "ran out of stack: its code nests too deeply";
      return Outcome;
    }
    if (Interruption)
      Outcome.Failure = "was interrupted";
    else if (Options.KillSeconds && Outcome.Cost.Seconds > Options.KillSeconds)
      Outcome.Failure = "was stopped far past its time budget";
    else if (Options.KillMegabytes &&
             memoryFigure(W.Process, "RssAnon:") >> 20 > Options.KillMegabytes)
      Outcome.Failure = "was stopped far past its memory budget";
    else
      return std::nullopt;
    Outcome.OverLimit = true;
    stop(W);
    return Outcome;
  }

  const WorkerOptions &Options;
  TaskFunction Task;
  DoneFunction Done;
  std::list<Worker> Workers;
};

} // namespace

void sendInterim(StringRef Value) {
  Reply Head{Value.size(), {}, /*Interim=*/true};
  if (ParentSocket >= 0 && sendAll(ParentSocket, &Head, sizeof Head))
    sendAll(ParentSocket, Value.data(), Value.size());
}

void catchInterruptions() {
  // What the caller ignores, as nohup does, is no interruption.
  SmallVector<int> Caught;
  for (int Signal : {SIGINT, SIGTERM, SIGHUP})
    if (struct sigaction Now;
        !sigaction(Signal, nullptr, &Now) && Now.sa_handler != SIG_IGN)
      Caught.push_back(Signal);
  // LLVM's handlers remove unfinished files. They must be the ones that a
  // second signal finds.
  sys::SetInterruptFunction(nullptr);
  static struct sigaction Earlier[NSIG];
  struct sigaction Action = {};
  Action.sa_flags = SA_RESTART;
  Action.sa_handler = [](int Signal) {
    Interruption = Signal;
    sigaction(Signal, &Earlier[Signal], nullptr);
  };
  for (int Signal : Caught)
    sigaction(Signal, &Action, &Earlier[Signal]);
}

int interruption() { return Interruption; }

void runOnLargeStack(function_ref<void()> Work) {
  pthread_attr_t Attributes;
  pthread_attr_init(&Attributes);
  pthread_attr_setstacksize(&Attributes, 256 << 20);
  pthread_t Thread;
  auto Enter = [](void *Function) -> void * {
    (*static_cast<function_ref<void()> *>(Function))();
    return nullptr;
  };
  // Under a cap on address space there may be no room for such a stack.
  if (pthread_create(&Thread, &Attributes, Enter, &Work))
    Work();
  else
    pthread_join(Thread, nullptr);
  pthread_attr_destroy(&Attributes);
}

void runTasks(size_t Count, const WorkerOptions &Options, TaskFunction Task,
              DoneFunction Done) {
  if (!Options.InProcess)
    return Pool(Options, Task, Done).run(Count);
  runOnLargeStack([&] {
    for (size_t Index = 0; Index < Count; ++Index)
      Done(Index, measure(Task, Index));
  });
}

} // namespace reconfigure
