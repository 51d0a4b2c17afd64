add_stage(Support ReconfigureLogic)
