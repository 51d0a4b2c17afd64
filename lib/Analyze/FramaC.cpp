//===- FramaC.cpp - Frama-C's Eva -----------------------------------------===//
//
// Eva follows the whole program from its entry function, and wraps its
// messages:
//
//   [eva:alarm] /src/net.c:12: Warning:
//     out of bounds read. assert \valid_read(p);
//
//===----------------------------------------------------------------------===//

#include "External.h"
#include "Target.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure::analysis {
namespace {

/// A program that declares by hand what glibc's assert() calls would just stop
/// there. Eva also skips the precondition of a function that does not return.
std::string withAssertContract(std::string Text) {
  constexpr StringRef Name = "__assert_fail";
  if (!StringRef(Text).contains(Name))
    return Text;
  for (size_t At = Text.find(Name); At != std::string::npos;
       At = Text.find(Name, At + 1)) {
    size_t Begin = Text.rfind('\n', At) + 1, End = Text.find(';', At);
    for (StringRef Word : {"__noreturn__", "_Noreturn", "noreturn"})
      if (size_t Found = StringRef(Text).slice(Begin, End).find(Word);
          Found != StringRef::npos)
        Text.replace(Begin + Found, Word.size(), Word.size(), ' ');
  }
  return "/*@ requires \\false; assigns \\nothing; */\n"
         "void __assert_fail(const char *, const char *, unsigned, const char "
         "*);\n" +
         Text;
}

/// Frama-C's name for the sizes of types, with GNU extensions on.
Expected<StringRef> machine(const Command &Cmd) {
  Expected<DataModel> M = DataModel::of(Cmd);
  if (!M)
    return M.takeError();
  StringRef Lacks = !M->SignedChar                ? "an unsigned char"
                    : M->ShortEnums               ? "short enums"
                    : !M->Target.isLittleEndian() ? "big-endian data"
                    : M->Int != 4 || M->Long != M->Pointer
                        ? "these sizes of integers"
                        : "";
  if (!Lacks.empty())
    return createStringError("it has no model of GNU C with " + Lacks +
                             ", which this unit has on " + M->Target.str());
  return M->Pointer == 4 ? "GCC_X86_32" : "GCC_X86_64";
}

/// As GCC reads a word of a response file.
std::string escaped(StringRef Word) {
  std::string Out;
  for (char C : Word) {
    if (isSpace(C) || C == '\\' || C == '"' || C == '\'')
      Out += '\\';
    Out += C;
  }
  return Out;
}

/// The log's messages, each on one line.
std::vector<std::string> messages(StringRef Log) {
  std::vector<std::string> Messages;
  for (StringRef Line : split(Log, '\n'))
    if (Line.starts_with("["))
      Messages.push_back(Line.trim().str());
    else if (!Messages.empty() && Line.starts_with(" "))
      Messages.back() += " " + Line.trim().str();
  return Messages;
}

/// \p Text without the numbers of Frama-C's own names, which differ between
/// variants: `tmp_3`, `printf_va_2`.
std::string withoutSerials(StringRef Text) {
  std::string Out;
  auto IsName = [](char C) { return isAlnum(C) || C == '_'; };
  while (!Text.empty()) {
    StringRef Word = Text.take_while(IsName);
    if (Word.empty())
      Word = Text.take_front();
    Text = Text.drop_front(Word.size());
    StringRef Stem = Word.rtrim("0123456789");
    Out += Stem.consume_back("_va_") ? Stem : Stem == "tmp_" ? "tmp" : Word;
  }
  return Out;
}

Alarm describe(Place Where, StringRef Text) {
  Text = Text.rtrim(".;");
  if (Text.starts_with("function __FC_assert:") ||
      Text.starts_with("function __assert_fail:"))
    return {Where, "eva.assertion", "assertion can fail"};
  if (auto [What, Needed] = Text.split(". assert "); !Needed.empty()) {
    // The first words name the kind of alarm.
    std::string Check =
        What.take_until([](char C) { return C == '(' || C == ':'; })
            .trim()
            .lower();
    std::replace(Check.begin(), Check.end(), ' ', '-');
    return {Where, "eva." + Check,
            What.str() + ": cannot prove " +
                withoutSerials(Needed.split(';').first)};
  }
  // Whether it fails surely or only possibly differs between variants.
  std::string Property = withoutSerials(Text.split(" got status ").first);
  return {Where,
          Text.contains("precondition") ? "eva.precondition" : "eva.annotation",
          Property + " may not hold"};
}

class FramaC : public ExternalAnalyzer {
public:
  explicit FramaC(const Setup &With)
      : ExternalAnalyzer({.Name = "frama-c", .Sound = true}, With) {}

private:
  Expected<Outcome> run(const std::string &Text,
                        std::vector<std::string> Flags) override {
    // Eva checks formatted input and output only after its own <stdio.h>. That
    // can clash with a program that does not include it.
    StringRef Code = Text;
    bool Formats = Code.contains("printf") || Code.contains("scanf");
    if (!Formats || StdioClashes || Code.contains("<stdio.h>"))
      return attempt(Text, Flags);
    Expected<Finished> Done = launch("#include <stdio.h>\n" + Text, Flags);
    if (!Done || !Done->Status)
      return read(std::move(Done));
    StdioClashes = true;
    return attempt(Text, Flags);
  }

  Expected<Outcome> attempt(const std::string &Text,
                            ArrayRef<std::string> Flags) {
    return read(launch(Text, Flags));
  }

  Expected<Finished> launch(std::string Text, ArrayRef<std::string> Flags) {
    Expected<StringRef> Machine = machine(With.In.Cmd);
    if (!Machine)
      return Machine.takeError();
    Text = withAssertContract(std::move(Text));
    // Frama-C hands its preprocessor's flags to a shell.
    std::string Response;
    for (const std::string &Flag : Flags)
      Response += escaped(Flag) + "\n";
    std::vector<std::string> Arguments = {
        "frama-c",
        "-no-autoload-plugins",
        "-load-module=eva,variadic,inout,scope",
        "-machdep=" + Machine->lower(),
        "-cpp-extra-args=@flags",
        "-c11",
        "-no-unicode",
        "-kernel-warn-key=annot-error=active",
        "-main=" + With.Options.Entry,
        "-eva",
        "-eva-no-print",
        "-eva-slevel=256",
        "-eva-split-return=auto",
        "-eva-msg-key=-initial-state,-summary",
        UnitFile};
    append_range(Arguments, With.Arguments);
    return runProgram(Arguments, {{UnitFile, Text}, {"flags", Response}},
                      With.Options.Seconds);
  }

  Expected<Outcome> read(Expected<Finished> Done) const {
    if (!Done)
      return Done.takeError();
    if (StringRef(Done->Log).contains("cannot find entry point"))
      return createStringError("there is no function '" + With.Options.Entry +
                               "'; name another with --entry");
    if (Done->Status)
      return createStringError(Done->complaint());
    Outcome Result;
    for (const std::string &Message : messages(Done->Log)) {
      StringRef Rest = Message;
      if (!Rest.consume_front("[eva:alarm] "))
        continue;
      auto [Location, Text] = Rest.split(": Warning: ");
      auto [File, Line] = Location.rsplit(':');
      Place Where{sourceFile(File)};
      if (!Where.File.empty() && !Line.getAsInteger(10, Where.Line))
        Result.Alarms.push_back(describe(Where, Text));
      else
        Result.Gaps.push_back(
            {{With.In.Cmd.File},
             "frama-c gave an alarm outside the sources: " + Rest.str()});
    }
    return Result;
  }

  bool StdioClashes = false;
};

} // namespace

static Expected<Command> withFramaCLibrary(const Command &Cmd) {
  static const std::string Share = []() -> std::string {
    constexpr unsigned Seconds = 60;
    Expected<Finished> Done = runProgram(
        {"frama-c", "-no-autoload-plugins", "-print-share-path"}, {}, Seconds);
    if (!Done)
      consumeError(Done.takeError());
    return Done && !Done->Status ? StringRef(Done->Log).trim().str() : "";
  }();
  if (Share.empty())
    return createStringError("frama-c does not say where its C library is");
  Expected<StringRef> Machine = machine(Cmd);
  if (!Machine)
    return Machine.takeError();
  // Under __FRAMAC__, its headers have macros that expand to directives.
  Command Result = Cmd;
  std::vector<std::string> Flags = {"-nostdinc", "-isystem", Share + "/libc",

                                    "-D__FC_MACHDEP_" + Machine->str()};
  Result.Flags.insert(Result.Flags.begin(), Flags.begin(), Flags.end());
  // Its headers declare less than the system's, and it accepts old C.
  append_range(Result.Flags,
               ArrayRef<std::string>{"-Wno-error=implicit-function-declaration",
                                     "-Wno-error=int-conversion", "-w"});
  return Result;
}

const Registration FramaCRegistration = {.Name = "frama-c",
                                         .Description =
                                             "Frama-C's value analysis, Eva",
                                         .Package = "frama-c-base",
                                         .Make = {makeAnalyzer<FramaC>},
                                         .Reads = Dialect::FramaC,
                                         .AdjustCommand = withFramaCLibrary,
                                         // Frama-C preprocesses with it.
                                         .Needs = &GCCRegistration};

} // namespace reconfigure::analysis
