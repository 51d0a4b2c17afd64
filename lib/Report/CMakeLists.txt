add_stage(Report ReconfigureSupport)
