add_stage(Logic ${Z3_LIBRARY})
