//===- Compiler.cpp - Setting up Clang for a unit -------------------------===//

#include "reconfigure/Frontend/Compiler.h"
#include "GCCAttributes.h"
#include "Sides.h"
#include "clang/AST/ASTConsumer.h"
#include "clang/AST/ASTContext.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendAction.h"
#include "clang/Frontend/Utils.h"
#include "clang/Lex/PreprocessorOptions.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/VirtualFileSystem.h"
#if LLVM_VERSION_MAJOR >= 22
#include "clang/Driver/CreateInvocationFromArgs.h"
#endif

using namespace clang;

namespace reconfigure {
namespace {

/// Keeps warnings and errors as findings.
class Collector : public DiagnosticConsumer {
public:
  explicit Collector(const Compiler &Owner) : Owner(Owner) {}

  void HandleDiagnostic(DiagnosticsEngine::Level Level,
                        const Diagnostic &Info) override {
    DiagnosticConsumer::HandleDiagnostic(Level, Info);
    if (Level < DiagnosticsEngine::Warning)
      return;
    Findings.push_back(Owner.describe(Info, Level == DiagnosticsEngine::Warning
                                                ? Severity::Warning
                                                : Severity::Error));
  }

  std::vector<Finding> Findings;

private:
  const Compiler &Owner;
};

class RecordReader : public ASTConsumer {
public:
  explicit RecordReader(Compiler::RecordVisitor Visit) : Visit(Visit) {}

  void HandleTagDeclDefinition(TagDecl *D) override {
    const auto *Record = dyn_cast<RecordDecl>(D);
    if (!Visit || !Record ||
        D->getASTContext().getDiagnostics().hasErrorOccurred())
      return;
    std::vector<MemberStorage> Members;
    for (const FieldDecl *Member : Record->fields()) {
      const FieldDecl *Named = Member;
      if (const RecordDecl *Inner = Member->getType()->getAsRecordDecl();
          Member->isAnonymousStructOrUnion() && !Inner->field_empty())
        Named = *Inner->field_begin();
      TypeInfo Own = D->getASTContext().getTypeInfo(Member->getType());
      Members.push_back({(Named == Member ? "" : ".") + Named->getName().str(),
                         Own.Width / 8,
                         std::max(Own.Align, Member->getMaxAlignment()) / 8});
    }
    Visit(Members);
  }

private:
  Compiler::RecordVisitor Visit;
};

class ReadingAction : public ASTFrontendAction {
public:
  explicit ReadingAction(Compiler::RecordVisitor Visit) : Visit(Visit) {}

private:
  std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance &,
                                                 llvm::StringRef) override {
    return std::make_unique<RecordReader>(Visit);
  }

  Compiler::RecordVisitor Visit;
};

/// The disk, with the text of some files replaced. They are found by identity,
/// so any path to one will do.
class OverridingFileSystem : public llvm::vfs::ProxyFileSystem {
public:
  OverridingFileSystem(llvm::StringRef Directory)
      : ProxyFileSystem(llvm::vfs::createPhysicalFileSystem().release()) {
    (void)setCurrentWorkingDirectory(Directory);
    (void)Added.setCurrentWorkingDirectory(Directory);
  }

  void replace(llvm::StringRef Path, llvm::StringRef Text) {
    if (auto Real = ProxyFileSystem::status(Path))
      Replaced[Real->getUniqueID()] = Text;
    else
      Added.addFile(Path, 0, llvm::MemoryBuffer::getMemBufferCopy(Text, Path));
  }

  /// Only under this spelling.
  void hide(const Twine &Path) { Hidden.insert(Path.str()); }

  llvm::ErrorOr<llvm::vfs::Status> status(const Twine &Path) override {
    if (isHidden(Path))
      return std::errc::no_such_file_or_directory;
    auto Real = ProxyFileSystem::status(Path);
    if (!Real)
      return Added.exists(Path) ? Added.status(Path) : Real;
    auto It = Replaced.find(Real->getUniqueID());
    return It == Replaced.end()
               ? Real
               : llvm::vfs::Status::copyWithNewSize(*Real, It->second.size());
  }

  llvm::ErrorOr<std::unique_ptr<llvm::vfs::File>>
  openFileForRead(const Twine &Path) override {
    if (isHidden(Path))
      return std::errc::no_such_file_or_directory;
    auto Real = ProxyFileSystem::openFileForRead(Path);
    if (!Real)
      return Added.exists(Path) ? Added.openFileForRead(Path) : std::move(Real);
    if (auto Status = (*Real)->status())
      if (auto It = Replaced.find(Status->getUniqueID()); It != Replaced.end())
        return std::make_unique<TextFile>(*Status, It->second);
    return Real;
  }

private:
  bool isHidden(const Twine &Path) const {
    return !Hidden.empty() && Hidden.contains(Path.str());
  }

  class TextFile : public llvm::vfs::File {
  public:
    TextFile(const llvm::vfs::Status &Real, llvm::StringRef Text)
        : Status(llvm::vfs::Status::copyWithNewSize(Real, Text.size())),
          Text(Text) {}
    llvm::ErrorOr<llvm::vfs::Status> status() override { return Status; }
    llvm::ErrorOr<std::unique_ptr<llvm::MemoryBuffer>>
    getBuffer(const Twine &Name, int64_t, bool, bool) override {
      return llvm::MemoryBuffer::getMemBufferCopy(Text, Name);
    }
    std::error_code close() override { return {}; }

  private:
    llvm::vfs::Status Status;
    llvm::StringRef Text;
  };

  std::map<llvm::sys::fs::UniqueID, llvm::StringRef> Replaced;
  llvm::vfs::InMemoryFileSystem Added;
  llvm::StringSet<> Hidden;
};

/// Makes the preprocessor of any action read as the build's GCC does.
class GCCHook : public DependencyCollector {
public:
  explicit GCCHook(std::shared_ptr<const BuildCompiler> Builder)
      : Builder(std::move(Builder)) {}

private:
  void attachToPreprocessor(Preprocessor &PP) override {
    acceptGCCAttributes(PP, Builder->GCC.get());
    if (Builder->GCC && PP.getPreprocessorOpts().UsePredefines)
      takeSides(PP, *Builder);
  }

  std::shared_ptr<const BuildCompiler> Builder;
};

} // namespace

/// Clang's headers come first, for GCC's need builtins that it lacks. But these
/// are plain C in GCC, or are the C library's, or are not there at all.
static void preferGCCHeaders(OverridingFileSystem &Disk, const GCCTraits &GCC,
                             llvm::StringRef ResourceDir) {
  for (llvm::StringRef Name :
       {"builtins.h", "float.h", "intrin.h", "inttypes.h", "iso646.h",
        "limits.h", "ptrauth.h", "stdalign.h", "stdbool.h", "stdckdint.h",
        "stddef.h", "stdint.h", "stdnoreturn.h"})
    Disk.hide(ResourceDir + "/include/" + Name);
  // Clang's would go on to it.
  for (const std::string &Folder : GCC.SearchPath)
    Disk.hide(Folder + "/stdatomic.h");
}

llvm::StringRef clangProgram() { return RECONFIGURE_LLVM_BIN "/clang"; }

/// Each instance would search all of Clang's warnings for one that is spelt
/// like each of GCC's, for a message that is turned off.
static void dropUnknownWarnings(std::vector<std::string> &Flags) {
  if (!llvm::is_contained(Flags, "no-unknown-warning-option"))
    return;
  static const auto Table = llvm::makeIntrusiveRefCnt<DiagnosticIDs>();
  llvm::erase_if(Flags, [](llvm::StringRef Flag) {
    Flag.consume_front("no-");
    Flag.consume_front("error=");
    return !llvm::is_contained({"everything", "system-headers"}, Flag) &&
           !Flag.starts_with("error") && !Flag.starts_with("fatal-errors") &&
           Flag != "format=0" && !Table->getGroupForWarningOption(Flag);
  });
}

/// Leaves only what a parse needs.
static void strip(CompilerInvocation &Invocation) {
  FrontendOptions &Frontend = Invocation.getFrontendOpts();
  Frontend.ProgramAction = frontend::ParseSyntaxOnly;
  Frontend.DisableFree = false;
  Frontend.OutputFile.clear();
  Frontend.Plugins.clear();
  Frontend.AddPluginActions.clear();
  Frontend.PluginArgs.clear();
  Frontend.TimeTracePath.clear();
  Frontend.StatsFile.clear();
  Invocation.getCodeGenOpts().DisableFree = false;
  Invocation.getDependencyOutputOpts() = DependencyOutputOptions();
  DiagnosticOptions &Diagnostics = Invocation.getDiagnosticOpts();
  Diagnostics.ErrorLimit = 0;
  Diagnostics.ShowCarets = false;
  Diagnostics.DiagnosticSerializationFile.clear();
  Diagnostics.DiagnosticLogFile.clear();
  llvm::erase(Diagnostics.Warnings, "fatal-errors");
  dropUnknownWarnings(Diagnostics.Warnings);
  // Guessing at a name is slow, and makes a message depend on other names.
  Invocation.getLangOpts().SpellChecking = false;
}

llvm::Expected<Compiler> Compiler::create(const Command &Cmd,
                                          const Overrides &Files) {
  Compiler Result;
  Result.Cmd = Cmd;
  // Results name a file by absolute(), which a symbolic link can mislead.
  bool Spelled =
      !Cmd.Spelling.starts_with("-") &&
      Result.absolute(Cmd.Spelling) == Cmd.File &&
      (llvm::sys::path::is_absolute(Cmd.Spelling) ||
       llvm::sys::fs::equivalent(Cmd.Directory + "/" + Cmd.Spelling, Cmd.File));
  // The driver finds Clang's own headers from the name of its program.
  std::vector<const char *> Arguments{clangProgram().data()};
  if (gccOf(Cmd) && !llvm::is_contained(Cmd.Flags, "-nostdinc")) {
    Arguments.push_back("-nostdlibinc");
    for (const std::string &Folder : gccOf(Cmd)->SearchPath)
      Arguments.insert(Arguments.end(), {"-idirafter", Folder.c_str()});
  }
  for (const std::string &Flag : Cmd.Flags)
    Arguments.push_back(Flag.c_str());
  Arguments.insert(Arguments.end(),
                   {"-Qunused-arguments", "-fsyntax-only", "-xc",
                    (Spelled ? Cmd.Spelling : Cmd.File).c_str()});

  Collector Messages(Result);
  CreateInvocationOptions Options;
  Options.VFS = new OverridingFileSystem(Cmd.Directory);
#if LLVM_VERSION_MAJOR >= 22
  DiagnosticOptions Defaults;
  Options.Diags = CompilerInstance::createDiagnostics(*Options.VFS, Defaults,
                                                      &Messages, false);
#else
  Options.Diags = CompilerInstance::createDiagnostics(new DiagnosticOptions,
                                                      &Messages, false);
#endif
  std::shared_ptr<CompilerInvocation> Invocation =
      createInvocation(Arguments, Options);
  for (const Finding &F : Messages.Findings)
    if (F.Level == Severity::Error)
      return llvm::createStringError(Cmd.File + ": " + F.Message);
  if (!Invocation)
    return llvm::createStringError(Cmd.File +
                                   ": Clang does not accept its flags");
  strip(*Invocation);

  Result.Files = &Files;
  Result.Invocation = std::move(Invocation);
  return Result;
}

llvm::StringRef Compiler::mainName() const {
  return Invocation->getFrontendOpts().Inputs.front().getFile();
}

std::unique_ptr<CompilerInstance>
Compiler::instance(DiagnosticConsumer &Consumer,
                   llvm::ArrayRef<std::string> Defines,
                   std::optional<llvm::StringRef> MainText) const {
  auto Own = std::make_shared<CompilerInvocation>(*Invocation);
  for (llvm::StringRef Flag : Defines) {
    if (Flag.consume_front("-D"))
      Own->getPreprocessorOpts().addMacroDef(Flag);
    else if (Flag.consume_front("-U"))
      Own->getPreprocessorOpts().addMacroUndef(Flag);
  }
  auto Disk = llvm::makeIntrusiveRefCnt<OverridingFileSystem>(Cmd.Directory);
  for (const auto &[Path, Text] : *Files)
    Disk->replace(Path, Text);
  if (MainText)
    Disk->replace(Cmd.File, *MainText);
  if (const GCCTraits *GCC = gccOf(Cmd))
    preferGCCHeaders(*Disk, *GCC, Own->getHeaderSearchOpts().ResourceDir);

#if LLVM_VERSION_MAJOR >= 22
  auto Clang = std::make_unique<CompilerInstance>(Own);
  Clang->setVirtualFileSystem(Disk);
  Clang->createFileManager();
#else
  auto Clang = std::make_unique<CompilerInstance>();
  Clang->setInvocation(Own);
  Clang->createFileManager(Disk);
#endif
  reportTo(Consumer, *Clang);
  if (Cmd.Builder && !Cmd.Builder->IsClang)
    Clang->addDependencyCollector(std::make_shared<GCCHook>(Cmd.Builder));
  return Clang;
}

std::vector<Finding> Compiler::diagnose(llvm::ArrayRef<std::string> Defines,
                                        std::optional<llvm::StringRef> MainText,
                                        RecordVisitor Visit) const {
  Collector Messages(*this);
  std::unique_ptr<CompilerInstance> Clang =
      instance(Messages, Defines, MainText);
  ReadingAction Action(Visit);
  Clang->ExecuteAction(Action);
  return std::move(Messages.Findings);
}

Finding Compiler::describe(const Diagnostic &Info, Severity Level) const {
  Finding F;
  F.Level = Level;
  F.Check = checkName(Info.getID(), Level);
  llvm::SmallString<128> Message;
  Info.FormatDiagnostic(Message);
  F.Message = Message.str();
  if (!Info.hasSourceManager() || Info.getLocation().isInvalid())
    return F;
  const SourceManager &SM = Info.getSourceManager();
  if (PresumedLoc At = SM.getPresumedLoc(SM.getFileLoc(Info.getLocation()));
      At.isValid())
    F.Where = {absolute(At.getFilename()), At.getLine(), At.getColumn()};
  return F;
}

std::string Compiler::absolute(llvm::StringRef Path) const {
  if (Path.starts_with("<"))
    return Path.str();
  llvm::SmallString<256> Result(
      llvm::sys::path::is_absolute(Path) ? "" : Cmd.Directory);
  llvm::sys::path::append(Result, Path);
  llvm::sys::path::remove_dots(Result, /*remove_dot_dot=*/true);
  return Result.str().str();
}

} // namespace reconfigure
