//===- BuildCompiler.cpp - The questions for a GCC, and its answers -------===//
//
// One run asks about every builtin and attribute that Clang knows. A builtin
// that only GCC has is taken to be absent, since Clang could not read its use.
//
//===----------------------------------------------------------------------===//

#include "BuildCompiler.h"
#include "clang/Basic/Builtins.h"
#include "clang/Basic/ParsedAttrInfo.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/xxhash.h"

namespace reconfigure {

/// Keywords and target builtins, which Clang's common table lacks.
static constexpr llvm::StringLiteral MoreBuiltins =
    "__builtin_FILE __builtin_FUNCTION __builtin_LINE __builtin_choose_expr "
    "__builtin_convertvector __builtin_ia32_pause __builtin_ia32_rdtsc "
    "__builtin_offsetof __builtin_types_compatible_p __builtin_va_arg";

static constexpr llvm::StringLiteral GCCOnlyAttributes =
    "access copy designated_init expected_throw externally_visible fd_arg "
    "fd_arg_read fd_arg_write flag_enum hardbool indirect_branch "
    "indirect_return isr long_call musttail no_icf no_reorder "
    "no_sanitize_coverage no_sanitize_undefined no_stack_limit noclone noinit "
    "noipa nonnull_if_nonzero nonstring noplt null_terminated_string_arg "
    "optimize persistent reproducible scalar_storage_order short_call simd "
    "stack_protect strict_flex_array strub symver tainted_args unsequenced "
    "visibility warn_if_not_aligned";

static constexpr llvm::StringLiteral LanguageFeatures =
    "address_sanitizer attribute_deprecated_with_message "
    "attribute_unavailable_with_message c_alignas c_alignof c_atomic "
    "c_generic_selections c_static_assert c_thread_local "
    "enumerator_attributes gnu_asm_goto_with_outputs hwaddress_sanitizer "
    "leak_sanitizer thread_sanitizer tls undefined_behavior_sanitizer";

std::string GCCTraits::questions() {
  std::set<std::string> Builtins, Attributes, Features;
  auto Add = [](std::set<std::string> &To, llvm::StringRef Words) {
    for (llvm::StringRef Word : llvm::split(Words, ' '))
      To.insert(Word.str());
  };
  Add(Builtins, MoreBuiltins);
  Add(Attributes, GCCOnlyAttributes);
  Add(Features, LanguageFeatures);
  clang::Builtin::Context Table;
  for (unsigned Id = 1; Id < clang::Builtin::FirstTSBuiltin; ++Id)
    Builtins.emplace(Table.getName(Id));
  for (const clang::ParsedAttrInfo *Each :
       clang::ParsedAttrInfo::getAllBuiltin())
    for (const auto &Spelling : Each->Spellings)
      if (llvm::StringRef Name = Spelling.NormalizedFullName;
          !Name.contains(':') && !Name.starts_with("_") && Name != "alignas")
        Attributes.insert(Name.str());

  std::string Text;
  llvm::raw_string_ostream OS(Text);
  auto Ask = [&](llvm::StringRef Operator,
                 const std::set<std::string> &Operands) {
    OS << "#ifdef " << Operator << "\n@ \"" << Operator << "\"\n";
    for (const std::string &Operand : Operands)
      OS << "? \"" << Operand << "\" " << Operator << '(' << Operand << ")\n";
    OS << "#endif\n";
  };
  Ask("__has_builtin", Builtins);
  for (llvm::StringRef Operator :
       {"__has_attribute", "__has_c_attribute", "__has_cpp_attribute"})
    Ask(Operator, Attributes);
  Ask("__has_feature", Features);
  Ask("__has_extension", Features);
  return Text;
}

std::optional<GCCTraits> GCCTraits::parse(llvm::StringRef Output,
                                          llvm::StringRef Log) {
  GCCTraits Told;
  llvm::StringMap<int64_t> *Answers = nullptr;
  for (llvm::StringRef Line : llvm::split(Output, '\n')) {
    if (Line.consume_front("#define ")) {
      llvm::StringRef Name = Line.take_front(Line.find_first_of(" ("));
      Told.Macros[Name.str()] = Line.drop_front(Name.size()).rtrim();
    } else if (Line.consume_front("#undef ")) {
      Told.Macros.erase(Line.trim().str());
    } else if (Line.consume_front("@ \"")) {
      Answers = &Told.Operators[Line.split('"').first.str()];
    } else if (int64_t Value = 0; Answers && Line.consume_front("? \"")) {
      auto [Operand, Answer] = Line.split('"');
      if (llvm::to_integer(Answer.trim(), Value) && Value)
        (*Answers)[Operand] = Value;
    }
  }
  if (!Told.Macros.contains("__GNUC__") || Told.Macros.contains("__clang__"))
    return std::nullopt;

  Told.Target = Log.split("Target: ").second.split('\n').first;
  llvm::StringRef List = Log.split("#include <...> search starts here:")
                             .second.split("End of search list.")
                             .first;
  llvm::SmallString<128> Real;
  for (llvm::StringRef Line : llvm::split(List, '\n'))
    if (!Line.trim().empty() && !llvm::sys::fs::real_path(Line.trim(), Real))
      Told.SearchPath.emplace_back(Real);
  Told.Digest = llvm::xxh3_64bits(Output.str() + Told.Target +
                                  llvm::join(Told.SearchPath, "\n"));
  return Told;
}

int64_t GCCTraits::number(llvm::StringRef Macro) const {
  int64_t Value = 0;
  if (auto It = Macros.find(Macro); It != Macros.end())
    llvm::to_integer(llvm::StringRef(It->second).trim().rtrim("UL"), Value);
  return Value;
}

int64_t GCCTraits::answer(llvm::StringRef Operator,
                          llvm::StringRef Operand) const {
  if (auto [Scope, Name] = Operand.split(':'); !Name.empty())
    return Scope.trim(" _") == "gnu" &&
           answer("__has_attribute", Name.trim(": "));
  if (Operator != "__has_builtin" && Operand.ends_with("__") &&
      Operand.consume_front("__"))
    Operand.consume_back("__");
  auto It = Operators.find(Operator);
  return It == Operators.end() ? 0 : It->second.lookup(Operand);
}

} // namespace reconfigure
