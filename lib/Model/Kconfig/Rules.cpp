//===- Rules.cpp - Running read_kconfig.py, and reading its answer --------===//

#include "Kconfig/Rules.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/FileUtilities.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/Program.h"
#include <sys/utsname.h>

using namespace llvm;

namespace reconfigure::kconfig {
namespace {

constexpr StringLiteral Script =
#include "read_kconfig.inc"
    ;

class ScratchFile {
public:
  Error create(StringRef Text = "") {
    int Descriptor;
    std::error_code EC =
        sys::fs::createTemporaryFile("reconfigure", "", Descriptor, Path);
    if (!EC) {
      Remover.setFile(Path);
      raw_fd_ostream OS(Descriptor, /*shouldClose=*/true);
      OS << Text;
      OS.close();
      EC = OS.error();
      OS.clear_error();
    }
    return EC ? createStringError("cannot write a temporary file: " +
                                  EC.message())
              : Error::success();
  }
  StringRef path() const { return Path; }

private:
  SmallString<128> Path;
  FileRemover Remover;
};

Expected<std::string> runScript(StringRef Request) {
  ScratchFile In, Out, Err;
  if (Error E = joinErrors(In.create(Request),
                           joinErrors(Out.create(), Err.create())))
    return E;
  std::string Cause;
  // -I keeps modules in the working directory from being imported.
  int Status = sys::ExecuteAndWait(
      RECONFIGURE_PYTHON, {RECONFIGURE_PYTHON, "-I", "-c", Script, In.path()},
      std::nullopt, {StringRef(), Out.path(), Err.path()}, 0, 0, &Cause);
  if (Status < 0)
    return createStringError("cannot run " RECONFIGURE_PYTHON " (" + Cause +
                             "); install python3-kconfiglib");
  auto Answer = MemoryBuffer::getFile(Status ? Err.path() : Out.path());
  if (!Answer)
    return errorCodeToError(Answer.getError());
  if (Status)
    return createStringError((*Answer)->getBuffer().trim());
  return (*Answer)->getBuffer().str();
}

/// Reads the fields in the order in which read_kconfig.py writes them.
struct FieldReader {
  StringRef Rest;
  bool Good = true;

  StringRef next() {
    Good &= !Rest.empty();
    StringRef Field;
    std::tie(Field, Rest) = Rest.split('\0');
    return Field;
  }
  void read(std::string &Text) { Text = next(); }
  template <typename T>
    requires std::is_scalar_v<T>
  void read(T &Value) {
    uint32_t Number = 0;
    Good &= !next().getAsInteger(10, Number);
    Value = T(Number);
  }
  template <typename List>
    requires requires(List L) { L.emplace_back(); }
  void read(List &Items) {
    uint32_t Count;
    read(Count);
    Items.resize(std::min<size_t>(Count, Rest.size()));
    for (auto &Item : Items)
      read(Item);
  }
  void read(Expr &E) { all(E.Op, E.Operands); }
  void read(Symbol::Default &D) { all(D.Value, D.When); }
  void read(Symbol::Range &R) { all(R.Low, R.High, R.When); }
  void read(Symbol &S) {
    all(S.Name, S.Kind, S.Origin, S.IsOption, S.IsChoice, S.IsOptionalChoice,
        S.Prompted, S.Dependencies, S.Selected, S.Implied, S.Defaults, S.Ranges,
        S.Members);
  }
  template <typename... Ts> void all(Ts &...Fields) { (read(Fields), ...); }
};

} // namespace

Expected<Rules> Rules::decode(StringRef Bytes) {
  Rules R;
  FieldReader Fields{Bytes};
  Fields.all(R.Inputs, R.Patterns, R.Variables, R.Prefix, R.Modules, R.Exprs,
             R.Symbols);
  if (!Fields.Good || !Fields.Rest.empty())
    return createStringError("Kconfiglib's answer is damaged");
  for (auto [Id, Choice] : enumerate(R.Symbols))
    for (SymbolId Member : Choice.Members)
      R.Symbols[Member].Choice = Id;
  return R;
}

std::map<std::string, std::string, std::less<>> parseDotConfig(StringRef Text) {
  std::map<std::string, std::string, std::less<>> Settings;
  for (StringRef Line : split(Text, '\n')) {
    Line = Line.rtrim();
    if (Line.consume_front("# ")) {
      if (Line.consume_back(" is not set"))
        Settings[Line.str()] = "n";
    } else if (auto [Name, Value] = Line.split('='); !Value.empty()) {
      Settings[Name.str()] = Value;
    }
  }
  return Settings;
}

std::string topOfTree(StringRef Kconfig) {
  std::string Own = sys::path::parent_path(absolutePath(Kconfig)).str();
  auto File = expectedToOptional(TextFile::read(Kconfig));
  if (!File)
    return Own;
  for (StringRef Line : File->lines()) {
    auto [Keyword, Path] = getToken(Line);
    Path = getToken(Path).first.trim("\"'");
    if (Keyword != "source" || Path.find_first_of("$*?") != StringRef::npos)
      continue;
    for (StringRef Top = Own; !Top.empty(); Top = sys::path::parent_path(Top))
      if (sys::fs::exists(absolutePath(Path, Top)))
        return Top.str();
  }
  return Own;
}

Environment imitateMake(const KconfigRequest &Request, StringRef DotConfig) {
  utsname Host{};
  uname(&Host);
  StringRef Compiler = Request.Compiler;
  std::string Tools = sys::Process::GetEnv("CROSS_COMPILE").value_or("");
  if (Compiler.ends_with("-gcc"))
    Tools = Compiler.drop_back(3);
  Environment Added{{"srctree", topOfTree(Request.Kconfig)},
                    {"CC", Compiler.empty() ? "cc" : Compiler.str()},
                    {"LD", Tools + "ld"},
                    {"AR", Tools + "ar"},
                    {"NM", Tools + "nm"},
                    {"OBJCOPY", Tools + "objcopy"},
                    {"RUSTC", "rustc"},
                    {"BINDGEN", "bindgen"},
                    {"PAHOLE", "pahole"},
                    {"ARCH", Host.machine}};
  // # Linux/x86 6.1.0 Kernel Configuration
  if (StringRef Title = DotConfig.take_front(4096).split("# Linux/").second;
      !Title.empty()) {
    Added["ARCH"] = Title.split(' ').first;
    Added["KERNELVERSION"] = Title.split(' ').second.split(' ').first;
  }
  auto Settings = parseDotConfig(DotConfig.take_front(4096).rsplit('\n').first);
  Added["CC_VERSION_TEXT"] =
      StringRef(Settings["CONFIG_CC_VERSION_TEXT"]).trim('"');
  if (Settings["CONFIG_AS_IS_LLVM"] == "y")
    Added["CLANG_FLAGS"] = "-fintegrated-as";
  if (Settings["CONFIG_LD_IS_LLD"] == "y")
    Added["LD"] = "ld.lld";
  std::string Arch = sys::Process::GetEnv("ARCH").value_or(Added["ARCH"]);
  Added["SRCARCH"] = StringSwitch<StringRef>(Arch)
                         .Case("i386", "x86")
                         .Case("x86_64", "x86")
                         .Case("aarch64", "arm64")
                         .StartsWith("sparc", "sparc")
                         .Case("parisc64", "parisc")
                         .Case("sh64", "sh")
                         .Default(Arch);
  std::erase_if(Added, [](const auto &Variable) {
    return sys::Process::GetEnv(Variable.first).has_value();
  });
  return Added;
}

Expected<std::string> parseTree(StringRef Kconfig, const Environment &Added,
                                const Overrides &Texts) {
  if (auto File = TextFile::read(Kconfig); !File)
    return File.takeError();
  auto Text = [](StringRef S) {
    return json::isUTF8(S) ? S.str() : json::fixUTF8(S);
  };
  auto Object = [&](const std::map<std::string, std::string> &Map) {
    json::Object Result;
    for (const auto &[Key, Value] : Map)
      Result[Text(Key)] = Text(Value);
    return Result;
  };
  auto Answer = runScript(
      formatv("{0}",
              json::Value(json::Object{{"kconfig", Text(absolutePath(Kconfig))},
                                       {"environment", Object(Added)},
                                       {"texts", Object(Texts)}}))
          .str());
  if (!Answer)
    return createStringError("cannot read the Kconfig tree '" + Kconfig +
                             "': " + toString(Answer.takeError()));
  return Answer;
}

} // namespace reconfigure::kconfig
