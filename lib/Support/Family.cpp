#include "reconfigure/Support/Family.h"

namespace reconfigure {

std::vector<std::string> flagsFor(const FeatureModel &Model,
                                  const Configuration &Config) {
  std::vector<std::string> Flags;
  for (const auto &[Name, Value] : Config) {
    // The -U keeps Clang from warning about a -D of the build's own.
    Flags.push_back("-U" + Name);
    if (!Model.lookup(Name).Boolean)
      Flags.push_back("-D" + Name + "=" + std::to_string(Value));
    else if (Value)
      Flags.push_back("-D" + Name);
  }
  return Flags;
}

} // namespace reconfigure
