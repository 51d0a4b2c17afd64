add_stage(Rewrite ReconfigureSupport)
