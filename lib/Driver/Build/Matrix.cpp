//===- Matrix.cpp - The settings that --cover prints ----------------------===//
//
// --matrix has the form that `strategy: matrix:` takes in GitHub Actions:
//
//   {"include": [{"arguments": "-DWITH_STATS=ON", "configure": "...",
//                 "build": "...", "test": "...", "features": {...}}]}
//
//===----------------------------------------------------------------------===//

#include "Build/ProjectBuild.h"
#include "Host/Shell.h"
#include "Output/Output.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;

namespace reconfigure {

Expected<std::string> formatSettings(Run &R,
                                     ArrayRef<Configuration> Configurations) {
  const build::LearnedBuild &Learned = *R.P.Build->Learned;
  auto Valid = [](StringRef S) {
    return json::isUTF8(S) ? S.str() : json::fixUTF8(S);
  };
  Requests Settings(R);
  std::string Text;
  json::Array Entries;
  for (const Configuration &Config : Configurations) {
    Configuration Changes =
        Settings.nearest(hasValues(Config), R.Linked.solver()).value_or(Config);
    // Nothing has shown that an option's default does not follow another.
    BuildSetting Own = Settings.settingOf(Changes);
    build::BuildRequest Request =
        Learned.requestFeatures(Own.Flips, Own.Others);
    std::string Line = build::shellCommand(Learned.arguments(Request));
    Text += Line;
    for (auto [Index, Edit] : enumerate(Request.Edits))
      Text += formatv("{0}{1}:{2}: {3}", Index ? "; " : " # with ", Edit.File,
                      Edit.Line, Edit.Text);
    Text += '\n';

    json::Object Features;
    for (const auto &[Name, Value] : Settings.whole(Changes))
      Features[Valid(Name)] = Value;
    auto [Configure, Build, Test] = Learned.scripts(Request);
    Entries.push_back(json::Object{{"arguments", Valid(Line)},
                                   {"configure", Valid(Configure)},
                                   {"build", Valid(Build)},
                                   {"test", Valid(Test)},
                                   {"features", std::move(Features)}});
  }
  if (!R.S.Opts.Matrix.empty())
    if (Error E = R.S.Files.writeResults(
            R.S.Opts.Matrix,
            formatv("{0:2}\n",
                    json::Value(json::Object{{"include", std::move(Entries)}}))
                .str()))
      return E;
  return Text;
}

} // namespace reconfigure
