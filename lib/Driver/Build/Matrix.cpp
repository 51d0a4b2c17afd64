//===- Matrix.cpp - The settings of --cover and --sample ------------------===//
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
#include <random>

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

Error writeSample(Run &R, Solver &Allowed) {
  if (!R.P.Build)
    return createStringError("--sample does not work on a kernel, which has "
                             "'make randconfig'");
  Requests Settings(R);
  std::map<std::string, Feature> Varied;
  for (const auto &[Name, F] : R.V.Fam.Model.Features)
    Varied.emplace(Name, F);
  for (const Unit &U : R.P.Units)
    for (const Feature &F : U.Result.Features)
      Varied.emplace(F.Name, F);

  std::mt19937_64 Random;
  std::vector<Configuration> Chosen;
  constexpr unsigned TriesForEach = 16;
  for (uint64_t Try = 0; Chosen.size() < R.S.Opts.Sample &&
                         Try < uint64_t(R.S.Opts.Sample) * TriesForEach;
       ++Try) {
    // The first is the start. Far from it, one common error can hide all else.
    // So some settings draw every feature, and others only a few.
    uint64_t OneIn = uint64_t(1) << (Try - 1) % 4;
    Configuration Wanted;
    for (const auto &[Name, F] : Varied)
      if (uint64_t Span = uint64_t(F.High) - F.Low + 1;
          Try && Random() % OneIn == 0)
        Wanted[Name] = F.Low + (Span ? Random() % Span : Random());
    if (auto Changes = Settings.nearest(Formula(), Allowed, Wanted))
      if (Configuration Config = Settings.whole(*Changes);
          !is_contained(Chosen, Config))
        Chosen.push_back(std::move(Config));
  }
  return formatSettings(R, Chosen).takeError();
}

} // namespace reconfigure
