#include "reconfigure/Support/Family.h"
#include "llvm/ADT/STLExtras.h"

namespace reconfigure {

std::vector<std::string> flagsFor(const FeatureModel &Model,
                                  const Configuration &Config) {
  std::vector<std::string> Flags;
  for (const auto &[Name, Value] : Config) {
    // The -U keeps Clang from warning about a -D of the build's own.
    Flags.push_back("-U" + Name);
    FeatureModel::Spelling Spelled = Model.spelling(Name);
    if (Spelled.UndefinedAt == Value)
      continue;
    if (Value == 1 && Model.lookup(Name).Boolean)
      Flags.push_back("-D" + Name + (Spelled.Empty ? "=" : ""));
    else
      Flags.push_back("-D" + Name + "=" + std::to_string(Value));
  }
  for (const auto &[Name, Cases] : Model.Derived)
    if (auto It = llvm::find_if(
            Cases, [&](const auto &Case) { return Case.When.holds(Config); });
        It != Cases.end())
      Flags.insert(Flags.end(), {"-U" + Name, "-D" + Name + "=" + It->Text});
  return Flags;
}

} // namespace reconfigure
