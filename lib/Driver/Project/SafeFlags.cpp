#include "Project/SafeFlags.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"

using namespace llvm;

namespace reconfigure {

static bool hasPrefix(StringRef Flag, ArrayRef<StringRef> Prefixes) {
  return any_of(Prefixes, [&](StringRef P) { return Flag.starts_with(P); });
}

/// For a flag without a value of its own.
static bool isSafeSwitch(StringRef Flag) {
  if (Flag.contains('/') || Flag.contains("plugin") ||
      hasPrefix(Flag, {"-Wa,", "-Wl,", "-Wp,", "-mllvm", "-module"}))
    return false;
  if (Flag.starts_with("-f"))
    return !Flag.contains("profile") && !Flag.ends_with("-report") &&
           !hasPrefix(Flag.drop_front(2), {"branch-probabilities",
                                           "callgraph-info",
                                           "color-diag",
                                           "compare-debug",
                                           "debug-cpp",
                                           "diagnostics-",
                                           "directives-only",
                                           "dump-",
                                           "help",
                                           "lto",
                                           "message-length",
                                           "module",
                                           "opt-info",
                                           "preprocessed",
                                           "save-",
                                           "self-test",
                                           "syntax-only",
                                           "target-help",
                                           "time-",
                                           "use-ld",
                                           "version"});
  return hasPrefix(Flag, {"-W", "-O", "-m", "-std=", "--std=", "-pedantic",
                          "--param=", "--target=", "-nostdinc"}) ||
         is_contained({"-w", "-ansi", "-pthread", "-trigraphs", "-undef"},
                      Flag);
}

/// Without what is meant for other programs, and with the preprocessor's own.
static std::vector<StringRef> compilerOwnWords(ArrayRef<std::string> Flags) {
  std::vector<StringRef> Words;
  for (size_t I = 0; I < Flags.size(); ++I) {
    StringRef Flag = Flags[I];
    if (Flag.consume_front("-Wp,"))
      append_range(Words, split(Flag, ','));
    else if (Flag == "-Xpreprocessor")
      continue;
    else if (Flag.starts_with("-X") || Flag == "-mllvm")
      ++I;
    else
      Words.push_back(Flag);
  }
  return Words;
}

std::vector<std::string> safeFlags(const BuildCommand &Build,
                                   function_ref<bool(StringRef)> Trusts) {
  std::vector<StringRef> Words = compilerOwnWords(Build.Flags);
  std::vector<std::string> Safe;
  for (size_t I = 0; I < Words.size(); ++I) {
    StringRef Value = Words[I];
    auto Takes = [&](StringRef Name) {
      if (!Value.consume_front(Name))
        return false;
      if (Value.empty() && I + 1 < Words.size())
        Value = Words[++I];
      else if (Name.starts_with("--") || Name == "-specs")
        Value.consume_front("=");
      return true;
    };
    auto TakesOneOf = [&](ArrayRef<StringRef> Names) {
      const StringRef *Name = find_if(Names, Takes);
      return Name == Names.end() ? "" : Name->str();
    };
    auto Absolute = [&] { return absolutePath(Value, Build.Directory); };
    if (std::string Name = TakesOneOf({"-D", "-U"}); !Name.empty()) {
      Safe.push_back(Name + Value.str());
    } else if (Name = TakesOneOf(
                   {"-I", "-iquote", "-isystem", "-idirafter", "-isysroot"});
               !Name.empty()) {
      Safe.push_back(Name + (Value.starts_with("=") || Value == "-"
                                 ? Value.str()
                                 : Absolute()));
    } else if (Name = TakesOneOf({"-include", "-imacros"}); !Name.empty()) {
      Safe.push_back(Name +
                     (sys::fs::exists(Absolute()) ? Absolute() : Value.str()));
    } else if (Takes("--sysroot")) {
      Safe.push_back("--sysroot=" + Absolute());
    } else if (Takes("--param")) {
      Safe.push_back("--param=" + Value.str());
    } else if (Takes("-target")) {
      Safe.push_back("--target=" + Value.str());
    } else if (Takes("-specs") || Takes("--specs")) {
      if (!Value.contains('/') && !sys::fs::exists(Absolute()))
        Safe.push_back("-specs=" + Value.str());
      else if (Trusts(Absolute()))
        Safe.push_back("-specs=" + Absolute());
    } else if (isSafeSwitch(Value)) {
      Safe.push_back(Value.str());
    }
  }
  return Safe;
}

std::vector<std::string> decisiveFlags(ArrayRef<std::string> Safe,
                                       bool OnlyTarget) {
  std::vector<std::string> Kept;
  copy_if(Safe, std::back_inserter(Kept), [&](StringRef Flag) {
    if (hasPrefix(Flag, {"-m", "-std=", "--std=", "-specs=", "--sysroot=",
                         "-isysroot", "-nostdinc", "-ansi"}) ||
        Flag.ends_with("short-enums") || Flag.ends_with("short-wchar") ||
        Flag.ends_with("signed-char") || Flag == "-ffreestanding")
      return true;
    // Kbuild gives each unit a seed of its own.
    return !OnlyTarget && hasPrefix(Flag, {"-f", "-O", "-pthread", "-undef"}) &&
           !hasPrefix(Flag, {"-frandom-seed", "-fdebug-", "-ffile-prefix",
                             "-fmacro-prefix"});
  });
  return Kept;
}

} // namespace reconfigure
