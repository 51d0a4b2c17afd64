add_stage(Driver ReconfigureFrontend ReconfigureModel ReconfigureLink ReconfigureAnalyze ReconfigureReport
          ReconfigureRewrite)
target_compile_definitions(ReconfigureDriver PRIVATE RECONFIGURE_VERSION="${PROJECT_VERSION}")
