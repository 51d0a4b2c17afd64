add_stage(Driver ReconfigureFrontend ReconfigureModel ReconfigureLink ReconfigureAnalyze ReconfigureReport
          $<TARGET_NAME_IF_EXISTS:ReconfigureRewrite>)
target_compile_definitions(ReconfigureDriver PRIVATE RECONFIGURE_VERSION="${PROJECT_VERSION}")
