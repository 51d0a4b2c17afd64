//===- Kconfig.cpp - Running read_kconfig.py, and reading its answer ------===//

#include "reconfigure/Model/Kconfig.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/FileUtilities.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/Program.h"

using namespace llvm;

namespace reconfigure {
namespace {

constexpr StringLiteral Script =
#include "read_kconfig.inc"
    ;

using Pairs = std::vector<std::vector<std::string>>;

struct RawOption {
  std::string Name, Type, Value;
  bool Free;
  Pairs Cases;
  std::vector<int64_t> Range;
};

bool fromJSON(const json::Value &V, RawOption &O, json::Path P) {
  json::ObjectMapper M(V, P);
  return M && M.map("name", O.Name) && M.map("type", O.Type) &&
         M.map("value", O.Value) && M.map("free", O.Free) &&
         M.map("cases", O.Cases) && M.map("range", O.Range);
}

struct RawTree {
  std::vector<RawOption> Options;
  Pairs Constraints;
  std::vector<std::string> Inputs, Warnings;
  bool KeepsInactive;
};

bool fromJSON(const json::Value &V, RawTree &T, json::Path P) {
  json::ObjectMapper M(V, P);
  return M && M.map("options", T.Options) &&
         M.map("constraints", T.Constraints) && M.map("inputs", T.Inputs) &&
         M.map("warnings", T.Warnings) &&
         M.map("keeps_inactive", T.KeepsInactive);
}

std::string formatRequest(const KconfigRequest &Request,
                          const Selection &Selected) {
  json::Object Named;
  for (const auto &[Name, F] : Selected.names())
    Named[Name] = F.Boolean ? json::Array() : json::Array{F.Low, F.High};
  auto Text = [](StringRef S) {
    return json::isUTF8(S) ? S.str() : json::fixUTF8(S);
  };
  return formatv("{0}", json::Value(json::Object{
                            {"kconfig", Text(absolutePath(Request.Kconfig))},
                            {"dot_config", Text(Request.DotConfig)},
                            {"compiler", Text(Request.Compiler)},
                            {"keeps_inactive", Request.KeepsInactive},
                            {"named", std::move(Named)},
                            {"globs", json::Array(Selected.globs())},
                            {"fixed", json::Array(Selected.fixedGlobs())}}));
}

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
  auto Answer = TextFile::read(Status ? Err.path() : Out.path());
  if (!Answer)
    return Answer.takeError();
  if (Status)
    return createStringError(StringRef(Answer->Text).trim());
  return std::move(Answer->Text);
}

Error addOption(KconfigTree &Tree, const RawOption &Raw) {
  KconfigOption O{Raw.Name,
                  StringSwitch<KconfigOption::Kind>(Raw.Type)
                      .Case("bool", KconfigOption::Bool)
                      .Case("tristate", KconfigOption::Tristate)
                      .Case("int", KconfigOption::Int)
                      .Case("hex", KconfigOption::Hex)
                      .Default(KconfigOption::String),
                  Raw.Free, Raw.Value};
  for (const auto &Case : Raw.Cases) {
    auto When = Formula::parse(Case.front());
    if (!When)
      return When.takeError();
    O.Cases.push_back({*When, Case.back()});
  }
  auto Offer = [&](Feature F, int64_t Value) {
    Tree.Values[F.Name] = Value;
    if (O.Free)
      Tree.Model.Features.emplace(F.Name, F);
  };
  if (O.Type == KconfigOption::Bool || O.Type == KconfigOption::Tristate) {
    Offer({O.Name}, O.Value == "y");
    if (O.Type == KconfigOption::Tristate)
      Offer({O.Name + "_MODULE"}, O.Value == "m");
  } else if (O.Type != KconfigOption::String) {
    Feature F{O.Name, false, 0, 0};
    if (!Raw.Range.empty())
      std::tie(F.Low, F.High) = std::pair(Raw.Range.front(), Raw.Range.back());
    int64_t Value;
    Offer(F, StringRef(O.Value).getAsInteger(0, Value) ? F.Low : Value);
    Formula Absent;
    for (const KconfigOption::Case &C : O.Cases)
      Absent = Absent && !C.When;
    if (O.Free && !Absent.isFalse())
      Tree.Model.Inactive[O.Name] = {Absent, Tree.KeepsInactive};
  }
  Tree.Options.push_back(std::move(O));
  return Error::success();
}

} // namespace

Expected<KconfigTree> parseKconfigAnswer(StringRef Answer) {
  auto Raw = json::parse<RawTree>(Answer);
  if (!Raw)
    return Raw.takeError();
  KconfigTree Tree;
  Tree.KeepsInactive = Raw->KeepsInactive;
  for (const RawOption &Option : Raw->Options)
    if (Error E = addOption(Tree, Option))
      return E;
  for (const auto &Entry : Raw->Constraints) {
    auto Condition = Formula::parse(Entry.front());
    if (!Condition)
      return createStringError(Entry.back() + ": " +
                               toString(Condition.takeError()));
    Tree.Model.Constraints.push_back({*Condition, Entry.back()});
  }
  Tree.Inputs = std::move(Raw->Inputs);
  Tree.Warnings = std::move(Raw->Warnings);
  return Tree;
}

Formula KconfigTree::isYes(StringRef Name) const {
  if (Model.Features.count(Name))
    return Formula::name(Name);
  auto It = Values.find(Name);
  return Formula::truth(It != Values.end() && It->second);
}

Formula KconfigTree::isModule(StringRef Name) const {
  return isYes(Name.str() + "_MODULE");
}

Expected<std::string> askKconfiglib(const KconfigRequest &Request,
                                    const Selection &Selected) {
  for (const std::string &Path : {Request.Kconfig, Request.DotConfig})
    if (!Path.empty())
      if (auto File = TextFile::read(Path); !File)
        return File.takeError();
  auto Answer = runScript(formatRequest(Request, Selected));
  if (!Answer)
    return createStringError("cannot read the Kconfig tree '" +
                             Request.Kconfig +
                             "': " + toString(Answer.takeError()));
  return Answer;
}

} // namespace reconfigure
