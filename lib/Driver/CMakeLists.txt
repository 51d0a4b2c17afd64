add_stage(Driver ReconfigureFrontend ReconfigureModel ReconfigureLink ReconfigureAnalyze ReconfigureReport
          ReconfigureRewrite ReconfigureBuild)
# The Build stage has no public headers, and Model has private ones too.
target_include_directories(ReconfigureDriver PRIVATE ../Build ../Model)
target_compile_definitions(ReconfigureDriver PRIVATE RECONFIGURE_VERSION="${PROJECT_VERSION}")
